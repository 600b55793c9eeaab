"""Boxes that can never move again must stand on targets, and leave a way for the rest."""

from app.solver.engine.board.cells import Cell
from app.solver.engine.board.position import Position, can_move
from app.solver.engine.board.regions import flood
from app.solver.engine.board.routes import ALL_SIDES, Routes, explore, find_cuts, set_start
from app.solver.engine.runtime.arrays import Array, copy, fill
from app.solver.engine.runtime.jit import kernel


@kernel
def is_frozen(
    step: Array,
    position: Position,
    player: Cell,
    live: Array,
    end: Array,
    pulls: bool,
    routes: Routes,
) -> bool:
    """Is the position lost because of boxes that can never move? If not, sets `allowed`.

    A box that can make one move is taken off the board, until no other can: the rest stay for
    ever. They must be on targets, and the other boxes and targets must be able to pass them.
    """
    fixed, reached, stuck = position.fixed, position.marks, position.pending
    copy(position.blocked, fixed)
    copy(position.boxes, stuck)
    fill(reached, 0)
    flood(step, fixed, player, 1, reached, position.queue)
    count, before = len(position.boxes), -1
    while count != before:
        before, count = count, 0
        for index in range(before):
            box = stuck[index]
            for side in range(4):
                if reached[step[box, side]] and can_move(step, fixed, live, box, side, pulls):
                    fixed[box] = 0
                    flood(step, fixed, box, 1, reached, position.queue)
                    break
            stuck[count] = box
            count += fixed[box]
    copy(live, position.allowed)
    for index in range(count):
        if not end[stuck[index]]:
            return True
    if not count:
        return False
    for cell in range(len(fixed)):
        if end[cell] > fixed[cell] and not reached[cell]:
            return True
        fixed[cell] = not reached[cell]
    find_cuts(step, fixed, player, routes.cuts)
    allowed = position.allowed
    return not (
        _covers(step, routes, fixed, end, position.blocked, allowed, not pulls)
        and _covers(step, routes, fixed, position.blocked, end, allowed, pulls)
    )


@kernel
def _covers(
    step: Array,
    routes: Routes,
    fixed: Array,
    sources: Array,
    wanted: Array,
    allowed: Array,
    pulls: bool,
) -> bool:
    """Narrow `allowed` to where boxes from `sources` can go. Does it still cover `wanted`?"""
    starts = 0
    for cell in range(len(fixed)):
        if sources[cell] > fixed[cell]:
            set_start(routes.stops, starts, cell, ALL_SIDES)
            starts += 1
    count = explore(step, routes, starts, allowed, pulls)
    fill(allowed, 0)
    for index in range(count):
        allowed[routes.stops[index].cell] = 1
    missing = 0
    for cell in range(len(fixed)):
        missing += wanted[cell] > fixed[cell] | allowed[cell]
    return not missing
