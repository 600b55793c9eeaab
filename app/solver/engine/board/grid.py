"""A board whose floor fits 16×16, as bit sets."""

from typing import NamedTuple

import numpy as np

from ....levels.level import DOWN, LEFT, RIGHT, UP
from ..runtime.arrays import Array
from ..runtime.instructions.bits import NO_SQUARE, SIDE, Bits, is_empty, load_set, new_sets, shifted
from ..runtime.instructions.intrinsics import trailing_zeros, wrapped
from ..runtime.jit import in_place, kernel
from .cells import WALL, Board
from .table import box_bits

FLOOR, GOALS, LIVE = range(3)
"""Rows of `areas`. LIVE is where pushes may take a box; the row after it is for pulls."""
_AREAS = LIVE + 2


class Grid(NamedTuple):
    step: Array
    single: Array
    """[cell]: the set of it alone."""
    cell_at: Array
    """[square of the grid]; WALL at NO_SQUARE."""
    areas: Array
    marks: Array
    """[area, cell]: the same as 0 or 1."""


def fits_grid(board: Board) -> bool:
    return all(np.ptp(axis) < SIDE for axis in divmod(board.squares[1:], board.width))


def new_grid(board: Board, live: list[Array]) -> Grid:
    """`live` has the cells for pushes, and those for pulls."""
    grid = empty_grid(board)
    grid.marks[LIVE:] = live
    lay_out(board, grid)
    return grid


def empty_grid(board: Board) -> Grid:
    cells = len(board.step)
    sets, marks = new_sets(cells + _AREAS), np.zeros((_AREAS, cells), np.uint8)
    return Grid(board.step, sets[:cells], np.zeros(NO_SQUARE + 1, np.uint32), sets[cells:], marks)


@in_place
def lay_out(board: Board, grid: Grid) -> None:
    """Fill an empty grid, once its live cells are marked."""
    top, left = board.squares[1] // board.width, board.width
    for cell in range(1, len(board.step)):
        left = min(left, board.squares[cell] % board.width)
    for cell in range(1, len(board.step)):
        row, column = board.squares[cell] // board.width - top, board.squares[cell] % board.width
        grid.single[cell, row], grid.cell_at[SIDE * row + column - left] = 1 << column - left, cell
        grid.marks[FLOOR, cell], grid.marks[GOALS, cell] = 1, board.goal[cell]
        for area in range(_AREAS):
            grid.areas[area, row] |= grid.single[cell, row] * grid.marks[area, cell]


@kernel
def boxes_of(grid: Grid, keys: Array, row: int) -> Bits:
    boxes = load_set(grid.single, WALL)
    for word in range(keys.shape[1]):
        bits = box_bits(keys, row, word)
        while bits:
            boxes = boxes | load_set(grid.single, 64 * word + trailing_zeros(bits))
            bits &= wrapped(bits - 1)
    return boxes


@kernel
def with_neighbours(squares: Bits) -> Bits:
    upright = shifted(squares, UP) | shifted(squares, DOWN)
    return squares | upright | shifted(squares, LEFT) | shifted(squares, RIGHT)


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
