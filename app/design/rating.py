"""rate(): whether a level can be solved, in how many moves, and how hard people find it."""

import threading
from dataclasses import dataclass
from typing import Literal

from ..levels.level import Level
from ..solver.options import SolveOptions
from ..solver.solve import solve

DEFAULT_SECONDS = 10.0


@dataclass(frozen=True, kw_only=True)
class Rating:
    status: Literal["solved", "unsolvable", "unknown"]
    reason: str | None = None
    solution: str | None = None
    moves: int | None = None
    pushes: int | None = None
    difficulty: float | None = None


def rate(
    level: Level, *, time_limit: float = DEFAULT_SECONDS, cancel: threading.Event | None = None
) -> Rating:
    result = solve(level, SolveOptions(time_limit=time_limit), cancel=cancel)
    if result.status == "solved":
        return Rating(
            status="solved", solution=result.solution, moves=result.moves, pushes=result.pushes
        )
    status: Literal["unsolvable", "unknown"] = (
        "unsolvable" if result.status == "unsolvable" else "unknown"
    )
    return Rating(status=status, reason=result.detail)
