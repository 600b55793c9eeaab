"""All the attempts on one level, and what they share. Threads may take its turns side by side."""

import threading
from collections.abc import Callable
from random import Random
from typing import NamedTuple

from ...search.monitor import Monitor
from ..blind.search import BlindSearch
from ..board.cells import WALL, Board
from ..board.grid import fits_grid
from ..board.growth import OutOfRoom, OutOfWork
from ..board.paths import Move
from ..deadlocks.patterns import Patterns, learnt_so_far
from ..guidance.weights import Networks
from . import strategies
from .attempt import Attempt, level_ends
from .strategies import Strategy
from .walking import solve_by_walking
from .waypoints import Waypoints

_MAIN_MEMORY, _BLIND_MEMORY, _OTHER_MEMORY = 0.5, 0.35, 0.15


class Verdict(NamedTuple):
    moves: list[Move] | None
    """A solution, or None as a proof that there is none."""
    strategy: str


class Portfolio:
    def __init__(
        self,
        board: Board,
        networks: Networks,
        threads: int = 1,
        on_turn: Callable[[Attempt], None] = lambda attempt: None,
        guided_only: bool = False,
        memory_share: float = 1.0,
    ) -> None:
        self.threads, self._memory = threads, memory_share
        self._other_memory = _OTHER_MEMORY * memory_share / threads
        self._board, self._networks, self._on_turn = board, networks, on_turn
        self._schedule, self._turns = strategies.schedule(), 0
        self._main: Attempt | None = None
        self._main_is_busy = False
        self._blind: BlindSearch | None = None
        self._has_blind = not guided_only and fits_grid(board)
        self._may_walk = not guided_only and board.finish == WALL
        self._patterns: list[Patterns] = []
        self._waypoints = Waypoints(board)
        self._lock = threading.Lock()

    def take_turn(self, monitor: Monitor) -> Verdict | None:
        """Give the next strategy its share of work. Raises Stopped at the monitor's limits."""
        with self._lock:
            strategy = next(self._schedule)
            while strategy.is_main and self._main_is_busy:
                strategy = next(self._schedule)
            self._main_is_busy |= strategy.is_main
            self._turns += 1
            number = self._turns
        if strategy.is_main:
            return self._go_on(strategy, monitor)
        try:
            take = self._try_afresh if strategy.is_guided else self._walk
            return take(strategy, Random(number), monitor)
        except (OutOfRoom, OutOfWork):
            return None

    def _go_on(self, strategy: Strategy, monitor: Monitor) -> Verdict | None:
        if self._main is None:
            settings = strategy.settings(self._board, self._networks, None)
            ends, share = level_ends(self._board), _MAIN_MEMORY * self._memory
            self._main = Attempt(self._board, ends, settings, monitor, share)
        if verdict := self._run(self._main, strategy, monitor):
            return verdict
        if self._has_blind and (verdict := self._go_on_blindly(self._main, strategy, monitor)):
            return verdict
        with self._lock:
            self._patterns = list(map(learnt_so_far, self._main.patterns))
            self._main_is_busy = False
        return None

    def _go_on_blindly(self, main: Attempt, strategy: Strategy, monitor: Monitor) -> Verdict | None:
        try:
            if self._blind is None:
                share = _BLIND_MEMORY * self._memory
                self._blind = BlindSearch(self._board, main.patterns, monitor, share)
            return Verdict(self._blind.run(main.search.table, strategy.work, monitor), "blind")
        except OutOfWork:
            return None
        except OutOfRoom:
            self._blind, self._has_blind = None, False
            return None

    def _walk(self, strategy: Strategy, random: Random, monitor: Monitor) -> Verdict | None:
        if not self._may_walk:
            return None
        moves = solve_by_walking(self._board, strategy.work, random, monitor, self._other_memory)
        return Verdict(moves, strategy.name)

    def _try_afresh(self, strategy: Strategy, random: Random, monitor: Monitor) -> Verdict | None:
        with self._lock:
            ends = self._waypoints.choose(strategy.merits, random)
            patterns = self._patterns
        # What can't reach an end of the level can't reach a waypoint that does.
        settings = strategy.settings(self._board, self._networks, random)._replace(
            patterns=patterns
        )
        attempt = Attempt(self._board, ends, settings, monitor, self._other_memory)
        return self._run(attempt, strategy, monitor)

    def _run(self, attempt: Attempt, strategy: Strategy, monitor: Monitor) -> Verdict | None:
        first_new = int(attempt.search.table.tally["nodes"])
        try:
            moves = attempt.run(strategy.work, monitor)
            # That two waypoints can't be joined proves nothing about the level.
            if moves is not None or attempt.is_whole:
                return Verdict(moves, strategy.name)
            return None
        except OutOfWork:
            with self._lock:
                self._waypoints.offer(attempt, first_new, strategy.is_main)
            return None
        finally:
            self._on_turn(attempt)
