"""The inner loop of a matrix product whose rows lie anywhere. For compiled code only.

Unlike `vectors`, it fuses each multiply and add where it can, so results vary by processor.
"""

from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

TILE_ROWS, TILE_COLUMNS = 6, 16
"""The sums of such a tile fill twelve of AVX2's sixteen registers."""

_ROW = ir.VectorType(ir.FloatType(), TILE_COLUMNS)
_LANE = ir.IntType(32)


@intrinsic
def add_tile(
    _: Any,
    sums: Any,
    sum_rows: Any,
    left: Any,
    left_rows: Any,
    left_columns: Any,
    right: Any,
    right_rows: Any,
    row: Any,
    column: Any,
) -> Any:
    """sums[sum_rows[i] + j] += Σ_t left[left_rows[i] + left_columns[t]] × right[right_rows[t] + j]

    for the tile of i from `row` and j from `column`. Only rows may run out before the tile does.
    """
    numbers, offsets = types.float32[::1], types.int64[::1]
    arrays = (numbers, offsets, numbers, offsets, offsets, numbers, offsets)
    return types.none(*arrays, types.int64, types.int64), _generate


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    *arrays, row, column = arguments
    sums, sum_rows, left, left_rows, left_columns, right, right_rows = (
        context.make_array(kind)(context, builder, array)
        for kind, array in zip(signature.args, arrays, strict=False)
    )
    multiply_add = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(_ROW, [_ROW] * 3), f"llvm.fmuladd.v{TILE_COLUMNS}f32"
    )

    def item(start: Any, index: Any) -> Any:
        return builder.load(builder.gep(start, [index]))

    def tile_row(array: Any, rows: Any, index: Any) -> Any:
        start = builder.gep(builder.gep(array.data, [column]), [item(rows.data, index)])
        return builder.bitcast(start, _ROW.as_pointer())

    def spread(number: Any) -> Any:
        first = builder.insert_element(_ROW(None), number, _LANE(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_LANE, TILE_COLUMNS)(None))

    # Past the end the last row is repeated, which stores the same sums twice.
    last = builder.sub(sum_rows.nitems, row.type(1))
    rows = [builder.add(row, row.type(index)) for index in range(TILE_ROWS)]
    rows = [builder.select(builder.icmp_signed("<", each, last), each, last) for each in rows]
    targets = [tile_row(sums, sum_rows, each) for each in rows]
    totals = [cgutils.alloca_once_value(builder, builder.load(each, align=4)) for each in targets]
    starts = [builder.gep(left.data, [item(left_rows.data, each)]) for each in rows]
    with cgutils.for_range(builder, right_rows.nitems) as loop:
        factors = builder.load(tile_row(right, right_rows, loop.index), align=4)
        offset = item(left_columns.data, loop.index)
        for start, total in zip(starts, totals, strict=True):
            operands = [spread(item(start, offset)), factors, builder.load(total)]
            builder.store(builder.call(multiply_add, operands), total)
    for target, total in zip(targets, totals, strict=True):
        builder.store(builder.load(total), target, align=4)
