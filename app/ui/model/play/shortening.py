"""The local optimiser at work on one solution. It goes on while the player does other things."""

from collections.abc import Callable
from threading import Event
from typing import Literal

from ....levels.level import Level
from ....levels.lurd import count_pushes, replay, to_directions
from ..services import Services

Metric = Literal["moves", "pushes"]
QUICK_SECONDS, LONG_SECONDS = 2, 600
_LANE = "shorten"


def length(lurd: str, metric: Metric) -> tuple[int, int]:
    """The other measure breaks ties."""
    moves, pushes = len(lurd), count_pushes(lurd)
    return (moves, pushes) if metric == "moves" else (pushes, moves)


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
        from ....solver.engine.shorten import shorten  # The first frame must not wait for it.

        steps = to_directions(self.original)
        steps = shorten(
            self.level, steps, metric=self.metric, time_limit=self.seconds, cancel=self._stop
        )
        self.best = replay(self.level, steps)[0]
