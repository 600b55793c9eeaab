"""Many priority queues over one array of nodes, at no cost for an empty queue.

A node may be in one heap of each `layer`; its links for that layer are in the node itself.
"""

from typing import Any

import numpy as np

from ..runtime.arrays import Array
from ..runtime.jit import kernel


def skew_heap_fields(layers: int) -> dict[str, Any]:
    return {
        "priority": (np.float32, (layers,)),
        "left": (np.int32, (layers,)),
        "right": (np.int32, (layers,)),
    }


@kernel
def put(tops: Array, nodes: Array, layer: int, heap: int, index: int, priority: float) -> None:
    """`tops` is [layer, heap]: the node of least priority, or 0."""
    node = nodes[index]
    node.priority[layer] = priority
    node.left[layer] = node.right[layer] = 0
    tops[layer, heap] = _merge(nodes, layer, index, tops[layer, heap])


@kernel
def take(tops: Array, nodes: Array, layer: int, heap: int) -> int:
    index = tops[layer, heap]
    tops[layer, heap] = _merge(nodes, layer, nodes[index].left[layer], nodes[index].right[layer])
    return index


@kernel
def next_heap(tops: Array, layer: int, after: int, count: int) -> int:
    """Of the first `count` heaps, the next one down from `after` that has a node, or -1.

    It goes round, so `after=0` finds the highest.
    """
    heap = after
    for _ in range(count):
        heap = heap - 1 if heap else count - 1
        if tops[layer, heap]:
            return heap
    return -1


@kernel
def _merge(nodes: Array, layer: int, first: int, second: int) -> int:
    top = tail = 0
    while first and second:
        if nodes[second].priority[layer] < nodes[first].priority[layer]:
            first, second = second, first
        if tail:
            nodes[tail].left[layer] = first
        top, tail = top or first, first
        first = nodes[tail].right[layer]
        nodes[tail].right[layer] = nodes[tail].left[layer]
    if tail:
        nodes[tail].left[layer] = first or second
    return top or first or second
