"""A board whose floor fits 16×16, as bit sets."""

from typing import NamedTuple

import numpy as np

from ....levels.level import DOWN, LEFT, RIGHT, UP
from ..board.cells import Board
from ..runtime.arrays import Array
from ..runtime.instructions.bits import NO_SQUARE, SIDE, Bits, is_empty, new_sets, shifted
from ..runtime.jit import kernel

FLOOR, GOALS, LIVE = range(3)
"""Rows of `areas`. LIVE is where pushes may take a box; the row after it is for pulls."""


class Grid(NamedTuple):
    step: Array
    single: Array
    """[cell]: the set of it alone."""
    cell_at: Array
    """[square of the grid]; WALL at NO_SQUARE."""
    areas: Array


def fits_grid(board: Board) -> bool:
    return all(np.ptp(axis) < SIDE for axis in divmod(board.squares[1:], board.width))


def new_grid(board: Board, live: list[Array]) -> Grid:
    """`live` has the cells for pushes, and those for pulls."""
    rows, columns = (axis - axis.min() for axis in divmod(board.squares[1:], board.width))
    cells = np.arange(1, len(board.step))
    single, cell_at = new_sets(len(board.step)), np.zeros(NO_SQUARE + 1, np.uint32)
    single[cells, rows], cell_at[SIDE * rows + columns] = 1 << columns, cells
    areas = new_sets(LIVE + 2)
    for area, marked in zip(areas, (np.ones_like(board.goal), board.goal, *live), strict=True):
        area[:] = single[marked != 0].sum(0)
    return Grid(board.step, single, cell_at, areas)


@kernel
def flooded(region: Bits, free: Bits) -> Bits:
    while True:
        before = region
        # Two steps for each test, which the processor can't predict.
        for _ in range(2):
            region = (region | shifted(region, UP) | shifted(region, DOWN)) & free
            region = (region | shifted(region, LEFT) | shifted(region, RIGHT)) & free
        if is_empty(region ^ before):
            return region


@kernel
def has_blocked_square(free: Bits, astray: Bits) -> bool:
    """Is one of the boxes `astray` in a 2×2 square with no free cell?"""
    for vertical in (UP, DOWN):
        beside = shifted(free, vertical) | free
        if not is_empty(astray & ~(beside | shifted(beside, LEFT) & shifted(beside, RIGHT))):
            return True
    return False
