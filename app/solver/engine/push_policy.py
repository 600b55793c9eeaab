"""The probability of each move: a tiny network over its features, in integer arithmetic."""

import functools
import json
import math
from pathlib import Path

import numpy as np

from app.solver.engine.board import Array
from app.solver.engine.jit import kernel
from app.solver.engine.moves import FEATURES, ONE

WEIGHTS_FILE = Path(__file__).with_name("push_policy.json")
HIDDEN = 16
WEIGHT_ONE = 256


@functools.cache
def load_weights() -> Array:
    """[pushes or pulls, row, feature]: a row for each hidden unit, a linear term, the outputs."""
    return np.array(json.loads(WEIGHTS_FILE.read_text("utf-8"))["weights"], np.int16)


@kernel
def _dot(weights: Array, row: int, features: Array, move: int) -> int:
    total = np.int32(0)
    for feature in range(FEATURES):
        total = np.int32(total + weights[row, feature] * features[move, feature])
    return int(total)


@kernel
def set_costs(weights: Array, features: Array, moves: Array, count: int) -> None:
    """Each move's cost is -log of its probability."""
    best = -math.inf
    for move in range(count):
        score = WEIGHT_ONE * _dot(weights, HIDDEN, features, move)
        for unit in range(HIDDEN):
            score += max(0, _dot(weights, unit, features, move)) * weights[HIDDEN + 1, unit]
        moves[move].cost = score / (ONE * WEIGHT_ONE * WEIGHT_ONE)
        best = max(best, moves[move].cost)
    total = 0.0
    for move in range(count):
        total += math.exp(moves[move].cost - best)
    log_total = best + math.log(total)
    for move in range(count):
        moves[move].cost = log_total - moves[move].cost
