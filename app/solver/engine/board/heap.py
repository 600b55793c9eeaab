"""The fringe of `uniform` and `optimal`: a heap by priority, then by age.

It never holds more entries than there are nodes, so it lives in two fields of the node array.
"""

import numpy as np

from app.solver.engine.runtime.arrays import Array, Record
from app.solver.engine.runtime.jit import kernel

HEAP_FIELDS = {"heap_priority": np.float64, "heap_node": np.int32}


@kernel
def _before(priority: float, node: int, entry: Record) -> bool:
    tied = priority == entry.heap_priority
    return (priority < entry.heap_priority) | (tied & (node < entry.heap_node))


@kernel
def _place(heap: Array, index: int, priority: float, node: int) -> None:
    """Put an entry in the hole at `index`, or as far above it as it belongs."""
    while index and _before(priority, node, heap[(index - 1) >> 1]):
        above = heap[(index - 1) >> 1]
        heap[index].heap_priority, heap[index].heap_node = above.heap_priority, above.heap_node
        index = (index - 1) >> 1
    heap[index].heap_priority, heap[index].heap_node = priority, node


@kernel
def heap_push(heap: Array, tally: Record, priority: float, node: int) -> None:
    _place(heap, tally.fringe, priority, node)
    tally.fringe += 1


@kernel
def heap_drop(heap: Array, tally: Record) -> None:
    """Remove the first entry."""
    tally.fringe -= 1
    size, hole = tally.fringe, 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        other = heap[min(child + 1, size - 1)]
        child += _before(other.heap_priority, other.heap_node, heap[child])
        heap[hole].heap_priority = heap[child].heap_priority
        heap[hole].heap_node = heap[child].heap_node
        hole = child
    _place(heap, hole, heap[size].heap_priority, heap[size].heap_node)
