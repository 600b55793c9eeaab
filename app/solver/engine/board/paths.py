"""From nodes back to the moves that made them."""

import numpy as np

from .cells import Cell
from .table import Table, stored_player

PATH_FIELDS = {
    "parent": np.int32,
    "depth": np.int32,
    "box": np.uint16,  # moved from here
    "target": np.uint16,
    "pulls": np.bool_,
}

Move = tuple[Cell, Cell, Cell]
"""Pushes of one box: its cell, its target, and the name of the player's region afterwards."""


def moves_of(table: Table, index: int) -> list[Move]:
    """From the root to a node that pushes made; from the node to the root if pulls made it."""
    moves = []
    parent, box, target, pulls = (
        table.nodes[name].item for name in ("parent", "box", "target", "pulls")
    )
    while above := parent(index):
        if pulls(index):
            moves.append((target(index), box(index), stored_player(table, above)))
        else:
            moves.append((box(index), target(index), stored_player(table, index)))
        index = above
    return moves if pulls(index) else moves[::-1]


def joined_moves(table: Table, node: int, other: int) -> list[Move]:
    """The moves through one position, of which pushes made one node and pulls the other."""
    ahead, behind = sorted((node, other), key=table.nodes["pulls"].item)
    return moves_of(table, ahead) + moves_of(table, behind)
