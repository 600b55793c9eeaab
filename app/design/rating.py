"""rate(): whether a level can be solved, in how many moves, and how hard people find it."""

import threading
from dataclasses import dataclass
from typing import Literal

from ..levels.collection import Entry
from ..levels.first_push import needs_push
from ..levels.level import Level
from ..levels.lurd import count_pushes, length, replay, to_directions
from ..levels.symmetry import canonical
from ..solver.explanation import explain_loss
from ..solver.options import SolveOptions
from ..solver.result import Result
from ..solver.solve import solve_within
from .difficulty import Terms, difficulty, measure

_SOLVING_WORK, _PROVING_WORK = 1e9, 5e7
"""Some ten seconds, and half of one."""


@dataclass(frozen=True, kw_only=True)
class Rating:
    status: Literal["solved", "unsolvable", "unknown", "invalid"]
    reason: str | None = None
    """Why there is no solution."""
    solution: str | None = None
    moves: int | None = None
    pushes: int | None = None
    optimal: bool = False
    """No solution has fewer moves."""
    difficulty: float | None = None
    """From 0 to 100. The same for every copy of a board, on every machine."""


def rate(
    level: Level | Entry, *, time_limit: float | None = None, cancel: threading.Event | None = None
) -> Rating:
    """An entry's saved solutions count, where the solver finds none."""
    return rate_with_terms(level, time_limit, cancel)[0]


def rate_with_terms(
    given: Level | Entry, time_limit: float | None = None, cancel: threading.Event | None = None
) -> tuple[Rating, Terms | None]:
    entry = given if isinstance(given, Entry) else Entry.of(given)
    if (level := entry.level) is None:
        return Rating(status="invalid", reason=entry.error), None
    form = canonical(level)
    bare = form.level()
    found = _solve(bare, time_limit, cancel)
    if found.status == "unsolvable":
        loss = explain_loss(level, level.start)
        return Rating(status="unsolvable", reason=loss.located if loss else found.detail), None
    terms, known = None, list(entry.solutions)
    if found.solution is not None:
        known.append(form.symmetry.inverse.moves(found.solution))
        terms = measure(_after_first_push(bare, found.solution), len(found.solution), cancel)
    if not known:
        return Rating(status="unknown", reason=found.detail), None
    best = min(known, key=lambda lurd: length(lurd, "moves"))
    rating = Rating(
        status="solved",
        solution=best,
        moves=len(best),
        pushes=count_pushes(best),
        optimal=found.solver == "optimal",
        difficulty=difficulty(terms) if terms else None,
    )
    return rating, terms


def _solve(level: Level, time_limit: float | None, cancel: threading.Event | None) -> Result:
    options = SolveOptions(solver="classic", time_limit=time_limit)
    found = solve_within(level, options, _SOLVING_WORK, cancel)
    if found.solution is None:
        return found
    best = solve_within(level, SolveOptions(solver="optimal"), _PROVING_WORK, cancel)
    return found if best.status == "budget" else best


def _after_first_push(level: Level, lurd: str) -> Level:
    """A level that starts solved has no bound of its own."""
    if not (needs_push(level) and lurd):
        return level
    steps = to_directions(lurd[: len(lurd) - len(lurd.lstrip("udlr")) + 1])
    return level.starting_at(replay(level, steps)[1])
