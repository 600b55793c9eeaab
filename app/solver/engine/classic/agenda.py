"""The fringe of `classic`. Every node waits in one queue of each of a few strategies.

A strategy may split its queue by rank, a cell in the space of two features: boxes in place, and
regions. Strategies take turns, and so do the ranks of each, so a dead end that looks like
progress only ever takes its share of the time.
"""

import math
from typing import NamedTuple

import numpy as np

from app.solver.engine.board.cells import WALL, Board
from app.solver.engine.runtime.arrays import Array, Record, record_type
from app.solver.engine.runtime.jit import kernel

_UNRANKED, _PACKED, _ON_TARGETS = range(3)
STRATEGIES = np.array(
    [(_UNRANKED, 1.0, 0.0, 1.0), (_PACKED, 0.5, 0.0, 1.0), (_ON_TARGETS, 0.1, 1.5, 0.5)],
    record_type(
        ranking=np.int64,
        distance=np.float64,  # the weight of a push still to make, against -log probability
        novelty=np.float64,  # the weight of `_familiarity`
        kept=np.float64,  # the share of a path's cost that remains when its rank rises
    ),
)
_COUNT = len(STRATEGIES)
AGENDA_FIELDS = {
    "cost": (np.float32, _COUNT),
    "priority": (np.float32, _COUNT),
    "rank": (np.int32, _COUNT),
    "left": (np.int32, _COUNT),
    "right": (np.int32, _COUNT),
    "stale": (np.uint8, _COUNT),  # expanded for another strategy since it was queued here
}
_REGION_RANKS = 12
_MOST_COUNTERS = 1 << 18


class Agenda(NamedTuple):
    strategies: Array
    tops: Array
    """[strategy, rank]: the top of a skew heap."""
    turns: Array
    """[strategy]: the rank served last; then the strategy served last."""
    seen: Array
    """[rank, cell]: how many nodes had a box there, and at the wall how many there were."""


def new_agenda(board: Board, strategies: Array) -> Agenda:
    ranks, cells = (board.box_count + 1) * _REGION_RANKS, len(board.step)
    return Agenda(
        strategies,
        np.zeros((_COUNT, ranks), np.int32),
        np.zeros(_COUNT + 1, np.int64),
        np.zeros((min(ranks, _MOST_COUNTERS // cells), cells), np.int32),
    )


@kernel
def admit(
    agenda: Agenda, nodes: Array, index: int, move: Record, on_targets: int, blocked: Array
) -> None:
    """Queue a new node, made by `move`, for every strategy. `blocked` is its position."""
    node = nodes[index]
    parent = nodes[node.parent]
    for number in range(_COUNT):
        strategy = agenda.strategies[number]
        placed = move.packed if strategy.ranking == _PACKED else on_targets
        rank = placed * _REGION_RANKS + max(0, _REGION_RANKS - move.regions)
        rank *= strategy.ranking != _UNRANKED
        cost = parent.cost[number] + move.cost
        # A setback keeps the best rank on its path, so that the search there may go round about.
        node.cost[number] = cost * strategy.kept if rank > parent.rank[number] else cost
        node.rank[number] = max(rank, parent.rank[number])
        enqueue(agenda, nodes, index, number, blocked)


@kernel
def enqueue(agenda: Agenda, nodes: Array, index: int, number: int, blocked: Array) -> None:
    """Queue a node for one strategy, at the price of its next move."""
    node, strategy = nodes[index], agenda.strategies[number]
    rank = node.rank[number]
    priority = node.cost[number] + node.next_cost + strategy.distance * node.estimate
    if strategy.novelty:
        priority += strategy.novelty * _familiarity(agenda.seen, rank % len(agenda.seen), blocked)
    node.priority[number], node.stale[number] = priority, False
    node.left[number] = node.right[number] = 0
    agenda.tops[number, rank] = _merge(nodes, number, index, agenda.tops[number, rank])


@kernel
def dequeue(agenda: Agenda, nodes: Array) -> tuple[int, int]:
    """The best node of the next strategy's next rank, or 0; and that strategy."""
    tops, turns = agenda.tops, agenda.turns
    number = turns[_COUNT]
    turns[_COUNT] = (number + 1) % _COUNT
    rank, ranks = turns[number], tops.shape[1]
    if agenda.strategies[number].ranking == _UNRANKED:
        ranks = 1
    for _ in range(ranks):
        rank = rank + 1 if rank + 1 < ranks else 0
        index = tops[number, rank]
        if index:
            node = nodes[index]
            tops[number, rank] = _merge(nodes, number, node.left[number], node.right[number])
            turns[number] = rank
            return index, number
    return 0, number


@kernel
def _merge(nodes: Array, number: int, first: int, second: int) -> int:
    top = tail = 0
    while first and second:
        if nodes[second].priority[number] < nodes[first].priority[number]:
            first, second = second, first
        if tail:
            nodes[tail].left[number] = first
        top, tail = top or first, first
        first = nodes[tail].right[number]
        nodes[tail].right[number] = nodes[tail].left[number]
    if tail:
        nodes[tail].left[number] = first or second
    return top or first or second


@kernel
def _familiarity(seen: Array, row: int, blocked: Array) -> float:
    """Count this layout. The log of how often its rarest box or gap has been seen in its rank."""
    seen[row, WALL] += 1
    rarest = total = seen[row, WALL]
    for cell in range(1, len(blocked)):
        seen[row, cell] += blocked[cell]
        rarest = min(rarest, seen[row, cell] if blocked[cell] else total - seen[row, cell])
    return math.log(rarest)
