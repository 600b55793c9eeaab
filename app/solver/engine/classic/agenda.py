"""The fringe of `classic`. Every node waits in each of a few queues, which take turns.

A queue may be split by rank, a cell in the space of two features: a kind of progress, and regions.
Ranks take turns too, so a dead end that looks like progress only ever takes its share of the time.
"""

import math
from typing import NamedTuple

import numpy as np

from ..board.cells import WALL, Board
from ..board.skew_heap import next_heap, put, skew_heap_fields, take
from ..runtime.arrays import Array, Record, record_type
from ..runtime.jit import kernel

DIRECT, PACKING, PLANNING, EXPLORING = range(QUEUES := 4)
"""The first is ranked by depth, so that it dives again and again, each time by other nodes.
The others' progress is boxes packed in order, stages of the plan, and boxes on targets.
"""

QUEUE = record_type(
    # What a node pays, against 1 for each nat by which its path's moves fall short of the best:
    pushes=np.float64,  # for each push still to make
    waste=np.float64,  # for each push, made or still to make
    moves=np.float64,  # for each move that the network expects
    doubt=np.float64,
    freedom=np.float64,
    novelty=np.float64,  # for its `_familiarity`
    kept=np.float64,  # the share of a path's cost that remains when its rank rises
    greed=np.int64,  # of so many turns, one goes to the highest rank; 0 for none
    share=np.int64,  # of the turns
    ranks=np.int64,
    turn=np.int64,
    rank=np.int64,  # the last that was served in rotation
    credit=np.int64,
)
AGENDA_FIELDS = {
    **skew_heap_fields(QUEUES),
    "cost": (np.float32, QUEUES),
    "rank": (np.int32, QUEUES),
    "stale": (np.uint8, QUEUES),  # expanded for another queue since it was put in this one
    "next_cost": np.float32,  # of the likeliest move that is not yet a node; 0 until expanded
    "least": np.float32,  # the cost of its likeliest new move, when first expanded
    "pushes": np.int32,  # on its path
    # Estimates, which are its parent's until it is expanded:
    "pushes_left": np.int32,
    "moves_left": np.float32,
    "doubt": np.float32,
    "freedom": np.float32,  # the log of the number of its moves
}
MOST_STRANDED = 8
_REGION_RANKS, _DEPTH_RANKS = 12, 256
_MOST_COUNTERS = 1 << 18


class Agenda(NamedTuple):
    queues: Array
    tops: Array
    """[queue, rank]: the top of a heap."""
    progress: Array
    """[queue]: that of the node to admit."""
    seen: Array
    """[rank, cell]: how many nodes had a box there, and at the wall how many there were."""


def new_agenda(board: Board, stages: int, queues: Array) -> Agenda:
    queues, cells = queues.copy(), len(board.step)
    by_boxes = (board.box_count + 1) * _REGION_RANKS
    by_stages = (stages + MOST_STRANDED + 1) * _REGION_RANKS
    queues["ranks"] = _DEPTH_RANKS, by_boxes, by_stages, by_boxes
    return Agenda(
        queues,
        np.zeros((QUEUES, max(_DEPTH_RANKS, by_boxes, by_stages)), np.int32),
        np.zeros(QUEUES, np.int64),
        np.zeros((min(by_boxes, _MOST_COUNTERS // cells), cells), np.int32),
    )


@kernel
def admit(agenda: Agenda, nodes: Array, index: int, move: Record, blocked: Array) -> None:
    """Put a new node, made by `move`, in every queue. `blocked` is its position."""
    node = nodes[index]
    parent = nodes[node.parent]
    for queue in range(QUEUES):
        cost = parent.cost[queue] + move.cost - parent.least
        if queue == DIRECT:
            node.rank[queue] = -node.depth % _DEPTH_RANKS
        else:
            rank = agenda.progress[queue] * _REGION_RANKS + max(0, _REGION_RANKS - move.regions)
            if rank > parent.rank[queue]:
                cost *= agenda.queues[queue].kept
            # A setback keeps the best rank on its path, so that the search may go round about.
            node.rank[queue] = max(rank, parent.rank[queue])
        node.cost[queue] = cost
        if agenda.queues[queue].share:
            enqueue(agenda, nodes, index, queue, blocked)


@kernel
def enqueue(agenda: Agenda, nodes: Array, index: int, queue: int, blocked: Array) -> None:
    """Put a node in one queue, at the price of its next move."""
    node, price = nodes[index], agenda.queues[queue]
    rank = node.rank[queue]
    priority = node.cost[queue] + node.next_cost + price.doubt * node.doubt
    priority += price.pushes * node.pushes_left + price.moves * node.moves_left
    priority += price.freedom * node.freedom + price.waste * (node.pushes + node.pushes_left)
    if price.novelty:
        priority += price.novelty * _familiarity(agenda.seen, rank % len(agenda.seen), blocked)
    node.stale[queue] = False
    put(agenda.tops, nodes, queue, rank, index, priority)


@kernel
def dequeue(agenda: Agenda, nodes: Array) -> tuple[int, int]:
    """The best node of the next queue's next rank, or 0 if there is none; and that queue."""
    # 1. The queue that is owed the most turns.
    chosen = shares = 0
    for queue in range(QUEUES):
        agenda.queues[queue].credit += agenda.queues[queue].share
        shares += agenda.queues[queue].share
        if agenda.queues[queue].credit > agenda.queues[chosen].credit:
            chosen = queue
    served = agenda.queues[chosen]
    served.credit -= shares
    served.turn += 1

    # 2. Its highest rank, or the next in rotation.
    if served.greed and served.turn % served.greed == 0:
        rank = next_heap(agenda.tops, chosen, 0, served.ranks)
    else:
        rank = served.rank = next_heap(agenda.tops, chosen, served.rank, served.ranks)
    return take(agenda.tops, nodes, chosen, rank) if rank >= 0 else 0, chosen


@kernel
def _familiarity(seen: Array, row: int, blocked: Array) -> float:
    """Count this layout. The log of how often its rarest box or gap has been seen in its rank."""
    seen[row, WALL] += 1
    rarest = total = seen[row, WALL]
    for cell in range(1, len(blocked)):
        seen[row, cell] += blocked[cell]
        rarest = min(rarest, seen[row, cell] if blocked[cell] else total - seen[row, cell])
    return math.log(rarest)
