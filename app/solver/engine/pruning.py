"""Rules that prove a position lost, or that some pushes need not be tried yet."""

from typing import NamedTuple

import numpy as np

from app.solver.engine.board import WALL, Array, Board, Cell, copy, fill, flood
from app.solver.engine.jit import kernel
from app.solver.engine.routes import ALL_SIDES, Routes, explore, find_cuts, set_start

_MOST_CORRAL_WORK = 100_000


class Position(NamedTuple):
    """The position being expanded, and room to think about it."""

    blocked: Array
    boxes: Array
    region: Array
    """[cell]: the smallest cell of its region, or 0 where blocked."""
    size: Array
    """[region]"""
    allowed: Array
    """[cell]: 1 where a box may still be moved to."""
    movable: Array
    """The boxes whose moves must be tried."""
    fixed: Array
    marks: Array
    queue: Array
    pending: Array


def new_position(board: Board) -> Position:
    cells = len(board.step)
    blocked, allowed, fixed = np.empty((3, cells), np.uint8)
    region, size, marks, queue, pending = np.empty((5, cells), np.uint32)
    boxes, movable = np.empty((2, board.box_count), np.uint32)
    return Position(blocked, boxes, region, size, allowed, movable, fixed, marks, queue, pending)


@kernel
def closes_square(step: Array, blocked: Array, goal: Array, cell: Cell) -> bool:
    """Would a box pushed to `cell` complete a blocked 2×2 square with a box off its goal?"""
    for vertical in range(2):
        for horizontal in range(2, 4):
            first, second = step[cell, vertical], step[cell, horizontal]
            corner = step[first, horizontal] | step[second, vertical]
            if blocked[first] & blocked[second] & blocked[corner] and not (
                goal[cell] & goal[first] & goal[second] & goal[corner]
            ):
                return True
    return False


@kernel
def can_move(
    step: Array, blocked: Array, allowed: Array, box: Cell, side: int, pulls: bool
) -> bool:
    """Is there room for a player on this side of the box to push or pull it?"""
    cell = step[box, side if pulls else side ^ 1]
    return allowed[cell] > blocked[cell] and not (pulls and blocked[step[cell, side]])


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


@kernel
def choose_corral(step: Array, position: Position, player: Cell, goal: Array) -> int:
    """List the fence of the PI-corral with the fewest pushes in `movable`, and count it.

    Some solution with the fewest pushes begins by pushing one of those boxes. Returns 0 if there
    is no such corral, and -1 if there is one that can never be opened.
    """
    fill(position.marks, 0)
    chosen, fewest, work = 0, 1 << 30, 0
    for seed in range(1, len(goal)):
        if position.region[seed] != seed or seed == player or work > _MOST_CORRAL_WORK:
            continue
        fence, pushes, visits = _grow_corral(step, position, player, goal, seed)
        work += visits
        if fence and not pushes:
            return -1
        if fence and pushes < fewest:
            chosen, fewest = fence, pushes
            for index in range(fence):
                position.movable[index] = position.pending[index]
    return chosen


@kernel
def _grow_corral(
    step: Array, position: Position, player: Cell, goal: Array, seed: Cell
) -> tuple[int, int, int]:
    """Take in boxes and regions until any first push of the fence goes inward and is legal now.

    Lists the fence in `pending`. Returns its size (0 for failure), its pushes and the work done.
    """
    blocked, region, member = position.blocked, position.region, position.marks
    stack, fence = position.queue, position.pending
    member[seed] = member[WALL] = seed
    stack[0] = seed
    top, count, checked, pushes, visits, unfinished = 1, 0, 0, 0, 0, False
    while top or checked < count:
        if top:
            top -= 1
            visits += 1
            cell = stack[top]
            unfinished |= blocked[cell] != goal[cell]
            fence[count] = cell
            count += blocked[cell]
            for side in range(0 if blocked[cell] else 4):
                if member[step[cell, side]] != seed:
                    member[step[cell, side]] = seed
                    stack[top] = step[cell, side]
                    top += 1
            continue
        box = fence[checked]
        checked += 1
        for side in range(4):
            behind, ahead = step[box, side], step[box, side ^ 1]
            held = blocked[ahead] and member[ahead] == seed
            if held or member[behind] == seed or not position.allowed[ahead]:
                continue
            if region[behind] == player and region[ahead] == player:
                return 0, 0, visits
            pushes += region[behind] == player and not blocked[ahead]
            cell = ahead if region[behind] == player else behind
            if member[cell] != seed:
                member[cell] = seed
                stack[top] = cell
                top += 1
    return count if unfinished else 0, pushes, visits
