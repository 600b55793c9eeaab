"""A window is a stretch of a solution. Its layouts are the ways the boxes may stand within it."""

from typing import NamedTuple

import numpy as np

from ..board.cells import WALL, Board, Cell
from ..board.regions import flood
from ..board.table import derive, has_box, key_words, look_up, pack
from ..runtime.arrays import Array, Record, copy, fill, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.slices import EXHAUSTED, FULL, PAUSED

PROBE, FIRST = 0, 1
"""Rows of `keys`: one to look a layout up with, and the layout that the window starts in."""

_EXTENT = record_type(
    steps=np.int64,  # of the solution, that the window covers
    rows=np.int64,  # of `keys`, in use
    last=np.int64,  # the layout after those steps
    player=np.int64,  # and the player's cell
    widened=np.int64,  # the next layout whose neighbours are to be added
)


class Window(NamedTuple):
    blocked: Array
    """The position before the window; once its layouts are listed, after it."""
    active: Array
    """[cell]: 1 under each box of `blocked` that moves in this window."""
    keys: Array
    """[layout, word]"""
    slots: Array
    extent: Record
    marks: Array
    """[cell]: scratch, like the two below."""
    region: Array
    queue: Array


def new_window(board: Board, rows: int) -> Window:
    """A window before the solution's first step."""
    active, marks = np.empty((2, len(board.step)), np.uint8)
    region, queue = np.empty((2, len(board.step)), np.uint32)
    keys, slots = np.empty((rows, key_words(board)), np.int64), np.empty(2 * rows, np.int64)
    extent = np.zeros(1, _EXTENT)[0]
    extent["player"] = board.player
    return Window(board.start.copy(), active, keys, slots, extent, marks, region, queue)


@in_place
def list_layouts(step: Array, window: Window, steps: Array, radius: int, room: int) -> None:
    """Move the window on to as many of `steps` as `room` layouts allow.

    Its layouts are those on the way, each also with one active box on one of `radius` near cells.
    """
    blocked, active, extent = window.blocked, window.active, window.extent
    extent.steps = _choose_length(step, window, steps, radius, room)
    extent.rows = FIRST
    fill(window.slots, 0)
    _add_moment(step, window, radius)
    for index in range(extent.steps):
        extent.player = cell = step[extent.player, steps[index]]
        if blocked[cell]:
            target = step[cell, steps[index]]
            blocked[cell] = active[cell] = 0
            blocked[target] = active[target] = 1
            _add_moment(step, window, radius)


@kernel
def _choose_length(step: Array, window: Window, steps: Array, radius: int, room: int) -> int:
    """How many steps there is room for. Sets `active`."""
    unmoved, moved = 1, 2
    boxes, player = window.marks, window.extent.player
    copy(window.blocked, boxes)
    fill(window.active, 0)
    moments, movers = 1, 0
    for index in range(len(steps)):
        player = step[player, steps[index]]
        if not boxes[player]:
            continue
        moments += 1
        if boxes[player] == unmoved:
            movers += 1
        if moments * (1 + movers * radius) >= room:
            return index
        if boxes[player] == unmoved:
            window.active[player] = 1
        boxes[player], boxes[step[player, steps[index]]] = 0, moved
    return len(steps)


@kernel
def _add_moment(step: Array, window: Window, radius: int) -> None:
    """Add the layout in `blocked`, and those with one active box displaced."""
    keys, extent, near = window.keys, window.extent, window.queue
    pack(keys, extent.rows, window.blocked, WALL)
    extent.last = _keep(window)
    for box in range(len(step)):
        if not window.active[box]:
            continue
        fill(window.region, 0)
        left = radius
        for place in range(1, flood(step, window.blocked, box, 1, window.region, near)):
            if left and not _is_corner(step, near[place]):
                left -= 1
                derive(keys, extent.rows, extent.last, box, near[place], WALL)
                _keep(window)


@kernel
def _is_corner(step: Array, cell: Cell) -> bool:
    up, down, left, right = step[cell, 0], step[cell, 1], step[cell, 2], step[cell, 3]
    return (up == WALL or down == WALL) and (left == WALL or right == WALL)


@kernel
def _keep(window: Window) -> int:
    """The layout whose key is in the free row. A new one takes that row."""
    row = window.extent.rows
    known = look_up(window.keys, window.slots, row, True)
    if known:
        return known
    window.extent.rows += 1
    return row


@in_place
def widen(step: Array, window: Window, every_box: bool, most_work: int) -> int:
    """Add the layouts that are one push from a listed one, or to it, and then theirs in turn.

    Boxes that are not active stay put, unless `every_box`. Says why it stopped.
    """
    keys, extent, pinned, useful = window.keys, window.extent, window.marks, window.region
    for cell in range(len(step)):
        pinned[cell] = window.blocked[cell] and not (every_box or window.active[cell])
    pinned[WALL] = 1
    _mark_useful(step, window.blocked, pinned, useful, window.queue)
    work = 0
    while extent.widened < extent.rows:
        if work > most_work:
            return PAUSED
        work += len(step)
        for box in range(len(step)):
            if pinned[box] or not has_box(keys, extent.widened, box):
                continue
            for direction in range(4):
                target = step[box, direction]
                if not useful[target] or has_box(keys, extent.widened, target):
                    continue
                if pinned[step[box, direction ^ 1]] and pinned[step[target, direction]]:
                    continue
                if extent.rows == len(keys):
                    return FULL
                derive(keys, extent.rows, extent.widened, box, target, WALL)
                _keep(window)
                work += 10
        extent.widened += 1
    return EXHAUSTED


@kernel
def _mark_useful(step: Array, end: Array, pinned: Array, useful: Array, queue: Array) -> None:
    """The cells from which a lone box could be pushed to one of its places in `end`."""
    head = tail = 0
    for cell in range(len(step)):
        useful[cell] = end[cell] and not pinned[cell]
        if useful[cell]:
            queue[tail] = cell
            tail += 1
    while head < tail:
        for direction in range(4):
            cell = step[queue[head], direction]
            if not (useful[cell] or pinned[cell] or pinned[step[cell, direction]]):
                useful[cell] = 1
                queue[tail] = cell
                tail += 1
        head += 1
