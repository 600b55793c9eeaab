"""shorten(): the one door to shorter solutions."""

import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from ..errors import PushwiseError
from ..levels.first_push import is_won, needs_push
from ..levels.level import Direction, Level, State
from ..levels.lurd import count_pushes, length, parse_moves, replay, winning_lurd
from .options import SolveOptions
from .result import Shortened
from .search.monitor import Monitor, Progress, Stopped
from .solve import solve

if TYPE_CHECKING:
    from .engine.optimal.bracket import Bracket

OnProgress = Callable[[Shortened], None]


def shorten(
    level: Level,
    solution: str | Iterable[str] | None = None,
    *,
    metric: str = "moves",
    time_limit: float = 10.0,
    max_memory: int = SolveOptions.max_memory,
    stretch: tuple[int, int] | None = None,
    cancel: threading.Event | None = None,
    on_progress: OnProgress | None = None,
) -> Shortened:
    """A solution no longer than the best one given; with none, the level is solved first.

    With `stretch`, only the moves `solution[first:last]` are replaced, by others that end in the
    same position. Then the moves need not solve the level, and no bound is proved.
    `on_progress` is called in this thread with the best so far. Set `cancel` to have it at once.
    Raises MoveError for moves that are illegal or don't win.
    """
    options = SolveOptions(metric=metric, time_limit=time_limit, max_memory=max_memory)
    texts = [solution] if isinstance(solution, str) else list(solution or ())
    job = _Job(level, options, cancel, on_progress or (lambda so_far: None))
    with suppress(Stopped, MemoryError):
        if stretch is None:
            job.shorten_whole([winning_lurd(level, parse_moves(text)) for text in texts])
        elif len(texts) == 1:
            job.shorten_stretch(replay(level, parse_moves(texts[0]))[0], *stretch)
        else:
            raise PushwiseError("a stretch is part of exactly one solution")
    return job.so_far()


class _Job:
    def __init__(
        self,
        level: Level,
        options: SolveOptions,
        cancel: threading.Event | None,
        on_progress: OnProgress,
    ) -> None:
        self._level, self._options, self._on_progress = level, options, on_progress
        self._monitor: Monitor = options.monitor(cancel, self._report)
        self._result = Shortened(status="timeout", metric=options.metric)
        self._spent = 0.0
        """Seconds before the monitor's clock began."""

    def so_far(self) -> Shortened:
        return replace(self._result, seconds=self._spent + self._monitor.seconds)

    def shorten_whole(self, given: list[str]) -> None:
        from .engine.optimal.search import shorten

        level, metric = self._level, self._options.metric
        given = sorted(given or self._solve(), key=lambda lurd: length(lurd, metric))
        if not given:
            return
        self._keep(given[0], None if given[0] else 0)
        if not given[0]:
            return
        if needs_push(level):
            # The engine would take its start for the goal, so the first push stays.
            first = next(place for place, letter in enumerate(given[0]) if letter.isupper()) + 1
            opening, level = given[0][:first], self._after(given[0][:first])
            given = [lurd[first:] for lurd in given if lurd.startswith(opening)]
            on_change = self._between(opening, "", proves=False)
        else:
            on_change = self._between("", "", proves=True)
        shorten(level, list(map(parse_moves, given)), self._options, self._monitor, on_change)

    def shorten_stretch(self, lurd: str, first: int, last: int) -> None:
        from .engine.optimal.search import shorten_stretch

        if not 0 <= first <= last <= len(lurd):
            raise PushwiseError(f"the stretch must lie within moves 0 to {len(lurd)}")
        self._keep(lurd)
        steps, on_change = parse_moves(lurd[first:last]), self._between(lurd[:first], lurd[last:])
        level, metric = self._after(lurd[:first]), self._options.metric
        shorten_stretch(level, steps, metric, self._monitor, on_change)

    def _solve(self) -> list[str]:
        options = replace(self._options, solver="classic")
        found = solve(self._level, options, cancel=self._monitor.cancel, on_progress=self._report)
        self._spent = found.seconds
        self._monitor.time_limit -= found.seconds
        self._monitor.restart_clock()
        self._result = replace(self._result, status=found.status, detail=found.detail)
        return [] if found.solution is None else [found.solution]

    def _after(self, lurd: str) -> Level:
        return self._level.starting_at(replay(self._level, parse_moves(lurd))[1], pushed=True)

    def _between(
        self, before: str, after: str, proves: bool = False
    ) -> Callable[["Bracket"], None]:
        def wins(lurd: str, end: State) -> bool:
            return is_won(self._level, end, count_pushes(lurd))

        must_win = wins(*replay(self._level, parse_moves(self._result.solution or "")))

        def on_change(bracket: "Bracket") -> None:
            steps: Sequence[Direction] = bracket.best or ()
            whole = [*parse_moves(before), *steps, *parse_moves(after)]
            lurd, end = replay(self._level, whole)
            if wins(lurd, end) or not must_win:
                self._keep(lurd, bracket.lower_bound if proves else None)

        return on_change

    def _keep(self, lurd: str, bound: int | None = None) -> None:
        old = self._result
        if old.solution is None:
            old = replace(old, moves_before=len(lurd), pushes_before=count_pushes(lurd))
        elif length(old.solution, old.metric) < length(lurd, old.metric):
            lurd = old.solution
        self._result = replace(
            old,
            status="solved",
            solution=lurd,
            moves=len(lurd),
            pushes=count_pushes(lurd),
            lower_bound=bound,
            optimal=bound == length(lurd, old.metric)[0],
        )
        self._on_progress(self.so_far())

    def _report(self, progress: Progress) -> None:
        self._on_progress(replace(self.so_far(), detail=progress.note or None))
