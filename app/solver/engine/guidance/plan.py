"""A plan: the cells to put boxes on, one after another, parking places among them."""

from typing import NamedTuple

import numpy as np

from ...search.monitor import Monitor
from ..board.cells import WALL, Board, Cell
from ..board.matching import FAR
from ..board.routes import Routes, explore, find_cuts, set_start
from ..runtime.arrays import Array, fill, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.slices import chunks

NEVER = 1 << 20
_STAGE = record_type(
    cell=np.int32,
    until=np.int32,  # the stage that takes this box on to another cell, or NEVER
    due=np.int32,  # scratch: loose boxes that no later stage can use
)


class Plan(NamedTuple):
    stages: Array
    distance: Array
    """[stage, cell]: the moves to that stage's cell, around the boxes placed by then; or FAR."""
    deadline: Array
    """[cell]: a box here can serve no stage from this one on."""


def list_stages(finished: list[Cell], moves: list[tuple[Cell, Cell]]) -> list[list[int]]:
    """Each stage's cell and `until`, for `moves` that end with boxes on the `finished` cells.

    Boxes that no move brings in come first, in the order of `finished`.
    """
    present = dict.fromkeys(finished)
    for source, target in reversed(moves):
        del present[target]
        if source != WALL:
            present[source] = None
    stages = [[cell, NEVER] for cell in present]
    stage_at = {cell: stage for stage, cell in enumerate(present)}
    for source, target in moves:
        if source != WALL:
            stage = stage_at.pop(source)
            if stage == len(stages) - 1:
                stages.pop()  # It would be parked only to move on at once.
            else:
                stages[stage][1] = len(stages)
        stage_at[target] = len(stages)
        stages.append([target, NEVER])
    return stages


def new_plan(
    board: Board,
    stages: list[list[int]],
    pulls: bool,
    live: Array,
    routes: Routes,
    monitor: Monitor,
) -> Plan:
    cells = len(board.step)
    plan = Plan(
        np.array([(cell, until, 0) for cell, until in stages], _STAGE),
        np.full((len(stages), cells), FAR, np.uint16),
        np.zeros(cells, np.int32),
    )
    held = np.empty(cells, np.uint8)
    for part in chunks(len(stages), 8 * cells, monitor):
        _measure(board.step, plan, held, live, routes, pulls, part.start, part.stop)
    return plan


@in_place
def _measure(
    step: Array,
    plan: Plan,
    held: Array,
    live: Array,
    routes: Routes,
    pulls: bool,
    first: int,
    last: int,
) -> None:
    for stage in range(first, last):
        fill(held, 0)
        held[WALL] = 1
        for earlier in range(stage):
            if plan.stages[earlier].until > stage:
                held[plan.stages[earlier].cell] = 1
        find_cuts(step, held, routes.cuts)
        set_start(routes, 0, plan.stages[stage].cell)
        for index in range(explore(step, routes, 1, live, not pulls) - 1, -1, -1):
            stop = routes.stops[index]
            plan.distance[stage, stop.cell] = min(stop.length, FAR - 1)
            plan.deadline[stop.cell] = stage + 1


@kernel
def stages_done(stages: Array, blocked: Array) -> int:
    """The most stages such that each has its box, or has passed it on to another of them."""
    done, passed_on = 0, -1
    for stage in range(len(stages)):
        if not blocked[stages[stage].cell]:
            passed_on = max(passed_on, stages[stage].until)
            if passed_on == NEVER:
                break
        if passed_on <= stage:
            done = stage + 1
    return done


@kernel
def count_stranded(plan: Plan, boxes: Array, done: int) -> int:
    """How many boxes the plan will wall in unless they are moved first.

    That is by how many, at worst, the boxes with a deadline outnumber the stages left before it.
    """
    stages, deadline = plan.stages, plan.deadline
    if done == len(stages):
        return 0
    for stage in range(done, len(stages)):
        stages[stage].due = 0
    for cell in boxes:
        if deadline[cell] < len(stages):
            stages[max(deadline[cell], done)].due += 1
    for stage in range(done):
        cell = stages[stage].cell
        if stages[stage].until >= done and deadline[cell] < len(stages):
            stages[max(deadline[cell], done)].due -= 1
    worst = waiting = 0
    for stage in range(done, len(stages)):
        waiting += stages[stage].due
        worst = max(worst, waiting - (stage - done))
    return worst
