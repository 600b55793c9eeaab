"""The best path through a window's layouts. A state is a layout and the player's cell."""

from typing import NamedTuple

import numpy as np

from ..board.cells import WALL, Board, Cell
from ..board.table import derive, has_box, key_words, look_up
from ..runtime.arrays import Array, Record, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.slices import PAUSED, SOLVED
from .layouts import FIRST, PROBE, Window

# How a state was reached: a direction in the low bits, and one of these.
_DIRECTION_BITS = 3
_WALKED, _PUSHED, _START = 4, 8, 16

_STATE = record_type(layout=np.int32, player=np.uint32)
_PUSH = record_type(layout=np.int32, player=np.uint32, moves=np.int32, direction=np.uint8)
_CURSOR = record_type(
    head=np.int64,  # of `queue`
    tail=np.int64,
    end=np.int64,  # the cell to finish on, or WALL for any
    by_pushes=np.bool_,  # only such a search has use for the rest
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


def layout_bytes(board: Board) -> int:
    """For its key and slots, its states, their trace, and its pushes."""
    states = (2 + _STATE.itemsize) * len(board.step)
    return 8 * key_words(board) + 16 + states + 4 * board.box_count * _PUSH.itemsize


def new_paths(board: Board, window: Window, player: Cell, end: Cell, by_pushes: bool) -> Paths:
    """A search from the window's first layout. Only what it reaches takes up memory."""
    layouts, cells = int(window.extent["rows"]), len(board.step)
    came, queue = np.zeros((layouts, cells), np.uint8), np.empty(layouts * cells, _STATE)
    came[FIRST, player], queue[0] = _START, (FIRST, player)
    pushes = np.empty(layouts * 4 * board.box_count if by_pushes else 0, _PUSH)
    cursor = np.zeros(1, _CURSOR)[0]
    cursor["tail"] = cursor["level_end"] = 1
    cursor["end"], cursor["by_pushes"] = end, by_pushes
    return Paths(came, queue, pushes, cursor)


@in_place
def find_path(step: Array, window: Window, paths: Paths, most_work: int) -> int:
    """Breadth first by moves; or in a round for each push, and by moves within a round.

    It can't run out of states, since the solution's own path is among them.
    """
    came, queue, pushes, cursor = paths
    keys, slots, last = window.keys, window.slots, window.extent.last
    for _ in range(most_work // _WORK_PER_STATE):
        # 1. By pushes, the queue is refilled a move at a time.
        if cursor.by_pushes and cursor.head == cursor.level_end:
            _start_level(paths)
            continue

        # 2. States are taken best first, so the first that ends the window is the best.
        layout, player = queue[cursor.head].layout, queue[cursor.head].player
        if layout == last and (cursor.end == WALL or player == cursor.end):
            return SOLVED
        cursor.head += 1

        # 3. Queue each step. By pushes, a push waits for the next round.
        for direction in range(4):
            cell = step[player, direction]
            if has_box(keys, layout, cell):
                after = _pushed(keys, slots, layout, cell, step[cell, direction])
                if after and cursor.by_pushes:
                    _postpone(pushes, cursor, after, cell, direction)
                elif after:
                    _reach(came, queue, cursor, after, cell, _PUSHED | direction)
            elif cell != WALL:
                _reach(came, queue, cursor, layout, cell, _WALKED | direction)
    return PAUSED


@kernel
def _postpone(pushes: Array, cursor: Record, layout: int, player: Cell, direction: int) -> None:
    push = pushes[cursor.push_tail]
    push.layout, push.player = layout, player
    push.moves, push.direction = cursor.moves + 1, direction
    cursor.push_tail += 1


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
