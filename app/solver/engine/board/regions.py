"""The regions of free cells that the boxes leave."""

from ..runtime.arrays import Array, fill
from ..runtime.jit import kernel
from .cells import Cell


@kernel
def flood(step: Array, blocked: Array, seed: Cell, label: int, region: Array, queue: Array) -> int:
    """Label the unlabelled free cells joined to `seed`, list them in `queue`, and count them."""
    region[seed] = label
    queue[0] = seed
    head, tail = 0, 1
    while head < tail:
        cell = queue[head]
        head += 1
        # Without branches, which the processor could not predict; `queue` has a spare place.
        for direction in range(4):
            neighbour = step[cell, direction]
            fresh = (blocked[neighbour] | region[neighbour]) == 0
            queue[tail] = neighbour
            region[neighbour] |= label * fresh
            tail += fresh
    return tail


@kernel
def label_regions(step: Array, blocked: Array, region: Array, size: Array, queue: Array) -> int:
    """Name each region of free cells after its smallest cell, and count the regions."""
    fill(region, 0)
    count = 0
    for cell in range(1, len(blocked)):
        if (blocked[cell] | region[cell]) == 0:
            size[cell] = flood(step, blocked, cell, cell, region, queue)
            count += 1
    return count
