"""How hard people find a level: a weighted sum of three terms. docs/designing.md has the fit."""

import math
from typing import NamedTuple


class Terms(NamedTuple):
    attempts: float
    """The log of the attempts for each win of a player who doesn't plan."""
    box_changes: float
    """The log of the fewest times that a solution turns to another box."""
    placed: float
    """The share of the boxes that start on goals, and that people are slow to move."""


WEIGHTS, INTERCEPT = Terms(0.096, 0.308, 0.579), -2.167
"""Of the log odds that a player gives up. From scripts/fit_difficulty.py."""
SCALE = str((*WEIGHTS, INTERCEPT))
"""Stored ratings of another scale are made anew."""


def difficulty(terms: Terms) -> float:
    """From 0 to 100: about how many of a hundred players would give up."""
    log_odds = INTERCEPT + sum(weight * term for weight, term in zip(WEIGHTS, terms, strict=True))
    return round(100 / (1 + math.exp(-log_odds)), 1)
