"""Boxes that can never move again must stand on targets, and leave a way for the rest."""

from ..board.cells import WALL, Cell
from ..board.position import Position, can_move
from ..board.regions import label_regions
from ..board.routes import Routes, explore, find_cuts, set_start
from ..runtime.arrays import Array, copy, fill
from ..runtime.jit import in_place, kernel
from .rules import BOX_CUT_OFF, FROZEN_BOX, GOAL_CUT_OFF, NOT_LOST


@kernel
def count_stuck(
    step: Array, position: Position, boxes: int, player: Cell, live: Array, pulls: bool
) -> int:
    """Take each box that can make one move off the board, until no other can; count the rest.

    Needs the position's regions. Of its first `boxes` boxes, those that stay for ever are listed
    in `pending` and set in `fixed`. `marks` is 1 for each box that went, and for the name of each
    region that the player could ever enter.
    """
    fixed, reached, stuck, region = (
        position.fixed,
        position.marks,
        position.pending,
        position.region,
    )
    copy(position.blocked, fixed)
    copy(position.boxes, stuck)
    fill(reached, 0)
    reached[region[player]] = 1
    count, before = boxes, -1
    while count != before:
        before, count = count, 0
        for index in range(before):
            box, goes = stuck[index], False
            for side in range(4):
                stand = region[step[box, side]] or step[box, side]
                goes |= (reached[stand] != 0) & can_move(step, fixed, live, box, side, pulls)
            if goes:
                fixed[box], reached[box] = 0, 1
                for side in range(4):
                    reached[region[step[box, side]]] = 1
                reached[WALL] = 0
            else:
                stuck[count] = box
                count += 1
    return count


@kernel
def find_freeze(
    step: Array,
    position: Position,
    player: Cell,
    live: Array,
    end: Array,
    pulls: bool,
    routes: Routes,
) -> int:
    """The rule by which boxes that can never move lose the position. If none, sets `allowed`.

    Needs the position's regions, and overwrites `routes`.
    """
    fixed, reached, allowed = position.fixed, position.marks, position.allowed
    count = count_stuck(step, position, len(position.boxes), player, live, pulls)
    copy(live, allowed)
    if not count:
        return NOT_LOST

    # 1. A box that stays for ever must be on a target.
    for index in range(count):
        if not end[position.pending[index]]:
            return _blame(position, count, WALL, FROZEN_BOX)

    # 2. The player must be able to get to every other target.
    for cell in range(len(fixed)):
        out_of_reach = not reached[position.region[cell] or cell]
        if out_of_reach and end[cell] and not fixed[cell]:
            return _blame(position, count, cell, GOAL_CUT_OFF)
        fixed[cell] = out_of_reach

    # 3. Past the fixed boxes, each other box needs some target, and each other target some box.
    find_cuts(step, fixed, routes.cuts)
    box = _uncovered(step, routes, fixed, end, position.blocked, allowed, not pulls)
    if box:
        return _blame(position, count, box, BOX_CUT_OFF)
    target = _uncovered(step, routes, fixed, position.blocked, end, allowed, pulls)
    if target:
        return _blame(position, count, target, GOAL_CUT_OFF)
    return NOT_LOST


@in_place
def blame_fewest(step: Array, position: Position, player: Cell, live: Array, goal: Array) -> None:
    """After FROZEN_BOX: leave out each blamed box that the proof can do without."""
    blamed, blocked, boxes = position.blamed, position.blocked, position.boxes
    for spared in range(1, len(step)):
        if not blamed[spared]:
            continue
        count = 0
        for cell in range(1, len(step)):
            blocked[cell] = blamed[cell] and cell != spared
            if blocked[cell]:
                boxes[count] = cell
                count += 1
        label_regions(step, blocked, position.region, position.size, position.queue)
        for index in range(count_stuck(step, position, count, player, live, False)):
            if not goal[position.pending[index]]:
                blamed[spared] = 0


@kernel
def _blame(position: Position, stuck: int, cut_off: Cell, rule: int) -> int:
    fill(position.blamed, 0)
    for index in range(stuck):
        position.blamed[position.pending[index]] = 1
    position.blamed[cut_off] = cut_off != WALL
    return rule


@kernel
def _uncovered(
    step: Array,
    routes: Routes,
    fixed: Array,
    sources: Array,
    wanted: Array,
    allowed: Array,
    pulls: bool,
) -> Cell:
    """Narrow `allowed` to where boxes from `sources` can go. Gives a `wanted` cell left out."""
    starts = 0
    for cell in range(len(fixed)):
        if sources[cell] and not fixed[cell]:
            set_start(routes, starts, cell)
            starts += 1
    count = explore(step, routes, starts, allowed, pulls)
    fill(allowed, 0)
    for index in range(count):
        allowed[routes.stops[index].cell] = 1
    for cell in range(len(fixed)):
        if wanted[cell] and not fixed[cell] and not allowed[cell]:
            return cell
    return WALL
