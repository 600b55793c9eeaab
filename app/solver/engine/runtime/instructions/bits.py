"""Sets of the squares of a 16×16 grid, each in one register. They take &, |, ^ and ~.

In plain Python a set is an int, with bit 16 × row + column for each square.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from ..arrays import Array, aligned_zeros
from .intrinsics import operation

SIDE = 16
NO_SQUARE = SIDE * SIDE
Bits = Any

_ROWS, _WHOLE = ir.VectorType(ir.IntType(SIDE), SIDE), ir.IntType(NO_SQUARE)
_ALL = (1 << NO_SQUARE) - 1
_FIRST_COLUMN = _ALL // ((1 << SIDE) - 1)


class _BitsType(types.Type):
    def __init__(self) -> None:
        super().__init__("Bits")


@register_model(_BitsType)
class _BitsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _ROWS)


_bits_type = _BitsType()


def new_sets(count: int) -> Array:
    """[set, row] of empty sets, for `load_set`."""
    return aligned_zeros((count, SIDE), np.uint16)


def _define(symbol: Any, count: int, instruction: Any) -> None:
    @type_callable(symbol)
    def typed(_: Any) -> Any:
        def unary(left: Any) -> Any:
            return _bits_type if left == _bits_type else None

        def binary(left: Any, right: Any) -> Any:
            return unary(left) and unary(right)

        return unary if count == 1 else binary

    @lower_builtin(symbol, *[_BitsType] * count)
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return instruction(builder, *arguments)


_define(operator.and_, 2, ir.IRBuilder.and_)
_define(operator.or_, 2, ir.IRBuilder.or_)
_define(operator.xor, 2, ir.IRBuilder.xor)
_define(operator.invert, 1, ir.IRBuilder.not_)


@operation(lambda sets, index: int.from_bytes(sets.array[index].astype("<u2").tobytes(), "little"))
def load_set(_: Any, sets: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(sets)(context, builder, arguments[0]).data
        first = builder.bitcast(data, _ROWS.as_pointer())
        return builder.load(builder.gep(first, [arguments[1]]), align=1)

    return _bits_type(sets, types.int64), generate


def _shifted_in_python(bits: int, direction: int) -> int:
    bits &= _ALL
    left, right = (bits & ~_FIRST_COLUMN) >> 1, bits << 1 & ~_FIRST_COLUMN
    return (bits >> SIDE, bits << SIDE, left, right)[direction] & _ALL


@operation(_shifted_in_python)
def shifted(_: Any, bits: Any, direction: Any) -> Any:
    """Every square moved one step up, down, left or right. What leaves the grid is lost."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows, way = arguments
        places, ones = ir.VectorType(cgutils.int32_t, SIDE), _ROWS([1] * SIDE)
        result = builder.shl(rows, ones)
        others = (
            builder.shuffle_vector(rows, _ROWS(None), places([*range(1, SIDE + 1)])),
            builder.shuffle_vector(rows, _ROWS(None), places([SIDE, *range(SIDE - 1)])),
            builder.lshr(rows, ones),
        )
        for number, other in enumerate(others):
            result = builder.select(builder.icmp_signed("==", way, way.type(number)), other, result)
        return result

    return _bits_type(_bits_type, types.int64), generate


@operation(lambda bits: not bits & _ALL)
def is_empty(_: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.icmp_unsigned("==", builder.bitcast(arguments[0], _WHOLE), _WHOLE(0))

    return types.boolean(_bits_type), generate


@operation(lambda bits: (bits & -bits).bit_length() - 1 if bits else NO_SQUARE)
def first_square(_: Any, bits: Any) -> Any:
    """16 × row + column of the first in reading order, or NO_SQUARE."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        place = builder.cttz(builder.bitcast(arguments[0], _WHOLE), cgutils.false_bit)
        return builder.trunc(place, ir.IntType(64))

    return types.int64(_bits_type), generate
