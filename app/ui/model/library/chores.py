"""Work on many levels, in the background: importing, solving, shortening and rating."""

from collections.abc import Callable, Sequence
from functools import partial
from threading import Event

from ....design.difficulty import SCALE
from ....design.rating import rate
from ....levels.collection import Collection, Entry
from ....levels.level import Level
from ....levels.lurd import length
from ....progress.transfer import import_into
from ....solver.options import SolveOptions
from ....solver.shortening import shorten
from ....solver.solve import solve
from ..play.shortening import MOST_MEMORY, Metric, keep_shortened
from ..services import Services
from ..wording import counted

SOLVE_SECONDS, SHORTEN_SECONDS = 10, 3
_SOLVING = SolveOptions(time_limit=SOLVE_SECONDS, max_memory=MOST_MEMORY)
_LANE = "chore"
_WRONG_SHOWN = 2
_FEW = 50
"""Levels. After more, the player may be away, so the news waits."""

OnLevel = Callable[[Entry, Level, Event], bool]
"""True if it gained something, which it has stored."""


class Chores:
    """One at a time. What each level gains is stored at once, so a stop loses nothing."""

    def __init__(self, services: Services, changed: Callable[[], object]) -> None:
        self._services, self._store, self._changed = services, services.store, changed
        self._stop = Event()
        self.doing, self.done, self.total = "", 0, 0
        self.version = 0
        """Counts the changes to the store."""

    @property
    def running(self) -> bool:
        return self._services.jobs.busy(_LANE)

    def stop(self) -> None:
        self._stop.set()

    def import_files(self, paths: Sequence[str], asked: bool = True) -> None:
        """Unless it was `asked` for, which a drop does not, finding nothing is no news."""

        def note(done: int, total: int) -> None:
            self.done, self.total, self.version = done, total, self.version + 1
            self._services.jobs.give_way()

        def work(stop: Event) -> str:
            report = import_into(self._store, paths, None, note, stop)
            is_empty = not (report.solutions or report.snapshots or report.known)
            if is_empty and not (asked or any("move" in cause for cause in report.wrong)):
                return ""
            return " ".join([str(report), *report.wrong[:_WRONG_SHOWN]])

        self._start("Importing", 0, work)

    def solve_all(self, collection: Collection, numbers: Sequence[int]) -> None:
        self._for_each("Solving", "Solved {}.", collection, numbers, self._solve)

    def shorten_all(self, collection: Collection, numbers: Sequence[int], metric: Metric) -> None:
        work = partial(self._shorten, metric)
        self._for_each("Shortening", "Shortened the solutions of {}.", collection, numbers, work)

    def rate_all(self, collection: Collection, numbers: Sequence[int]) -> None:
        self._for_each("Rating", "Rated {}.", collection, numbers, self.rate)

    def rate(self, entry: Entry, level: Level, stop: Event) -> bool:
        if (difficulty := rate(level, cancel=stop).difficulty) is not None:
            self._store.save_rating(level, SCALE, difficulty)
            self.version += 1
        return difficulty is not None

    def _solve(self, entry: Entry, level: Level, stop: Event) -> bool:
        result = solve(level, _SOLVING, cancel=stop)
        if result.lower_bound:
            self._store.add_bound(level, "moves", result.lower_bound)
        if result.solution:
            self._store.add_solution(level, result.solution, "solver")
        return bool(result.solution)

    def _shorten(self, metric: Metric, entry: Entry, level: Level, stop: Event) -> bool:
        if not (known := [each.lurd for each in self._store.solutions(level)]):
            return False
        result = shorten(
            level,
            known,
            metric=metric,
            time_limit=SHORTEN_SECONDS,
            max_memory=MOST_MEMORY,
            cancel=stop,
            on_progress=lambda _: self._services.jobs.give_way(),
        )
        keep_shortened(self._store, level, result)
        return length(result.solution or "", metric) < min(length(each, metric) for each in known)

    def _for_each(
        self, doing: str, news: str, collection: Collection, numbers: Sequence[int], do: OnLevel
    ) -> None:
        def work(stop: Event) -> str:
            gained = 0
            for entry in map(collection.entry, numbers):
                self._services.jobs.give_way()
                if stop.is_set():
                    break
                gained += entry.level is not None and do(entry, entry.level, stop)
                self.done, self.version = self.done + 1, self.version + 1
            return news.format(f"{gained:,} of {counted(len(numbers), 'level')}")

        self._start(doing, len(numbers), work)

    def _start(self, doing: str, total: int, work: Callable[[Event], str]) -> None:
        if self.running:
            self._services.complain(f"{self.doing} is still going on. Stop it, or wait for it.")
            return
        self.doing, self.done, self.total, self._stop = doing, 0, total, Event()

        def finished(news: str) -> None:
            self._changed()
            if news:
                self._services.tell(
                    "Stopped. " * self._stop.is_set() + news, lasting=self.total > _FEW
                )

        self._services.jobs.start(_LANE, lambda _: work(self._stop), finished)
