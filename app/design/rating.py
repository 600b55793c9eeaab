"""rate(): whether a level can be solved, in how many moves, and how hard people find it."""

import threading
from dataclasses import dataclass, replace
from typing import Literal

from ..levels.collection import Entry
from ..levels.level import Level
from ..levels.lurd import count_pushes, length
from ..levels.symmetry import canonical
from ..solver.explanation import explain_loss
from ..solver.options import SolveOptions
from ..solver.result import Result
from ..solver.solve import solve_within
from .difficulty import difficulty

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
    """From 0 to 100. The same for every copy of a board, on every machine.
    None without a solution, or if the level is too large to tell."""


def rate(
    level: Level | Entry, *, time_limit: float | None = None, cancel: threading.Event | None = None
) -> Rating:
    """An entry's saved solutions count too. The difficulty doesn't depend on any solution."""
    from .terms.measure import measure  # Numba is slow to load.

    entry = level if isinstance(level, Entry) else Entry.of(level)
    if (board := entry.level) is None:
        return Rating(status="invalid", reason=entry.error)
    form = canonical(board)
    found = _solve(form.level(), bool(entry.solutions), time_limit, cancel)
    if found.status == "unsolvable":
        loss = explain_loss(board, board.start)
        return Rating(status="unsolvable", reason=loss.located if loss else found.detail)
    known = list(entry.solutions)
    if found.solution is not None:
        known.append(form.symmetry.inverse.moves(found.solution))
    if not known:
        return Rating(status="unknown", reason=found.detail)
    best, terms = min(known, key=lambda lurd: length(lurd, "moves")), measure(board, cancel)
    return Rating(
        status="solved",
        solution=best,
        moves=len(best),
        pushes=count_pushes(best),
        optimal=found.solver == "optimal" and found.status == "solved",
        difficulty=difficulty(terms) if terms else None,
    )


def _solve(
    level: Level, has_solution: bool, time_limit: float | None, cancel: threading.Event | None
) -> Result:
    """The fewest moves where they are soon proved; else any solution, unless there is one."""
    options = SolveOptions(solver="optimal", time_limit=time_limit)
    if has_solution:
        return solve_within(level, options, _PROVING_WORK, cancel)
    found = solve_within(level, replace(options, solver="classic"), _SOLVING_WORK, cancel)
    if found.solution is None:
        return found
    best = solve_within(level, options, _PROVING_WORK, cancel)
    return found if best.solution is None else best
