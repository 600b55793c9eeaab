"""How hard people find a level: a weighted sum of three terms. docs/designing.md has the fit."""

import math
from typing import NamedTuple


class Terms(NamedTuple):
    attempts: float
    """The log of the attempts for each win of a player who doesn't plan."""
    surprise: float
    """The log of the nats by which a solution surprises the push policy."""
    placed: float
    """The share of the boxes that start on goals, and that people are slow to move."""


WEIGHTS, INTERCEPT = Terms(0.073, 0.402, 0.541), -2.21
"""Of the log odds that a player gives up. From scripts/fit_difficulty.py.
Fit them again whenever the default push policy changes."""
SCALE = str((*WEIGHTS, INTERCEPT))
"""Stored ratings of another scale are made anew."""


def difficulty(terms: Terms) -> float:
    """From 0 to 100: about how many of a hundred players would give up."""
    log_odds = INTERCEPT + sum(weight * term for weight, term in zip(WEIGHTS, terms, strict=True))
    return round(100 / (1 + math.exp(-log_odds)), 1)
