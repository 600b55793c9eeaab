"""What a solver answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..levels.level import Direction

Status = Literal["solved", "unsolvable", "budget", "timeout", "cancelled", "invalid", "error"]


class Answer(NamedTuple):
    """From a solver to `solve`. A solver that gives up raises Stopped instead."""

    directions: Sequence[Direction] | None
    """The player's steps, or None as a proof that there is no solution."""
    log_bound: float | None = None


@dataclass(frozen=True, kw_only=True)
class Result:
    solver: str
    """The solver that ran; never `auto`."""
    seed: int = 0
    status: Status
    solution: str | None = None
    """LURD, replayed by the rules."""
    moves: int | None = None
    pushes: int | None = None
    expansions: int = 0
    evaluations: int = 0
    """Inputs given to the network: layouts, or states for a policy of format 1."""
    seconds: float = 0.0
    network_seconds: float = 0.0
    """The part of `seconds` spent inside the network."""
    log_bound: float | None = None
    """LevinTS: the natural log of the solution's d0/π, which bounds `expansions`."""
    detail: str | None = None
    """Why there is no solution."""
    actions: str = "steps"
    """What `expansions` counts: `steps` of the player, or `pushes`."""
    lower_bound: int | None = None
    """`optimal`, even if it gave up: no solution is shorter by the metric."""


@dataclass(frozen=True, kw_only=True)
class Shortened:
    """What `shorten` answers, and what it has so far."""

    status: Status
    """`solved` whenever there is a solution, however the shortening ended."""
    metric: str
    solution: str | None = None
    """LURD, replayed by the rules."""
    moves: int | None = None
    pushes: int | None = None
    moves_before: int | None = None
    """Of the best solution that was given, or else of the first that was found."""
    pushes_before: int | None = None
    lower_bound: int | None = None
    """No solution is shorter by the metric."""
    optimal: bool = False
    """The solution meets the bound."""
    seconds: float = 0.0
    detail: str | None = None
    """Why there is no solution; in a report of progress, a note such as that it is compiling."""
