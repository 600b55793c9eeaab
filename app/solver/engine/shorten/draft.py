"""Shortens a solution by searching near it, a window at a time.

Within a window the boxes may stand as they do at any moment of it, with some of them displaced.
That removes loops and detours, and reorders pushes.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ....levels.level import Direction
from ...search.monitor import Monitor, Stopped
from ..board.cells import WALL, WARM_UP_LEVEL, Board
from ..runtime.arrays import Array
from ..runtime.slices import EXHAUSTED, PAUSED, SLICE_WORK, check_clock
from .layouts import FIRST, Window, list_layouts, new_window, widen
from .paths import find_path, found_steps, layout_bytes, new_paths

_MEMORY = 0.1


class Reach(NamedTuple):
    """How far one pass over the solution looks."""

    radius: int
    """How many cells one box may be displaced to."""
    states: int = 1_000_000
    """The most that those layouts hold in one window, which decides its length."""
    spread: int = 1
    """The window is widened to this many times as many layouts, by displacing more boxes."""


NEAR = (Reach(2), Reach(8), Reach(30))
FAR = tuple(
    reach
    for states in (1_000_000, 4_000_000, 32_000_000)
    for reach in (
        Reach(4, states // 16, 16),
        Reach(2, states // 256, 256),
        Reach(30, states // 2, 2),
    )
)


def polish(
    board: Board, directions: Sequence[Direction], work: float, monitor: Monitor
) -> list[Direction]:
    """Cut a solution's moves until near passes gain nothing, `work` is used, or time is up."""
    draft = Draft(board, directions, "moves", board.finish == WALL, monitor)
    with suppress(Stopped):
        for reach in NEAR[1:]:  # The nearest gains the least for its work.
            before = math.inf
            while len(draft.steps) < before and work > 0:
                before = len(draft.steps)
                work -= sum(draft.improve(reach))
    return draft.directions


def warm_up() -> None:
    sum(Draft(Board.of(WARM_UP_LEVEL), [0], "moves", False, Monitor()).improve(FAR[0]))


class Draft:
    """A solution being shortened. It is whole between any two windows, so a stop loses little."""

    def __init__(
        self,
        board: Board,
        directions: Sequence[Direction],
        metric: str,
        solved: bool,
        monitor: Monitor,
    ) -> None:
        self._board, self._metric, self._solved, self._monitor = board, metric, solved, monitor
        self.steps: Array = np.array(directions, np.uint8)
        self.is_optimal = False

    @property
    def directions(self) -> list[Direction]:
        return self.steps.tolist()

    def improve(self, reach: Reach) -> Iterator[int]:
        """One pass: replace each window's steps by the best path through its layouts.

        Yields each window's work, which is its number of states.
        """
        board, cells, done = self._board, len(self._board.step), 0
        enough = len(self.steps) * (1 + board.box_count * reach.radius)
        one_push = FIRST + 2 * (1 + reach.radius)
        most = int(min(_MEMORY * self._monitor.max_bytes / layout_bytes(board), 1 << 30))
        room = min(reach.states // cells, enough, most) + one_push
        widened = min(reach.states * reach.spread // cells, most) if reach.spread > 1 else 0
        window = new_window(board, max(room, widened))
        while done < len(self.steps):
            check_clock(self._monitor)
            player, rest = int(window.extent["player"]), self.steps[done:]
            list_layouts(board.step, window, rest, reach.radius, room)
            has_every_layout = reach.spread > 1 and self._widen(window)
            after = rest[window.extent["steps"] :]
            end = WALL if self._solved and not len(after) else int(window.extent["player"])
            path = self._best_path(window, player, end)
            self.steps = np.concatenate((self.steps[:done], path, after))
            self.is_optimal = has_every_layout and len(path) == len(self.steps)
            done += len(path)
            yield int(window.extent["rows"]) * cells

    def _widen(self, window: Window) -> bool:
        """Move the active boxes first, then all. True if there was room for every layout."""
        for every_box in (False, True):
            window.extent["widened"] = FIRST
            while (outcome := widen(self._board.step, window, every_box, SLICE_WORK)) == PAUSED:
                check_clock(self._monitor)
            if outcome != EXHAUSTED:
                return False
        return True

    def _best_path(self, window: Window, player: int, end: int) -> Array:
        step = self._board.step
        paths = new_paths(self._board, window, player, end, self._metric == "pushes")
        while find_path(step, window, paths, SLICE_WORK) == PAUSED:
            check_clock(self._monitor)
        return found_steps(step, window, paths)
