"""When `classic` starts afresh, and how it varies its guidance when it does.

Solving times are heavy-tailed: an early mistake can trap a search that slightly different
guidance finishes at once. The last attempt has no limit, so the search is still complete.
"""

import math
import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from app.solver.engine.board.growth import Slice
from app.solver.engine.board.table import Table
from app.solver.engine.classic.agenda import STRATEGIES
from app.solver.engine.classic.push_policy import HIDDEN, WEIGHT_ONE
from app.solver.engine.runtime.arrays import Array

ALLOWANCES = (*[40e6] * 9, *[120e6] * 5, math.inf)
"""The work of each attempt, rather than its time, so that every run gives the same result."""
_SPREAD = 0.85


class Attempt(NamedTuple):
    weights: Array
    strategies: Array
    allowance: float


class Spent(Exception):
    """The attempt has used its allowance."""


def attempts(weights: Array) -> Iterator[Attempt]:
    yield Attempt(weights, STRATEGIES, ALLOWANCES[0])
    rng = random.Random(0)
    for allowance in ALLOWANCES[1:]:
        varied, strategies = weights.copy(), STRATEGIES.copy()
        for side, feature in np.ndindex(len(weights), weights.shape[2]):
            varied[side, HIDDEN, feature] += int(WEIGHT_ONE * rng.uniform(-_SPREAD, _SPREAD))
        strategies["distance"] *= [math.exp(rng.uniform(-_SPREAD, _SPREAD)) for _ in strategies]
        yield Attempt(varied, strategies, allowance)


def within(allowance: float, advance: Slice) -> Slice:
    """Slices that raise Spent at the same node, however the work is cut up."""

    def limited(table: Table, quota: int, most_work: int) -> int:
        nonlocal allowance
        if allowance <= 0:
            raise Spent
        outcome = advance(table, quota, int(min(most_work, allowance)))
        allowance -= int(table.tally["work"])
        return outcome

    return limited
