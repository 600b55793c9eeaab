"""The fringe of `uniform` and each A*: a heap by priority, then by age.

It never holds more entries than there are nodes, so it lives in two fields of the node array.
"""

import numpy as np

from ..runtime.arrays import Array, Record
from ..runtime.instructions.intrinsics import prefetch
from ..runtime.jit import kernel

HEAP_FIELDS = {"heap_priority": np.float64, "heap_node": np.int32}


@kernel
def heap_first(heap: Array) -> int:
    """The node with the least priority; of equals, the oldest."""
    return heap[0].heap_node


@kernel
def heap_push(heap: Array, tally: Record, priority: float, node: int) -> None:
    _sift_up(heap, tally.fringe, priority, node)
    tally.fringe += 1


@kernel
def heap_drop(heap: Array, tally: Record) -> None:
    """Remove the first entry. Its hole sinks to a leaf, and the last entry rises from there."""
    tally.fringe -= 1
    size, hole = tally.fringe, 0
    while 2 * hole + 1 < size:
        # A large heap is far beyond the cache, and each level would wait for memory in turn.
        for ahead in range(8 * hole + 7, 8 * hole + 15):
            prefetch(heap, ahead)
        left, right = 2 * hole + 1, min(2 * hole + 2, size - 1)
        right_is_first = _precedes(heap[right].heap_priority, heap[right].heap_node, heap[left])
        child = right if right_is_first else left
        _put(heap[hole], heap[child].heap_priority, heap[child].heap_node)
        hole = child
    _sift_up(heap, hole, heap[size].heap_priority, heap[size].heap_node)


@kernel
def _sift_up(heap: Array, hole: int, priority: float, node: int) -> None:
    """Put an entry in the hole, or as far above it as it belongs."""
    while hole:
        parent = (hole - 1) // 2
        if not _precedes(priority, node, heap[parent]):
            break
        _put(heap[hole], heap[parent].heap_priority, heap[parent].heap_node)
        hole = parent
    _put(heap[hole], priority, node)


@kernel
def _precedes(priority: float, node: int, entry: Record) -> bool:
    if priority == entry.heap_priority:
        return node < entry.heap_node
    return priority < entry.heap_priority


@kernel
def _put(entry: Record, priority: float, node: int) -> None:
    entry.heap_priority, entry.heap_node = priority, node
