"""Shortens a solution by searching near it, a window at a time.

Within a window the boxes may stand as they do at any moment of it, with some of them displaced.
That removes loops and detours, and reorders pushes.
"""

import math
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...errors import PushwiseError
from ...levels.first_push import needs_push
from ...levels.level import Direction, Level
from ...levels.lurd import count_pushes, play, replay
from ..options import METRICS
from ..search.monitor import Monitor, Stopped
from .board.cells import WALL, WARM_UP_LEVEL, Board
from .runtime.arrays import Array
from .runtime.jit import prepare
from .runtime.slices import EXHAUSTED, PAUSED, SLICE_WORK, check_clock
from .vicinity.layouts import FIRST, Window, list_layouts, new_window, widen
from .vicinity.paths import find_path, found_steps, new_paths


class _Reach(NamedTuple):
    """How far one pass over the solution looks."""

    radius: int
    """How many cells one box may be displaced to."""
    states: int = 1_000_000
    """The most that those layouts hold in one window, which decides its length."""
    spread: int = 1
    """The window is widened to this many times as many layouts, by displacing more boxes."""


_NEAR = (_Reach(2), _Reach(8), _Reach(30))
_FAR = tuple(
    reach
    for states in (1_000_000, 4_000_000, 32_000_000)
    for reach in (
        _Reach(4, states // 16, 16),
        _Reach(2, states // 256, 256),
        _Reach(30, states // 2, 2),
    )
)


def shorten(
    level: Level,
    directions: Sequence[Direction],
    *,
    metric: str = "moves",
    time_limit: float = 1.0,
    cancel: threading.Event | None = None,
) -> list[Direction]:
    """Steps to the same end that are no worse by `metric`, nor by the other one if that ties.

    It looks ever further from the solution, and returns its best when time runs out. If the steps
    solve the level, the player may finish anywhere. Raises MoveError if they are illegal.
    """
    if metric not in METRICS:
        raise PushwiseError(f"metric must be one of {', '.join(METRICS)}, not {metric!r}")
    solved = level.is_solved(replay(level, directions)[1])
    opening, level = _first_push(level, directions) if solved and needs_push(level) else ([], level)
    best = list(directions[len(opening) :])
    monitor = Monitor(time_limit=time_limit, cancel=cancel)

    def cost(steps: list[Direction]) -> tuple[int, int]:
        moves, pushes = len(steps), count_pushes(replay(level, steps)[0])
        return (moves, pushes) if metric == "moves" else (pushes, moves)

    with suppress(Stopped):
        prepare(warm_up, monitor)
        draft = _Draft(Board.of(level), best, metric, solved, monitor)
        least, tried = cost(best), 0
        try:
            # A gain far from the old solution may open new ones near the new.
            while tried < len(reaches := _NEAR + _FAR) and not draft.is_optimal:
                draft.improve(reaches[tried])
                tried += 1
                if (now := cost(draft.directions)) < least:
                    least, best, tried = now, draft.directions, 0
        finally:
            best = min(best, draft.directions, key=cost)
    return opening + best


def _first_push(level: Level, directions: Sequence[Direction]) -> tuple[list[Direction], Level]:
    """The steps up to it, and the level from there: a level that starts solved must be undone."""
    for count, (letter, state) in enumerate(play(level, directions), 1):
        if letter.isupper():
            return list(directions[:count]), level.starting_at(state)
    return [], level


def polish(
    board: Board, directions: Sequence[Direction], work: float, monitor: Monitor
) -> list[Direction]:
    """Cut a solution's moves until near passes gain nothing, `work` is used, or time is up."""
    draft = _Draft(board, directions, "moves", board.finish == WALL, monitor)
    with suppress(Stopped):
        for reach in _NEAR:
            before = math.inf
            while len(draft.steps) < before and draft.work < work:
                before = len(draft.steps)
                draft.improve(reach)
    return draft.directions


def warm_up() -> None:
    _Draft(Board.of(WARM_UP_LEVEL), [0], "moves", False, Monitor()).improve(_FAR[0])


class _Draft:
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
        self.work = 0
        """The states of all the windows so far."""
        self.is_optimal = False

    @property
    def directions(self) -> list[Direction]:
        return self.steps.tolist()

    def improve(self, reach: _Reach) -> None:
        """One pass: replace each window's steps by the best path through its layouts."""
        board, cells, done = self._board, len(self._board.step), 0
        enough = len(self.steps) * (1 + board.box_count * reach.radius)
        one_push = FIRST + 2 * (1 + reach.radius)
        room = min(reach.states // cells, enough) + one_push
        widened = reach.states * reach.spread // cells if reach.spread > 1 else 0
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
            self.work += int(window.extent["rows"]) * cells
            done += len(path)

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
