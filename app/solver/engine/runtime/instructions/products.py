"""Vectors times matrices, in whole numbers, which give the same result on every processor.

AVX2 multiplies and adds pairs of shorts at twice the speed of floats, and pairs of bytes at four
times. Its instructions are called by name, because LLVM doesn't find them itself.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils

from ..arrays import Array
from .intrinsics import operation
from .vectors import (
    LANES,
    VECTOR,
    WHOLE_NUMBERS,
    clipped,
    has_rows_of,
    pick,
    row_address,
    vector_type,
)

LEAST_SHORT, MOST_SHORT = -(1 << 15), (1 << 15) - 1
_BYTE, _SHORT, _INT = map(ir.IntType, (8, 16, 32))
_PAIRS, _BYTES = ir.VectorType(_SHORT, 2 * LANES), ir.VectorType(_BYTE, LANES)
_REGISTER_BITS = 256


def grouped(matrix: Array) -> Array:
    """[input, LANES] of shorts or bytes as `product` reads it: 32 bits of inputs side by side."""
    group = 4 // matrix.itemsize
    return matrix.reshape(-1, group, LANES).transpose(0, 2, 1).reshape(-1, group * LANES)


def _product_in_python(inputs: Any, row: int, matrix: Any) -> Array:
    weights = matrix.array.reshape(len(matrix), LANES, -1).astype(np.int64)
    terms = weights * inputs.array[row:].reshape(-1, 1, weights.shape[2])[: len(matrix)]
    if matrix.array.dtype == np.int16:
        return terms.sum((0, 2)).astype(np.int32).astype(np.float32)
    pairs = terms.reshape(len(matrix), LANES, 2, 2).sum(3).clip(LEAST_SHORT, MOST_SHORT)
    sums = pairs.cumsum(0)
    if sums.min() < LEAST_SHORT or sums.max() > MOST_SHORT:
        for index in range(1, len(pairs)):
            sums[index] = (sums[index - 1] + pairs[index]).clip(LEAST_SHORT, MOST_SHORT)
    return sums[-1].sum(1).astype(np.float32)


@operation(_product_in_python)
def product(_: Any, inputs: Any, row: Any, matrix: Any) -> Any:
    """The inputs from this row on, as many as the `grouped` matrix takes, times that matrix.

    Either both are shorts, whose sums wrap round at 32 bits; or unsigned bytes meet signed ones,
    and each result has two halves that stop at the limits of a short.
    """
    of_bytes = has_rows_of(inputs, types.uint8) and has_rows_of(matrix, types.int8)
    if not (of_bytes or (has_rows_of(inputs, types.int16) and has_rows_of(matrix, types.int16))):
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = row_address(context, builder, inputs, *arguments[:2])
        first = builder.bitcast(first, _INT.as_pointer())
        weights = context.make_array(matrix)(context, builder, arguments[2])
        kind = ir.VectorType(_BYTE, 4 * LANES) if of_bytes else _PAIRS
        rows = builder.bitcast(weights.data, kind.as_pointer())
        total = cgutils.alloca_once_value(builder, (_PAIRS if of_bytes else WHOLE_NUMBERS)(None))
        with cgutils.for_range(builder, builder.extract_value(weights.shape, 0)) as loop:
            group = builder.load(builder.gep(first, [loop.index]), align=1)
            groups = builder.insert_element(WHOLE_NUMBERS(None), group, _INT(0))
            groups = builder.bitcast(pick(builder, groups, [0] * LANES), kind)
            factors = builder.load(builder.gep(rows, [loop.index]), align=1)
            operands = builder.load(total), _add_pairs(context, builder, groups, factors)
            add = _calling("llvm.sadd.sat.v64i16") if of_bytes else ir.IRBuilder.add
            builder.store(add(builder, *operands), total)
        sums = builder.load(total)
        if of_bytes:
            sums = _add_pairs(context, builder, sums, _PAIRS([1] * 2 * LANES))
        return builder.sitofp(sums, VECTOR)

    return vector_type(inputs, types.int64, matrix), generate


def _calling(name: str, result: Any = None) -> Callable[..., Any]:
    def call(builder: Any, left: Any, right: Any) -> Any:
        kind = ir.FunctionType(result or left.type, [left.type, right.type])
        function = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(function, [left, right])

    return call


def _has_avx2(context: Any) -> bool:
    return "+avx2" in context.codegen().magic_tuple()[2].split(",")


def _add_pairs(context: Any, builder: Any, left: Any, right: Any) -> Any:
    """Multiply lane by lane, and add neighbouring products in lanes of twice the width."""
    count, bits = left.type.count, left.type.element.width
    wider = ir.IntType(2 * bits)
    if not _has_avx2(context):
        wide, widen = ir.VectorType(_INT, count), builder.zext if bits == 8 else builder.sext
        terms = builder.mul(widen(left, wide), builder.sext(right, wide))
        sums = builder.add(*(pick(builder, terms, range(half, count, 2)) for half in (0, 1)))
        if bits == 8:
            sums = clipped(builder, sums, LEAST_SHORT, MOST_SHORT)
        return builder.trunc(sums, ir.VectorType(wider, count // 2))
    size, name = _REGISTER_BITS // bits, "pmadd.ub.sw" if bits == 8 else "pmadd.wd"
    instruction = _calling(f"llvm.x86.avx2.{name}", ir.VectorType(wider, size // 2))
    parts = [
        instruction(builder, pick(builder, left, lanes), pick(builder, right, lanes))
        for lanes in (range(first, first + size) for first in range(0, count, size))
    ]
    while len(parts) > 1:
        lanes = range(2 * parts[0].type.count)
        joined = ir.VectorType(_INT, len(lanes))(list(lanes))
        parts = [
            builder.shuffle_vector(*two, joined)
            for two in zip(parts[::2], parts[1::2], strict=True)
        ]
    return parts[0]


def _gather_in_python(source: Any, rows: Any, target: Any, first: int, stride: int) -> None:
    own, up, down, left, right = source.array[list(rows)].astype(np.int64)
    upright, across = (up + down + 1) // 2, (left + right + 1) // 2
    results = own, np.minimum(upright + across, 255), abs(upright - across)
    target.array[first : first + 3 * stride : stride] = results


@operation(_gather_in_python)
def gather_cross(_: Any, source: Any, rows: Any, target: Any, first: Any, stride: Any) -> Any:
    """From five rows of bytes, a centre and two opposite pairs, write three rows.

    They are the centre, and the sum and the unsigned difference of the two pairs' means.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        own, *around = (
            builder.load(row_address(context, builder, source, arguments[0], row), align=1)
            for row in cgutils.unpack_tuple(builder, arguments[1])
        )
        ones = ir.VectorType(_SHORT, LANES)([1] * LANES)
        means = []
        for pair in (around[:2], around[2:]):
            total = builder.add(*(builder.zext(each, ones.type) for each in pair))
            means.append(builder.trunc(builder.lshr(builder.add(total, ones), ones), _BYTES))
        add, subtract = _calling("llvm.uadd.sat.v32i8"), _calling("llvm.usub.sat.v32i8")
        contrast = builder.or_(subtract(builder, *means), subtract(builder, *means[::-1]))
        row = arguments[3]
        for result in (own, add(builder, *means), contrast):
            builder.store(result, row_address(context, builder, target, arguments[2], row), align=1)
            row = builder.add(row, arguments[4])

    if has_rows_of(source, types.uint8) and has_rows_of(target, types.uint8):
        cross = types.UniTuple(types.int64, 5)
        return types.none(source, cross, target, types.int64, types.int64), generate
    return None
