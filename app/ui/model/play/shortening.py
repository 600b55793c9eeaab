"""The local optimiser at work on one solution. It goes on while the player does other things."""

from collections.abc import Callable
from threading import Event
from typing import Literal

from ....levels.level import Level
from ....levels.lurd import length
from ....solver.shortening import shorten
from ..services import Services

Metric = Literal["moves", "pushes"]
QUICK_SECONDS, LONG_SECONDS = 2, 600
_LANE = "shorten"


class Shortening:
    def __init__(
        self, services: Services, level: Level, title: str, lurd: str, metric: Metric, seconds: int
    ) -> None:
        self._services, self._stop = services, Event()
        self.level, self.title, self.metric, self.seconds = level, title, metric, seconds
        self.original = self.best = lurd

    @property
    def unit(self) -> str:
        return "move" if self.metric == "moves" else "push"

    @property
    def gained(self) -> bool:
        return length(self.best, self.metric) < length(self.original, self.metric)

    @property
    def running(self) -> bool:
        return self._services.jobs.busy(_LANE)

    def start(self, done: Callable[[], object]) -> None:
        self._services.jobs.start(_LANE, self._run, lambda _: done())

    def stop(self) -> None:
        """Unlike a cancelled job, it still answers, with the best that it has found."""
        self._stop.set()

    def keep(self) -> None:
        if self.gained:
            self._services.store.add_solution(self.level, self.best, "solver")

    def _run(self, _: Event) -> None:
        result = shorten(
            self.level,
            self.original,
            metric=self.metric,
            time_limit=self.seconds,
            cancel=self._stop,
        )
        self.best = result.solution or self.original
