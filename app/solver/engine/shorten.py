"""Shortens a solution by breadth-first search near it.

Within a window of the solution, the boxes may stand as they do at any moment of it, with one of
them displaced to a nearby cell. That removes loops and detours, and reorders pushes.
"""

import math
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from app.levels.level import Direction, Level
from app.levels.lurd import replay
from app.solver.engine.board.cells import REHEARSAL, WALL, Board, Cell
from app.solver.engine.board.regions import flood
from app.solver.engine.board.table import derive, has_box, key_words, look_up, pack
from app.solver.engine.runtime.arrays import Array, copy, fill
from app.solver.engine.runtime.jit import in_place, kernel, prepare
from app.solver.engine.runtime.slices import check_clock
from app.solver.search.monitor import Monitor, Stopped

_RADII = (2, 8, 30)
"""How many cells a box may be displaced to, in passes of rising cost."""
_WINDOW_STATES = 1_000_000
_SEEN, _PUSHED, _START = 4, 8, 16
"""Flags above a step's direction."""


class _Window(NamedTuple):
    blocked: Array
    """The position at the window's start."""
    scratch: Array
    active: Array
    """[cell]: 1 under a box that moves in this window."""
    region: Array
    near: Array
    keys: Array
    """The permitted layouts of the boxes; row 0 is for looking one up."""
    slots: Array
    came: Array
    """[layout × cells + player]: the step that led here."""
    queue: Array


def shorten(
    level: Level,
    directions: Sequence[Direction],
    *,
    time_limit: float = 1.0,
    cancel: threading.Event | None = None,
) -> list[Direction]:
    """No more steps than `directions`, to the same end. Returns its best when time runs out.

    If they solve the level, the player may finish anywhere. Raises MoveError if they are illegal.
    """
    solved = level.is_solved(replay(level, directions)[1])
    monitor = Monitor(time_limit=time_limit, cancel=cancel)
    try:
        prepare(rehearse, monitor)
    except Stopped:
        return list(directions)
    return polish(Board.of(level), directions, math.inf, monitor, solved=solved)


def rehearse() -> None:
    polish(Board.of(REHEARSAL), [0], 1, Monitor(), solved=False)


def polish(
    board: Board,
    directions: Sequence[Direction],
    work: float,
    monitor: Monitor,
    *,
    solved: bool = True,
) -> list[Direction]:
    """Make passes until they gain nothing, `work` is used up, or the monitor stops them."""
    steps = np.array(directions, np.uint8)
    with suppress(Stopped):
        for radius in _RADII:
            before = len(steps) + 1
            while len(steps) < before and work > 0:
                before, player, first = len(steps), board.player, 0
                window = _new_window(board, len(steps), radius)
                while first < len(steps):
                    check_clock(monitor)
                    rest = steps[first:]
                    old, new, player, spent = _improve(
                        board.step, window, player, rest, radius, solved
                    )
                    steps = np.concatenate((steps[: first + new], rest[old:]))
                    first += new
                    work -= spent
    return steps.tolist()


def _new_window(board: Board, steps: int, radius: int) -> _Window:
    cells = len(board.step)
    layouts = min(_WINDOW_STATES // cells, steps * (1 + board.box_count * radius))
    layouts += 2 * (1 + radius) + 1
    return _Window(
        board.start.copy(),
        np.empty(cells, np.uint8),
        np.empty(cells, np.uint8),
        np.empty(cells, np.uint32),
        np.empty(cells, np.uint32),
        np.empty((layouts, key_words(board)), np.int64),
        np.empty(2 * layouts, np.int64),
        np.empty(layouts * cells, np.uint8),
        np.empty(layouts * cells, np.int64),
    )


@in_place
def _improve(
    step: Array, window: _Window, player: Cell, steps: Array, radius: int, solved: bool
) -> tuple[int, int, Cell, int]:
    """Rewrite the first few `steps` in place and move the window past them.

    Returns how many they were, how many they are, the player's cell after them, and the work.
    """
    length = _choose_length(step, window, player, steps, radius)
    layouts, last, end = _list_layouts(step, window, player, steps, length, radius)
    anywhere = solved and length == len(steps)
    shorter, work = _search(step, window, layouts, player, last, WALL if anywhere else end, steps)
    return length, shorter, end, work


@kernel
def _choose_length(step: Array, window: _Window, player: Cell, steps: Array, radius: int) -> int:
    """As many steps as there is room for. Marks the boxes that they move."""
    blocked, active = window.scratch, window.active
    copy(window.blocked, blocked)
    fill(active, 0)
    moments, movers = 1, 0
    for index in range(len(steps)):
        player = step[player, steps[index]]
        if blocked[player]:
            moments += 1
            movers += blocked[player] == 1
            if moments * (1 + movers * radius) >= len(window.keys):
                return index
            active[player] |= blocked[player] == 1
            blocked[player], blocked[step[player, steps[index]]] = 0, 2
    return len(steps)


@kernel
def _list_layouts(
    step: Array, window: _Window, player: Cell, steps: Array, length: int, radius: int
) -> tuple[int, int, Cell]:
    """Play the window. Returns the number of layouts, the last on the way, and the player."""
    blocked, _, active, region, near, keys, slots, _, _ = window
    fill(slots, 0)
    count, current = 1, 0
    for index in range(-1, length):
        if index >= 0:
            player = step[player, steps[index]]
            if not blocked[player]:
                continue
            target = step[player, steps[index]]
            blocked[player] = active[player] = 0
            blocked[target] = active[target] = 1
        pack(keys, count, blocked, WALL)
        current = look_up(keys, slots, count, True) or count
        count += current == count
        for box in range(len(step)):
            if not active[box]:
                continue
            fill(region, 0)
            left = radius
            for place in range(1, flood(step, blocked, box, 1, region, near)):
                cell = near[place]
                open_axis = (step[cell, 0] and step[cell, 1]) or (step[cell, 2] and step[cell, 3])
                if left and open_axis:
                    left -= 1
                    derive(keys, count, current, box, cell, WALL)
                    count += not look_up(keys, slots, count, True)
    return count, current, player


@kernel
def _search(
    step: Array, window: _Window, layouts: int, player: Cell, last: int, end: Cell, out: Array
) -> tuple[int, int]:
    """The fewest steps from the first layout to the last, with the player at `end` if given."""
    keys, slots, came, queue, cells = (
        window.keys,
        window.slots,
        window.came,
        window.queue,
        len(step),
    )
    for index in range(layouts * cells):
        came[index] = 0
    came[cells + player] = _START
    layout, head, tail = 1, 0, 0
    while layout != last or (end != WALL and player != end):
        for direction in range(4):
            cell, after, mark = step[player, direction], layout, _SEEN + direction
            if has_box(keys, layout, cell):
                target = step[cell, direction]
                if target == WALL or has_box(keys, layout, target):
                    continue
                derive(keys, 0, layout, cell, target, WALL)
                after, mark = look_up(keys, slots, 0, False), mark + _PUSHED
            fresh = (cell != WALL) & (after != 0) & (came[after * cells + cell] == 0)
            came[after * cells + cell] |= mark * fresh
            queue[tail] = after << 32 | cell
            tail += fresh
        layout, player = queue[head] >> 32, queue[head] & 0xFFFFFFFF
        head += 1
    count = 0
    while came[layout * cells + player] != _START:
        mark = came[layout * cells + player]
        queue[count] = mark & 3
        count += 1
        if mark & _PUSHED:
            derive(keys, 0, layout, step[player, mark & 3], player, WALL)
            layout = look_up(keys, slots, 0, False)
        player = step[player, mark & 3 ^ 1]
    for index in range(count):
        out[index] = queue[count - 1 - index]
    return count, layouts * cells
