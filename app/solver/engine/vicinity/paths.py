"""The best path through a window's layouts. A state is a layout and the player's cell."""

from typing import NamedTuple

import numpy as np

from app.solver.engine.board.cells import WALL, Cell
from app.solver.engine.board.table import derive, has_box, look_up
from app.solver.engine.runtime.arrays import Array, Record, record_type
from app.solver.engine.runtime.jit import in_place, kernel
from app.solver.engine.runtime.slices import PAUSED, SOLVED
from app.solver.engine.vicinity.layouts import FIRST, PROBE, Window

# How a state was reached: a direction in the low bits, and one of these.
_DIRECTION_BITS = 3
_WALKED, _PUSHED, _START = 4, 8, 16

_STATE = record_type(layout=np.int32, player=np.uint32)
_PUSH = record_type(layout=np.int32, player=np.uint32, moves=np.int32, direction=np.uint8)
_CURSOR = record_type(
    head=np.int64,  # of `queue`
    tail=np.int64,
    end=np.int64,  # the cell to finish on, or WALL for any
    # Only the search for the fewest pushes has use for the rest.
    moves=np.int64,  # to each state from `head` to `level_end`
    level_end=np.int64,
    push_head=np.int64,  # of `pushes`
    push_tail=np.int64,
    round_end=np.int64,  # the pushes from here on belong to the next round
)
_WORK_PER_STATE = 4


class Paths(NamedTuple):
    came: Array
    """[layout, player]: the step that reached the state, or 0."""
    queue: Array
    """The states in the order they were reached."""
    pushes: Array
    """The pushes in the order they were found."""
    cursor: Record


def new_paths(layouts: int, cells: int, boxes: int, player: Cell, end: Cell) -> Paths:
    """`boxes` may be 0 for a search by moves. Only what a search reaches takes up memory."""
    came, queue = np.zeros((layouts, cells), np.uint8), np.empty(layouts * cells, _STATE)
    came[FIRST, player], queue[0] = _START, (FIRST, player)
    cursor = np.zeros(1, _CURSOR)[0]
    cursor["tail"] = cursor["level_end"] = 1
    cursor["end"] = end
    return Paths(came, queue, np.empty(layouts * 4 * boxes, _PUSH), cursor)


@in_place
def find_fewest_moves(step: Array, window: Window, paths: Paths, most_work: int) -> int:
    """Breadth first. It can't run out of states, since the solution's own path is among them."""
    came, queue, _, cursor = paths
    keys, slots, last = window.keys, window.slots, window.extent.last
    for _ in range(most_work // _WORK_PER_STATE):
        layout, player = queue[cursor.head].layout, queue[cursor.head].player
        if _is_end(last, cursor.end, layout, player):
            return SOLVED
        cursor.head += 1
        for direction in range(4):
            cell = step[player, direction]
            if has_box(keys, layout, cell):
                after = _pushed(keys, slots, layout, cell, step[cell, direction])
                if after:
                    _reach(came, queue, cursor, after, cell, _PUSHED | direction)
            elif cell != WALL:
                _reach(came, queue, cursor, layout, cell, _WALKED | direction)
    return PAUSED


@in_place
def find_fewest_pushes(step: Array, window: Window, paths: Paths, most_work: int) -> int:
    """The fewest pushes, then the fewest moves: a round for each push, a level for each move."""
    came, queue, pushes, cursor = paths
    keys, slots, last = window.keys, window.slots, window.extent.last
    for _ in range(most_work // _WORK_PER_STATE):
        if cursor.head == cursor.level_end:
            _start_level(paths)
            continue
        layout, player = queue[cursor.head].layout, queue[cursor.head].player
        if _is_end(last, cursor.end, layout, player):
            return SOLVED
        cursor.head += 1
        for direction in range(4):
            cell = step[player, direction]
            if has_box(keys, layout, cell):
                after = _pushed(keys, slots, layout, cell, step[cell, direction])
                if after and not came[after, cell]:
                    push = pushes[cursor.push_tail]
                    push.layout, push.player = after, cell
                    push.moves, push.direction = cursor.moves + 1, direction
                    cursor.push_tail += 1
            elif cell != WALL:
                _reach(came, queue, cursor, layout, cell, _WALKED | direction)
    return PAUSED


@kernel
def _start_level(paths: Paths) -> None:
    """Those of the round's pushes that take as many moves join the walks that are queued."""
    came, queue, pushes, cursor = paths
    if cursor.head < cursor.tail:
        cursor.moves += 1
    else:
        if cursor.push_head == cursor.round_end:
            cursor.round_end = cursor.push_tail
        cursor.moves = pushes[cursor.push_head].moves
    # A round's pushes were found, and so are listed, in the order of their moves.
    while cursor.push_head < cursor.round_end and pushes[cursor.push_head].moves == cursor.moves:
        push = pushes[cursor.push_head]
        _reach(came, queue, cursor, push.layout, push.player, _PUSHED | push.direction)
        cursor.push_head += 1
    cursor.level_end = cursor.tail


@kernel
def _is_end(last: int, end: Cell, layout: int, player: Cell) -> bool:
    return layout == last and (end == WALL or player == end)


@kernel
def _pushed(keys: Array, slots: Array, layout: int, box: Cell, target: Cell) -> int:
    """The layout after a push, or 0 if it is blocked or leaves the window's layouts."""
    if target == WALL or has_box(keys, layout, target):
        return 0
    derive(keys, PROBE, layout, box, target, WALL)
    return look_up(keys, slots, PROBE, False)


@kernel
def _reach(came: Array, queue: Array, cursor: Record, layout: int, player: Cell, how: int) -> None:
    if not came[layout, player]:
        came[layout, player] = how
        queue[cursor.tail].layout, queue[cursor.tail].player = layout, player
        cursor.tail += 1


def found_steps(step: Array, window: Window, paths: Paths) -> Array:
    """The directions of the path that a search has found."""
    backward = np.empty(paths.cursor["tail"], np.uint8)
    return backward[: _trace(step, window, paths, backward)][::-1]


@in_place
def _trace(step: Array, window: Window, paths: Paths, backward: Array) -> int:
    end = paths.queue[paths.cursor.head]
    layout, player, count = end.layout, end.player, 0
    while paths.came[layout, player] != _START:
        how = paths.came[layout, player]
        direction = how & _DIRECTION_BITS
        backward[count] = direction
        count += 1
        if how & _PUSHED:
            layout = _pushed(window.keys, window.slots, layout, step[player, direction], player)
        player = step[player, direction ^ 1]
    return count
