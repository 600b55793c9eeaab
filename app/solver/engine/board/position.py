"""The position being expanded, and the single moves that it allows."""

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Array
from ..runtime.jit import kernel
from .cells import Board, Cell


class Position(NamedTuple):
    """The position being expanded, and room to think about it."""

    blocked: Array
    boxes: Array
    region: Array
    """[cell]: the smallest cell of its region, or 0 where blocked."""
    size: Array
    """[region]"""
    allowed: Array
    """[cell]: 1 where a box may still be moved to."""
    movable: Array
    """The boxes whose moves must be tried."""
    fixed: Array
    """[cell]: 1 under a box that can never move."""
    blamed: Array
    """[cell]: once a rule has proved the position lost, 1 at its evidence."""
    marks: Array
    """Scratch, like the two below: whoever uses one says what it holds."""
    queue: Array
    pending: Array


def new_position(board: Board) -> Position:
    cells = len(board.step)
    blocked, allowed, fixed, blamed = np.empty((4, cells), np.uint8)
    region, size, marks, queue, pending = np.empty((5, cells), np.uint32)
    boxes, movable = np.empty((2, board.box_count), np.uint32)
    return Position(
        blocked, boxes, region, size, allowed, movable, fixed, blamed, marks, queue, pending
    )


@kernel
def can_move(
    step: Array, blocked: Array, allowed: Array, box: Cell, side: int, pulls: bool
) -> bool:
    """Is there room for a player on this side of the box to push or pull it?"""
    cell = step[box, side if pulls else side ^ 1]
    return allowed[cell] > blocked[cell] | blocked[step[cell, side]] & pulls


@kernel
def is_movable(
    step: Array, position: Position, allowed: Array, box: Cell, player: Cell, pulls: bool
) -> bool:
    """Can the player, in the region of that name, move the box?"""
    movable = False
    for side in range(4):
        reached = position.region[step[box, side]] == player
        movable |= reached & can_move(step, position.blocked, allowed, box, side, pulls)
    return movable
