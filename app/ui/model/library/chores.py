"""Work on many levels, in the background: importing, solving, shortening and rating."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from threading import Event
from typing import NamedTuple, TypeVar

from ....design.difficulty import SCALE
from ....design.rating import rate
from ....levels.collection import Collection
from ....levels.level import Level
from ....levels.lurd import length
from ....progress.transfer import Imported, import_into
from ....solver.options import SolveOptions
from ....solver.shortening import shorten
from ....solver.solve import solve
from ....wording import counted
from ..play.shortening import MOST_MEMORY, Metric, keep_shortened
from ..services import Services

SOLVE_SECONDS, SHORTEN_SECONDS = 10, 3
_SOLVING = SolveOptions(time_limit=SOLVE_SECONDS, max_memory=MOST_MEMORY)
_FEW = 50
"""Levels. After more, the player may be away, so the news waits."""
_MOST_DROPPED = 100_000
"""Levels. A larger drop, such as Boxoban, is meant to be played, and not searched for solutions."""

T = TypeVar("T")


class Outcome(NamedTuple):
    """Of one level. What it gained is stored."""

    gained: bool = False
    proved: bool = False


OnLevel = Callable[[Level, Event], Outcome]


@dataclass
class _Chore:
    lane: str
    doing: str
    total: int = 0
    done: int = 0
    stop: Event = field(default_factory=Event)


class Chores:
    """What each level gains is stored at once, so a stop loses nothing.

    An import does not wait for other work. The progress shown is that of the latest to start.
    """

    def __init__(self, services: Services, changed: Callable[[], object]) -> None:
        self._services, self._store, self._changed = services, services.store, changed
        self._lanes = (f"chore {number}" for number in count())
        self._started = [_Chore("", "")]

    @property
    def running(self) -> bool:
        return bool(self._going)

    @property
    def doing(self) -> str:
        return self._latest.doing

    @property
    def done(self) -> int:
        return self._latest.done

    @property
    def total(self) -> int:
        return self._latest.total

    def stop(self) -> None:
        self._latest.stop.set()

    def close(self) -> None:
        for chore in self._started:
            chore.stop.set()

    def import_files(self, paths: Sequence[str], asked: bool = True) -> None:
        """Unless it was `asked` for, which a drop does not, finding no moves is no news."""
        chore = _Chore(next(self._lanes), "Importing")

        def note(done: int, total: int) -> None:
            chore.done, chore.total = done, total
            if total > _MOST_DROPPED and not asked:
                chore.stop.set()
            self._services.jobs.give_way()

        def finished(report: Imported) -> None:
            if not (asked or any((report.solutions, report.snapshots, report.known))):
                if chore.total > _MOST_DROPPED:
                    self._services.tell("To look through so many levels for solutions, use Import.")
                if not report.wrong_moves:
                    return
            if not report.files:
                self._services.complain(report.wrong[0])
            elif report.wrong:
                news = f"{_stopped(chore)}{report} Click here to see why."
                self._services.report(news, "\n\n".join(report.wrong))
            else:
                self._tell(chore, str(report))

        self._start(
            chore, lambda: import_into(self._store, paths, None, note, chore.stop), finished
        )

    def solve_all(self, collection: Collection, numbers: Sequence[int]) -> None:
        self._for_each("Solving", "Solved", "unsolvable", collection, numbers, self._solve)

    def shorten_all(self, collection: Collection, numbers: Sequence[int], metric: Metric) -> None:
        work = partial(self._shorten, metric)
        self._for_each("Shortening", "Shortened", "optimal", collection, numbers, work)

    def rate_all(self, collection: Collection, numbers: Sequence[int]) -> None:
        self._for_each("Rating", "Rated", "unsolvable", collection, numbers, self.rate)

    def rate(self, level: Level, stop: Event) -> Outcome:
        rating = rate(level, cancel=stop)
        if rating.difficulty is not None:
            self._store.save_rating(level, SCALE, rating.difficulty)
        return Outcome(rating.difficulty is not None, rating.status == "unsolvable")

    @property
    def _going(self) -> list[_Chore]:
        return [chore for chore in self._started if self._services.jobs.busy(chore.lane)]

    @property
    def _latest(self) -> _Chore:
        return (self._going or self._started)[-1]

    def _solve(self, level: Level, stop: Event) -> Outcome:
        result = solve(level, _SOLVING, cancel=stop)
        if result.lower_bound:
            self._store.add_bound(level, "moves", result.lower_bound)
        if result.solution:
            self._store.add_solution(level, result.solution, "solver")
        return Outcome(bool(result.solution), result.status == "unsolvable")

    def _shorten(self, metric: Metric, level: Level, stop: Event) -> Outcome:
        if not (known := [each.lurd for each in self._store.solutions(level)]):
            return Outcome()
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
        before = min(length(each, metric) for each in known)
        return Outcome(length(result.solution or known[0], metric) < before, result.optimal)

    def _for_each(
        self,
        doing: str,
        did: str,
        proof: str,
        collection: Collection,
        numbers: Sequence[int],
        do: OnLevel,
    ) -> None:
        if not numbers:
            self._services.tell(f"None of these levels needs {doing.lower()}.")
            return
        chore = _Chore(next(self._lanes), doing, len(numbers))

        def work() -> str:
            gained = proved = 0
            for entry in map(collection.entry, numbers):
                self._services.jobs.give_way()
                if chore.stop.is_set():
                    break
                outcome = do(entry.level, chore.stop) if entry.level else Outcome()
                gained, proved = gained + outcome.gained, proved + outcome.proved
                chore.done += 1
            proofs = f"; {proved:,} proved {proof}" * bool(proved)
            return f"{did} {gained:,} of {counted(len(numbers), 'level')}{proofs}."

        self._start(chore, work, partial(self._tell, chore))

    def _start(self, chore: _Chore, work: Callable[[], T], finished: Callable[[T], object]) -> None:
        def done(result: T) -> None:
            self._changed()
            finished(result)

        self._started = [*self._going, chore]
        self._services.jobs.start(chore.lane, lambda _: work(), done)

    def _tell(self, chore: _Chore, news: str) -> None:
        self._services.tell(_stopped(chore) + news, lasting=chore.total > _FEW)


def _stopped(chore: _Chore) -> str:
    return "Stopped. " * chore.stop.is_set()
