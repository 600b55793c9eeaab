"""Vectors times matrices, in 16-bit integers. For compiled code only.

Processors multiply and add pairs of those in one instruction, which doubles the speed of floats,
and whole numbers give the same result on all of them.
"""

from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from app.solver.engine.runtime.arrays import Array
from app.solver.engine.runtime.vectors import LANES, VECTOR, new_vectors, pick, vector_type

_INPUT_ONE, _WEIGHT_ONE = 128, 1024
_LEAST, _MOST = -(1 << 15), (1 << 15) - 1
_SHORT, _INT, _LONG = ir.IntType(16), ir.IntType(32), ir.IntType(64)
_SUMS, _PAIRS = ir.VectorType(_INT, LANES), ir.VectorType(_SHORT, 2 * LANES)


def new_inputs(rows: int) -> Array:
    """[rows, LANES], for `narrow` to fill."""
    return new_vectors((rows + 1) // 2).view(np.int16).reshape(-1, LANES)


def paired(matrix: Array) -> Array:
    """[input, LANES] of floats as `product` reads it: two inputs' weights side by side."""
    whole = np.rint(matrix * _WEIGHT_ONE).clip(_LEAST, _MOST).astype(np.int16)
    return whole.reshape(-1, 2, LANES).transpose(0, 2, 1).reshape(-1, 2 * LANES)


def _row(context: Any, builder: Any, kind: Any, arguments: Any) -> Any:
    data = context.make_array(kind)(context, builder, arguments[0]).data
    return builder.gep(data, [builder.mul(arguments[1], _LONG(LANES))])


def _holds_shorts(*arrays: Any) -> bool:
    return all((each.dtype, each.ndim, each.layout) == (types.int16, 2, "C") for each in arrays)


@intrinsic
def narrow(_: Any, inputs: Any, row: Any, vector: Any) -> Any:
    """Store the vector as a row of inputs. Numbers beyond ±256 are clipped."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        scaled = builder.fmul(arguments[2], VECTOR([float(_INPUT_ONE)] * LANES))
        whole = builder.fptosi(scaled, _SUMS)
        for beyond, limit in (("<", _SUMS([_LEAST] * LANES)), (">", _SUMS([_MOST] * LANES))):
            whole = builder.select(builder.icmp_signed(beyond, whole, limit), limit, whole)
        shorts = builder.trunc(whole, ir.VectorType(_SHORT, LANES))
        start = _row(context, builder, signature.args[0], arguments)
        builder.store(shorts, builder.bitcast(start, shorts.type.as_pointer()), align=2)

    if _holds_shorts(inputs):
        return types.none(inputs, types.int64, vector_type), generate
    return None


@intrinsic
def product(_: Any, inputs: Any, row: Any, matrix: Any) -> Any:
    """The inputs from this row on, as many as the `paired` matrix takes, times that matrix."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = _row(context, builder, signature.args[0], arguments)
        first = builder.bitcast(first, _INT.as_pointer())
        weights = context.make_array(signature.args[2])(context, builder, arguments[2])
        rows, wide = builder.bitcast(weights.data, _PAIRS.as_pointer()), ir.VectorType(_INT, 64)
        sums = cgutils.alloca_once_value(builder, _SUMS([0] * LANES))
        with cgutils.for_range(builder, builder.extract_value(weights.shape, 0)) as loop:
            pair = builder.load(builder.gep(first, [loop.index]), align=2)
            pairs = pick(builder, builder.insert_element(_SUMS(None), pair, _INT(0)), [0] * LANES)
            terms = builder.mul(
                builder.sext(builder.bitcast(pairs, _PAIRS), wide),
                builder.sext(builder.load(builder.gep(rows, [loop.index]), align=2), wide),
            )
            even, odd = (pick(builder, terms, range(half, 2 * LANES, 2)) for half in range(2))
            builder.store(builder.add(builder.load(sums), builder.add(even, odd)), sums)
        unit = VECTOR([1 / (_INPUT_ONE * _WEIGHT_ONE)] * LANES)
        return builder.fmul(builder.sitofp(builder.load(sums), VECTOR), unit)

    if _holds_shorts(inputs, matrix):
        return vector_type(inputs, types.int64, matrix), generate
    return None
