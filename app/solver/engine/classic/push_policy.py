"""The probability of each move: a tiny network over its features, in integer arithmetic."""

import functools
import json
import math
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba.core import cgutils, types
from numba.extending import intrinsic

from app.paths import asset
from app.solver.engine.classic.moves import FEATURES, ONE
from app.solver.engine.runtime.arrays import Array
from app.solver.engine.runtime.jit import kernel

WEIGHTS_FILE = asset("policies", "push_policy.json")
HIDDEN = 16
WEIGHT_ONE = 256


@functools.cache
def load_weights() -> Array:
    """[pushes or pulls, row, feature]: a row for each hidden unit, a linear term, the outputs."""
    return np.array(json.loads(WEIGHTS_FILE.read_text("utf-8"))["weights"], np.int16)


@intrinsic
def _dot(typing: Any, left: Any, left_row: Any, right: Any, right_row: Any) -> Any:
    """The dot product of two rows of int16. Numba does not vectorise a loop this short."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        narrow, wide = (ir.VectorType(ir.IntType(bits), FEATURES) for bits in (16, 32))
        rows = []
        for at in (0, 2):
            data = context.make_array(signature.args[at])(context, builder, arguments[at]).data
            start = builder.gep(data, [builder.mul(arguments[at + 1], ir.IntType(64)(FEATURES))])
            row = builder.load(builder.bitcast(start, narrow.as_pointer()), align=2)
            rows.append(builder.sext(row, wide))
        kind, name = ir.FunctionType(wide.element, [wide]), f"llvm.vector.reduce.add.v{FEATURES}i32"
        add_up = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(add_up, [builder.mul(*rows)])

    return types.int32(left, types.int64, right, types.int64), generate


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
