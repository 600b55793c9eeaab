"""Keeps a guided search to a number of pushes, for a shorter solution than a known one.

It only guides: a search with a limit that finds nothing has proved nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from ..board.cells import Board, Cell
from ..board.matching import UNKNOWN, Matching
from ..runtime.arrays import Array, Record, copy, record_type
from ..runtime.jit import kernel

NO_LIMIT = 1 << 30
SITE = record_type(
    potential=np.int32,  # a move wastes the pushes by which it does not lower this
    group=np.int32,  # of the box that starts here; 0 for none
    # Scratch, for the node being expanded:
    now=np.int32,  # where the box that was here has got to
    wasted=np.int32,  # by the box that is here
    its_group=np.int32,
)


class Penalty(NamedTuple):
    """The pushes that groups of the start's boxes are known to waste."""

    sites: Array
    due: Array
    """[group]"""
    bound: int
    """On the pushes of a solution, with all that is due."""


class PushLimit(NamedTuple):
    most: int
    price: float
    """Of each push by which a move raises the bound, against 1 for a nat."""
    penalty: Penalty
    origins: Array
    """The cells of the boxes at the root."""
    left: Array
    """[group]: scratch, what is still due."""


def no_penalty(board: Board) -> Penalty:
    return Penalty(np.zeros(len(board.step), SITE), np.zeros(1, np.int64), 0)


def new_push_limit(origin: Array, most: int, price: float, penalty: Penalty) -> PushLimit:
    return PushLimit(most, float(price), penalty, origin.nonzero()[0][1:], penalty.due.copy())


@kernel
def price_pushes(
    limit: PushLimit,
    matching: Matching,
    boxes: Array,
    nodes: Array,
    index: int,
    moves: Array,
    analysis: Record,
) -> None:
    """Charge each move for what it adds to the bound, and price out those over the limit.

    The analysis's `bound` and the moves' `gain` then count the penalty too.
    """
    if analysis.bound == UNKNOWN:
        return
    sites, made = limit.penalty.sites, nodes[index].pushes
    by_matching = made + analysis.bound
    by_penalty = limit.penalty.bound + _excess(limit, boxes, nodes, index)
    before = max(by_matching, by_penalty)
    analysis.bound = before - made
    for number in range(analysis.count):
        move = moves[number]
        source, target = sites[move.box], sites[move.target]
        nearer = _potential(matching, move.box) - _potential(matching, move.target)
        waste = move.pushes + target.potential - source.potential
        excess = max(waste - max(limit.left[source.its_group], 0), 0)
        after = max(by_matching + move.pushes - nearer, by_penalty + excess, before)
        move.gain = move.pushes - (after - before)
        move.cost += limit.price * (after - before) if after <= limit.most else math.inf


@kernel
def _potential(matching: Matching, cell: Cell) -> int:
    """By the matching's present prices, so a box may change to an equally good target for free."""
    least = 1 << 60
    for target in range(len(matching.targets)):
        least = min(least, matching.distance[target, cell] - matching.targets[target].price)
    return least


@kernel
def _excess(limit: PushLimit, boxes: Array, nodes: Array, index: int) -> int:
    """What the node's path has wasted beyond the penalty. Sets `left` and the boxes' groups."""
    sites, left = limit.penalty.sites, limit.left
    for box in boxes:
        sites[box].now, sites[box].wasted = box, 0
    while nodes[index].parent:
        node, index = nodes[index], nodes[index].parent
        source, target = sites[node.box], sites[node.target]
        source.now = target.now
        pushes = node.pushes - nodes[index].pushes
        sites[source.now].wasted += pushes + target.potential - source.potential
    copy(limit.penalty.due, left)
    for origin in limit.origins:
        box = sites[sites[origin].now]
        box.its_group = sites[origin].group
        left[box.its_group] -= box.wasted
    excess = 0
    for group in range(len(left)):
        excess += max(-left[group], 0)
    return excess
