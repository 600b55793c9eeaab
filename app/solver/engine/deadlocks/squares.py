"""A box off its goal in a blocked 2×2 square can never move."""

from ..board.cells import Cell
from ..runtime.arrays import Array
from ..runtime.jit import kernel


@kernel
def closes_square(step: Array, blocked: Array, goal: Array, cell: Cell) -> bool:
    """Would a box pushed to `cell` complete a blocked 2×2 square with a box off its goal?"""
    for vertical in range(2):
        for horizontal in range(2, 4):
            first, second = step[cell, vertical], step[cell, horizontal]
            corner = step[first, horizontal] | step[second, vertical]
            if blocked[first] & blocked[second] & blocked[corner] and not (
                goal[cell] & goal[first] & goal[second] & goal[corner]
            ):
                return True
    return False
