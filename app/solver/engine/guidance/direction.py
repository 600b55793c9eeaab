"""All that a search in one direction knows before it starts."""

from collections.abc import Sequence
from typing import NamedTuple

from ...search.monitor import Monitor
from ..board.cells import Board
from ..board.matching import Matching, matching_bytes, new_matching
from ..deadlocks.proof import Prover
from ..runtime.arrays import Array
from .packing import Packing, new_packing
from .parking import PlanEffort, undo
from .plan import Plan, list_stages, new_plan

_FEWEST_BOXES = 5
"""With fewer, the search is over sooner than the planning."""
_MOST_PLANNED = 20_000_000
"""Cells × boxes²: beyond it a plan would take seconds to find."""
_MOST_PATIENCE = 600_000


class SearchDirection(NamedTuple):
    """Forward, pushing from the start to the goal, or backward, pulling from the goal."""

    pulls: bool
    origin: Array
    end: Array
    matching: Matching
    packing: Packing
    plan: Plan


def usual_effort(board: Board) -> PlanEffort:
    """About as long as one undoing without any parking takes."""
    return PlanEffort(min(8 * len(board.step) * board.box_count**2, _MOST_PATIENCE))


def direction_bytes(board: Board) -> int:
    """About: a matching, and a plan of twice as many stages as boxes."""
    return (3 if _is_planned(board) else 1) * matching_bytes(board)


def new_directions(
    board: Board,
    prover: Prover,
    monitor: Monitor,
    effort: PlanEffort | None = None,
    sides: Sequence[bool] = (False, True),
) -> list[SearchDirection]:
    """One for each of `sides`, which says whether it pulls."""
    position, routes = prover.position, prover.routes
    monitor.check_memory(2 * direction_bytes(board))
    effort = effort or usual_effort(board)
    matchings = (
        new_matching(board, board.goal, False, routes, monitor),
        new_matching(board, board.start, True, routes, monitor),
    )
    directions = []
    for pulls in sides:
        (origin, end), matching, stages = board.ends(pulls), matchings[pulls], []
        packing = new_packing(board.step, origin, end, pulls, matching, routes, monitor)
        if _is_planned(board) and effort.patience:
            moves = undo(board, pulls, matchings, position, routes, effort, monitor)
            targets = matching.targets["cell"].tolist()
            stages = list_stages(sorted(targets, key=packing.round.item, reverse=True), moves)
        plan = new_plan(board, stages, pulls, matching.live, routes, monitor)
        directions.append(SearchDirection(pulls, origin, end, matching, packing, plan))
    return directions


def _is_planned(board: Board) -> bool:
    boxes = board.box_count
    return boxes >= _FEWEST_BOXES and len(board.step) * boxes**2 <= _MOST_PLANNED
