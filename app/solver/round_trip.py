"""Solve a level that starts solved: make each possible first push, and solve what it leaves.

Every goal is taken at the start, so a first push always leaves an ordinary, unsolved level, which
any solver can be given. Some of these are lost beyond any quick proof, so they take turns.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from ..levels.first_push import first_pushes
from ..levels.level import Level
from ..levels.lurd import count_pushes, length, replay
from .options import SolveOptions
from .result import Result, Status
from .search.monitor import Progress

OnProgress = Callable[[Progress], None] | None
Search = Callable[[Level, SolveOptions, OnProgress], Result]

_FIRST_TURN = 1000
"""Expansions. A search can't be resumed, so each of its turns starts over with more."""
_GROWTH = 4


def solve_round_trip(
    level: Level, options: SolveOptions, search: Search, on_progress: OnProgress
) -> Result:
    """A solution with a push or, if it is proved that there is none, one with no moves."""
    work = _Work(options, search, on_progress)
    cost = count_pushes if options.metric == "pushes" else len
    turns = deque((steps, _FIRST_TURN) for steps in first_pushes(level))
    bounds = {tuple(steps): 1 + cost(replay(level, steps)[0]) for steps, _ in turns}
    best: str | None = None
    abandoned: list[tuple[str, Result]] = []

    def may_improve(opening: str) -> bool:
        return best is None or cost(opening) + 1 < cost(best)

    def failure(status: Status, detail: str | None) -> Result:
        bound = min(bounds.values()) if options.solver == "optimal" else None
        return replace(work.failure(status, detail), lower_bound=bound)

    while turns and (best is None or options.solver == "optimal"):
        steps, turn = turns.popleft()
        opening, state = replay(level, steps)
        if not may_improve(opening):
            continue
        if limit := work.limit_reached():
            return failure(*limit)
        allowance = min(turn if turns else math.inf, work.expansions_left)
        result = work.run(level.starting_at(state), allowance)
        if result.status == "unsolvable":
            del bounds[tuple(steps)]
        elif result.lower_bound:
            bounds[tuple(steps)] = cost(opening) + result.lower_bound
        if result.solution is not None:
            found = filter(None, (best, opening + result.solution))
            best = min(found, key=lambda lurd: length(lurd, options.metric))
        elif result.status == "budget" and result.expansions >= allowance:
            turns.append((steps, turn * _GROWTH))
        elif result.status == "budget":
            abandoned.append((opening, result))  # Out of memory or of samples.
        elif result.status != "unsolvable":
            return failure(result.status, result.detail)

    # Both "the fewest" and "there is none" are claims about every first push.
    if best is None or options.solver == "optimal":
        for opening, result in abandoned:
            if may_improve(opening):
                return failure(result.status, result.detail)
    result = work.success(best or "")
    return replace(result, lower_bound=cost(best or "")) if options.solver == "optimal" else result


class _Work:
    """Runs searches as parts of one: they share its limits, its counts and its progress."""

    def __init__(self, options: SolveOptions, search: Search, on_progress: OnProgress) -> None:
        self._options, self._search, self._on_progress = options, search, on_progress
        self._total = Result(
            solver=options.solver, seed=options.seed, actions=options.unit, status="solved"
        )

    @property
    def expansions_left(self) -> float:
        return (self._options.max_expansions or math.inf) - self._total.expansions

    @property
    def _seconds_left(self) -> float:
        return (self._options.time_limit or math.inf) - self._total.seconds

    def limit_reached(self) -> tuple[Status, str] | None:
        if self.expansions_left <= 0:
            return "budget", "reached the limit on expansions"
        return ("timeout", "reached the time limit") if self._seconds_left <= 0 else None

    def run(self, level: Level, allowance: float) -> Result:
        options = replace(
            self._options,
            max_expansions=int(allowance) if allowance < math.inf else None,
            time_limit=self._options.time_limit and self._seconds_left,
        )
        result = self._search(level, options, self._report if self._on_progress else None)
        counts = ("expansions", "evaluations", "seconds", "network_seconds")
        sums = {name: getattr(self._total, name) + getattr(result, name) for name in counts}
        self._total = replace(self._total, **sums)
        return result

    def success(self, lurd: str) -> Result:
        """With no `log_bound`: LevinTS's bound holds for one search, not for their sum."""
        return replace(self._total, solution=lurd, moves=len(lurd), pushes=count_pushes(lurd))

    def failure(self, status: Status, detail: str | None) -> Result:
        return replace(self._total, status=status, detail=detail)

    def _report(self, progress: Progress) -> None:
        if self._on_progress:
            expansions = self._total.expansions + progress.expansions
            seconds = self._total.seconds + progress.seconds
            self._on_progress(progress._replace(expansions=expansions, seconds=seconds))
