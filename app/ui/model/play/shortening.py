"""One solution being shortened. It goes on while the player does other things."""

from collections.abc import Callable
from threading import Event
from typing import Literal

from ....levels.level import Level
from ....levels.lurd import length
from ....progress.store import Store
from ....solver.result import Shortened
from ....solver.shortening import shorten
from ....wording import counted
from ..services import Services

Metric = Literal["moves", "pushes"]
Stretch = tuple[int, int] | None
QUICK_SECONDS, LONG_SECONDS = 2, 600
MOST_MEMORY = 1024
_LANE = "shorten"


def keep_shortened(store: Store, level: Level, result: Shortened) -> None:
    if result.lower_bound:
        store.add_bound(level, result.metric, result.lower_bound)
    if result.solution and (result.moves, result.pushes) != (
        result.moves_before,
        result.pushes_before,
    ):
        store.add_solution(level, result.solution, "solver")


class Shortening:
    def __init__(
        self,
        services: Services,
        level: Level,
        title: str,
        lurd: str,
        metric: Metric,
        seconds: int,
        stretch: Stretch = None,
    ) -> None:
        self._services, self._stop, self._stretch = services, Event(), stretch
        self.level, self.title, self.metric, self.seconds = level, title, metric, seconds
        self.original = lurd
        self.so_far = Shortened(status="solved", metric=metric)

    @property
    def best(self) -> str:
        return self.so_far.solution or self.original

    @property
    def unit(self) -> str:
        return "move" if self.metric == "moves" else "push"

    @property
    def standing(self) -> str:
        """Such as `97 pushes; at least 95`."""
        now, so_far = counted(length(self.best, self.metric)[0], self.unit), self.so_far
        if so_far.optimal:
            return f"{now}, the fewest possible"
        return f"{now}; at least {so_far.lower_bound:,}" if so_far.lower_bound else now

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
        keep_shortened(self._services.store, self.level, self.so_far)

    def _run(self, _: Event) -> None:
        def note(so_far: Shortened) -> None:
            self.so_far = so_far
            self._services.jobs.give_way()

        self.so_far = shorten(
            self.level,
            self.original,
            metric=self.metric,
            time_limit=self.seconds,
            max_memory=MOST_MEMORY,
            stretch=self._stretch,
            cancel=self._stop,
            on_progress=note,
        )
