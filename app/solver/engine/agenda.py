"""The fringe of `classic`: a queue for each cell of a feature space, served in turn."""

import numpy as np

from app.solver.engine.board import Array, Record
from app.solver.engine.jit import kernel

AGENDA_FIELDS = {"priority": np.float32, "left": np.int32, "right": np.int32, "rank": np.int32}
_REGION_RANKS = 12


def new_agenda(box_count: int) -> Array:
    """[rank]: the top of a skew heap. The last entry is the rank served last."""
    return np.zeros((box_count + 1) * _REGION_RANKS + 1, np.int32)


@kernel
def rank_of(packed: int, regions: int) -> int:
    """Higher with more boxes packed, and then with fewer regions."""
    return packed * _REGION_RANKS + max(0, _REGION_RANKS - regions)


@kernel
def _merge(nodes: Array, first: int, second: int) -> int:
    top = tail = 0
    while first and second:
        if nodes[second].priority < nodes[first].priority:
            first, second = second, first
        if tail:
            nodes[tail].left = first
        top, tail = top or first, first
        first = nodes[tail].right
        nodes[tail].right = nodes[tail].left
    if tail:
        nodes[tail].left = first or second
    return top or first or second


@kernel
def enqueue(agenda: Array, nodes: Array, index: int, tally: Record) -> None:
    node = nodes[index]
    node.left = node.right = 0
    agenda[node.rank] = _merge(nodes, index, agenda[node.rank])
    tally.fringe += 1


@kernel
def dequeue(agenda: Array, nodes: Array, tally: Record) -> int:
    """The best node of the next rank that has one, or 0."""
    ranks = len(agenda) - 1
    rank = agenda[ranks]
    for _ in range(ranks):
        rank = rank + 1 if rank + 1 < ranks else 0
        index = agenda[rank]
        if index:
            agenda[rank] = _merge(nodes, nodes[index].left, nodes[index].right)
            agenda[ranks] = rank
            tally.fringe -= 1
            return index
    return 0
