"""The best solution so far and the highest bound, and the turns of those who improve them."""

from collections.abc import Callable, Iterator, Sequence

from ....levels.level import Direction, Level
from ....levels.lurd import length, replay
from ...search.monitor import Monitor
from ..board.cells import Board
from ..runtime.slices import check_clock
from ..shorten.draft import Draft
from .penalties import Penalties

Worker = Iterator[float]
"""Improves a Bracket as it goes, and yields the work of each of its turns."""


class Bracket:
    def __init__(
        self,
        level: Level,
        metric: str,
        monitor: Monitor,
        on_change: Callable[["Bracket"], None] = lambda bracket: None,
    ) -> None:
        self.level, self.board, self.metric, self.monitor = level, Board.of(level), metric, monitor
        self._on_change = on_change
        self.best: list[Direction] | None = None
        self.length = (0, 0)
        """Of `best`: by the metric, then by the other one."""
        self.lower_bound = 0
        self.penalties: Penalties | None = None
        self.is_settled = False
        """There is no solution, or no better one even by the other metric."""
        self.work = 0.0

    @property
    def is_closed(self) -> bool:
        return self.is_settled or (self.best is not None and self.length[0] <= self.lower_bound)

    def measure(self, steps: Sequence[Direction]) -> tuple[int, int]:
        return length(replay(self.level, steps)[0], self.metric)

    def draft(self, steps: Sequence[Direction] | None = None, solved: bool = True) -> Draft:
        """Of these steps, or else the best. Unless `solved`, they must end where they do now."""
        chosen = self.best or [] if steps is None else steps
        return Draft(self.board, chosen, self.metric, solved, self.monitor)

    def offer(self, steps: Sequence[Direction]) -> bool:
        """True if it is the best so far."""
        found = self.measure(steps)
        if self.best is not None and found >= self.length:
            return False
        self.best, self.length = list(steps), found
        self._on_change(self)
        return True

    def prove(self, bound: int) -> None:
        if bound > self.lower_bound:
            self.lower_bound = self.monitor.lower_bound = bound
            self._on_change(self)

    def close(self, shares: dict[Worker, float], head_start: float = 0) -> None:
        """Let the workers take turns until the bracket is closed, or they have all ended.

        The first has the first `head_start` of work. By work, so every run gives the same result.
        """
        used = dict.fromkeys(shares, head_start) | {next(iter(shares)): 0}
        while used and not self.is_closed:
            check_clock(self.monitor)
            worker = min(used, key=used.__getitem__)
            if (work := next(worker, None)) is None:
                del used[worker]
            else:
                used[worker] += work / shares[worker]
                self.work += work
