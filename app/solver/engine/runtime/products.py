"""Vectors times matrices, in 16-bit integers.

AVX2 multiplies and adds pairs of those in one instruction, at twice the speed of floats. Whole
numbers also give the same result on every processor.
"""

from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils

from .arrays import Array
from .intrinsics import operation
from .vectors import LANES, VECTOR, new_vectors, pick, vector_type

_INPUT_ONE, _WEIGHT_ONE = 128, 1024
_LEAST, _MOST = -(1 << 15), (1 << 15) - 1
MOST_WEIGHT = _MOST / _WEIGHT_ONE
_SHORT, _INT, _LONG = ir.IntType(16), ir.IntType(32), ir.IntType(64)
_SUMS, _PAIRS = ir.VectorType(_INT, LANES), ir.VectorType(_SHORT, 2 * LANES)
_TERMS = ir.VectorType(_INT, 2 * LANES)
_REGISTER = 16
"""Shorts."""


def new_inputs(rows: int) -> Array:
    """[rows, LANES], for `narrow` to fill."""
    return new_vectors((rows + 1) // 2).view(np.int16).reshape(-1, LANES)


def paired(matrix: Array) -> Array:
    """[input, LANES] of floats as `product` reads it: two inputs' weights side by side."""
    whole = np.rint(matrix * _WEIGHT_ONE).astype(np.int16)
    return whole.reshape(-1, 2, LANES).transpose(0, 2, 1).reshape(-1, 2 * LANES)


def _row(context: Any, builder: Any, kind: Any, arguments: Any) -> Any:
    data = context.make_array(kind)(context, builder, arguments[0]).data
    return builder.gep(data, [builder.mul(arguments[1], _LONG(LANES))])


def _holds_shorts(*arrays: Any) -> bool:
    return all((each.dtype, each.ndim, each.layout) == (types.int16, 2, "C") for each in arrays)


def _narrow_in_python(inputs: Any, row: int, vector: Array) -> None:
    inputs.array[row] = np.clip(vector * np.float32(_INPUT_ONE), _LEAST, _MOST)


def _product_in_python(inputs: Any, row: int, matrix: Any) -> Array:
    pairs = inputs.array[row:].reshape(-1, 1, 2)[: len(matrix)].astype(np.int32)
    sums = (pairs * matrix.array.reshape(-1, LANES, 2)).sum((0, 2), np.int32)
    return sums.astype(np.float32) / np.float32(_INPUT_ONE * _WEIGHT_ONE)


@operation(_narrow_in_python)
def narrow(_: Any, inputs: Any, row: Any, vector: Any) -> Any:
    """Store the vector as a row of inputs. Numbers from ±256 up to ±2²⁴ are clipped."""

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


@operation(_product_in_python)
def product(_: Any, inputs: Any, row: Any, matrix: Any) -> Any:
    """The inputs from this row on, as many as the `paired` matrix takes, times that matrix.

    A sum beyond ±16,384 wraps round, so the result is always finite.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = _row(context, builder, signature.args[0], arguments)
        first = builder.bitcast(first, _INT.as_pointer())
        weights = context.make_array(signature.args[2])(context, builder, arguments[2])
        rows = builder.bitcast(weights.data, _PAIRS.as_pointer())
        multiply, kind = (_in_pairs, _SUMS) if _has_avx2(context) else (_one_by_one, _TERMS)
        total = cgutils.alloca_once_value(builder, kind(None))
        with cgutils.for_range(builder, builder.extract_value(weights.shape, 0)) as loop:
            pair = builder.load(builder.gep(first, [loop.index]), align=2)
            pairs = pick(builder, builder.insert_element(_SUMS(None), pair, _INT(0)), [0] * LANES)
            factors = builder.load(builder.gep(rows, [loop.index]), align=2)
            terms = multiply(builder, builder.bitcast(pairs, _PAIRS), factors)
            builder.store(builder.add(builder.load(total), terms), total)
        sums = builder.load(total)
        if kind is _TERMS:
            sums = builder.add(*(pick(builder, sums, range(half, 2 * LANES, 2)) for half in (0, 1)))
        unit = VECTOR([1 / (_INPUT_ONE * _WEIGHT_ONE)] * LANES)
        return builder.fmul(builder.sitofp(sums, VECTOR), unit)

    if _holds_shorts(inputs, matrix):
        return vector_type(inputs, types.int64, matrix), generate
    return None


def _has_avx2(context: Any) -> bool:
    return "+avx2" in context.codegen().magic_tuple()[2].split(",")


def _one_by_one(builder: Any, left: Any, right: Any) -> Any:
    return builder.mul(builder.sext(left, _TERMS), builder.sext(right, _TERMS))


def _in_pairs(builder: Any, left: Any, right: Any) -> Any:
    """By name, because older versions of LLVM don't find the instruction themselves."""
    shorts, ints = ir.VectorType(_SHORT, _REGISTER), ir.VectorType(_INT, _REGISTER // 2)
    instruction = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(ints, [shorts, shorts]), "llvm.x86.avx2.pmadd.wd"
    )
    registers = (range(first, first + _REGISTER) for first in range(0, 2 * LANES, _REGISTER))
    parts = [
        builder.call(instruction, [pick(builder, left, lanes), pick(builder, right, lanes)])
        for lanes in registers
    ]
    while len(parts) > 1:
        count = 2 * parts[0].type.count
        joined = ir.VectorType(_INT, count)(list(range(count)))
        parts = [
            builder.shuffle_vector(*two, joined)
            for two in zip(parts[::2], parts[1::2], strict=True)
        ]
    return parts[0]
