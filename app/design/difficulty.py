"""How hard people find a level: a weighted sum of a few terms. docs/designing.md has the fit."""

import math
import threading
from statistics import fmean
from typing import Any, NamedTuple

from ..levels.level import Level
from ..solver.options import SolveOptions
from ..solver.result import Result
from ..solver.solve import solve_within

_PLAYERS, _PLAYER_WORK = 24, 3e6
_MOST_TRIES = 10_000
"""What a player who never finishes counts for."""
_SLIPS = 0.3
"""The share of a careless player's moves that are made at random."""
_SEARCH_WORK, _MOST_SURPRISE = 3e7, 60.0


class Terms(NamedTuple):
    tries: float
    """The mean log of the moves that players make, who follow the push policy and start over."""
    surprise: float
    """The log of the nats in LevinTS's bound d0/π, for a policy that slips."""
    length: float
    """The log of the solution's moves."""
    placed: float
    """The share of the boxes that start on goals, and that people are slow to move."""


WEIGHTS, INTERCEPT = Terms(0.1, 0.5, 0.3, 0.5), -4.0
"""Of the log odds that a player gives up. From scripts/fit_difficulty.py."""
SCALE = str((*WEIGHTS, INTERCEPT))
"""Stored ratings of another scale are made anew."""


def difficulty(terms: Terms) -> float:
    """From 0 to 100: about how many of a hundred players would give up."""
    log_odds = INTERCEPT + sum(weight * term for weight, term in zip(WEIGHTS, terms, strict=True))
    return round(100 / (1 + math.exp(-log_odds)), 1)


def measure(level: Level, moves: int, cancel: threading.Event | None = None) -> Terms | None:
    """Of a solvable level. None if it was cancelled."""

    def search(work: float, **options: Any) -> Result:
        return solve_within(level, SolveOptions(actions="pushes", **options), work, cancel)

    plays = [
        search(
            _PLAYER_WORK, solver="multi", sims=1000, depth=40, seed=seed, noise=_SLIPS * (seed % 2)
        )
        for seed in range(_PLAYERS)
    ]
    found = search(_SEARCH_WORK, solver="levin", noise=_SLIPS)
    if cancel and cancel.is_set():
        return None
    surprise = _MOST_SURPRISE if found.log_bound is None else min(found.log_bound, _MOST_SURPRISE)
    return Terms(
        fmean(
            math.log(_MOST_TRIES if play.solution is None else 1 + play.expansions)
            for play in plays
        ),
        math.log1p(surprise),
        math.log1p(moves),
        len(level.start.boxes & level.goals) / max(len(level.goals), 1),
    )
