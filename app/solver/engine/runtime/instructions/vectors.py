"""Vectors of 32 floats that stay in the processor's registers.

Numba's own loops would keep their sums in memory. Every operation here rounds in one fixed order,
so results are the same on every processor.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import models, register_model

from ..arrays import Array, aligned_zeros
from ..interpreter import Float32
from .intrinsics import operation

LANES = 32
Vector = Any

VECTOR = ir.VectorType(ir.FloatType(), LANES)
_INDEX = ir.IntType(32)
WHOLE_NUMBERS = ir.VectorType(_INDEX, LANES)
_KINDS = (types.float32, types.int16, types.uint8)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("Vector")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, VECTOR)


vector_type = _VectorType()


def new_vectors(rows: int, kind: Any = np.float32) -> Array:
    """[rows, LANES] of zeros: floats, or shorts or unsigned bytes to save room."""
    return aligned_zeros((rows, LANES), kind)


def row_address(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    start = builder.gep(data, [builder.mul(row, ir.IntType(64)(LANES))])
    lanes = ir.VectorType(context.get_value_type(kind.dtype), LANES)
    return builder.bitcast(start, lanes.as_pointer())


def has_rows_of(array: Any, *kinds: Any) -> bool:
    return array.dtype in kinds and (array.ndim, array.layout) == (2, "C")


def clipped(builder: Any, numbers: Any, least: int, most: int) -> Any:
    for beyond, bound in (("<", least), (">", most)):
        limit = numbers.type([bound] * numbers.type.count)
        numbers = builder.select(builder.icmp_signed(beyond, numbers, limit), limit, numbers)
    return numbers


def pick(builder: Any, vector: Any, lanes: Any) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INDEX, len(lanes))(list(lanes)))


@operation(lambda view, row: view.array[row].astype(np.float32))
def load(_: Any, array: Any, row: Any) -> Any:
    """A row of an array from `new_vectors`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = builder.load(row_address(context, builder, array, *arguments), align=1)
        if array.dtype == types.float32:
            return lanes
        widen = builder.sext if array.dtype.signed else builder.zext
        return builder.sitofp(widen(lanes, WHOLE_NUMBERS), VECTOR)

    return (vector_type(array, types.int64), generate) if has_rows_of(array, *_KINDS) else None


def _store_in_python(view: Any, row: int, vector: Array) -> None:
    if view.array.dtype != np.float32:
        vector = np.clip(vector, np.iinfo(view.array.dtype).min, np.iinfo(view.array.dtype).max)
    view.array[row] = vector


@operation(_store_in_python)
def store(_: Any, array: Any, row: Any, vector: Any) -> Any:
    """As whole numbers, the lanes are cut toward zero, and clipped if they are within ±2³¹."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, lanes = row_address(context, builder, array, *arguments[:2]), arguments[2]
        if array.dtype != types.float32:
            whole = builder.fptosi(lanes, WHOLE_NUMBERS)
            whole = clipped(builder, whole, array.dtype.minval, array.dtype.maxval)
            lanes = builder.trunc(whole, ir.VectorType(ir.IntType(array.dtype.bitwidth), LANES))
        builder.store(lanes, address, align=1)

    if has_rows_of(array, *_KINDS):
        return types.none(array, types.int64, vector_type), generate
    return None


@operation(lambda number: np.full(LANES, number, np.float32))
def spread(_: Any, number: Any) -> Any:
    """The number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(VECTOR(None), arguments[0], _INDEX(0))
        return pick(builder, first, [0] * LANES)

    return vector_type(types.float32), generate


def _total_in_python(vector: Array) -> float:
    while half := len(vector) // 2:
        vector = vector[:half] + vector[half:]
    return Float32(vector[0])


@operation(_total_in_python)
def total(_: Any, vector: Any) -> Any:
    """The sum of the lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, half = arguments[0], LANES // 2
        while half:
            low, high = range(half), range(half, 2 * half)
            sums = builder.fadd(pick(builder, sums, low), pick(builder, sums, high))
            half //= 2
        return builder.extract_element(sums, _INDEX(0))

    return types.float32(vector_type), generate


def _lane_by_lane(in_python: Any, instruction: Callable[[Any, Any, Any], Any]) -> Any:
    def typed(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return instruction(builder, *arguments)

        return vector_type(vector_type, vector_type), generate

    return operation(in_python)(typed)


add = _lane_by_lane(np.add, ir.IRBuilder.fadd)
subtract = _lane_by_lane(np.subtract, ir.IRBuilder.fsub)
multiply = _lane_by_lane(np.multiply, ir.IRBuilder.fmul)
maximum = _lane_by_lane(
    np.maximum,
    lambda builder, left, right: builder.select(
        builder.fcmp_ordered(">", left, right), left, right
    ),
)
if_positive = _lane_by_lane(
    lambda test, value: np.where(test > 0, value, np.float32(0)),
    lambda builder, test, value: builder.select(
        builder.fcmp_ordered(">", test, VECTOR(None)), value, VECTOR(None)
    ),
)
"""The second where the first is above zero, and zero elsewhere."""
minimum = _lane_by_lane(
    np.minimum,
    lambda builder, left, right: builder.select(
        builder.fcmp_ordered("<", left, right), left, right
    ),
)
