"""Everywhere one box can be pushed or pulled while the others stand still.

With the box on a cell, the player can walk between two of its sides exactly when both edges lie
in one biconnected block of the free cells. One depth-first search finds the blocks for every cell.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Array, record_type
from ..runtime.jit import kernel
from .cells import Cell

ALL_SIDES = 15
_NEVER = 1 << 30

_CUT = record_type(
    order=np.uint32,
    low=np.uint32,
    parent=np.uint32,
    size=np.uint32,  # of the subtree
    smallest=np.uint32,  # cell in the subtree
    block=np.uint32,  # of the edge to the parent, named after its first cell
    seen=np.uint32,  # sides, as bits
    visited=np.uint32,  # indexed by order, not by cell
)
_STOP = record_type(
    cell=np.uint32,
    sides=np.uint8,  # that the player can walk to, as bits
    side=np.uint8,  # where the player stands
    previous=np.int32,
    length=np.int32,
)


class Routes(NamedTuple):
    cuts: Array
    """[cell]"""
    stops: Array
    """The starts, then each place the box can reach, nearest first."""


def new_routes(cells: int) -> Routes:
    return Routes(np.empty(cells, _CUT), np.empty(4 * cells, _STOP))


@kernel
def find_cuts(step: Array, blocked: Array, root: Cell, cuts: Array) -> int:
    """Analyse the region of `root`, without the moving box. Returns the region's size."""
    for cell in range(len(cuts)):
        cuts[cell].order = _NEVER if blocked[cell] else 0
        cuts[cell].block = cuts[cell].seen = 0
    count, cell, child = 0, 0, root
    while child or cell:
        if child:
            cuts[count].visited = child
            count += 1
            new = cuts[child]
            new.order = new.low = count
            new.parent, new.size, new.smallest = cell, 1, child
            cell = child
        child, low = 0, cuts[cell].low
        for direction in range(4):
            order = cuts[step[cell, direction]].order
            child = step[cell, direction] if order == 0 else child
            low = min(low, order)
        if not child:
            here = cuts[cell]
            here.low, cell = low, here.parent
            above = cuts[cell]
            above.low = min(above.low, low)
            above.size += here.size
            above.smallest = min(above.smallest, here.smallest)
    for index in range(1, count):
        here = cuts[cuts[index].visited]
        above = cuts[here.parent]
        here.block = cuts[index].visited if here.low >= above.order else above.block
    return count


@kernel
def block_at(step: Array, cuts: Array, cell: Cell, side: int) -> int:
    """The block of the edge on this side of the cell; 0 if the side is blocked."""
    here, there = cuts[cell], cuts[step[cell, side]]
    return there.block if there.order > here.order else here.block


@kernel
def player_region(
    step: Array, cuts: Array, root: Cell, cell: Cell, side: int
) -> tuple[int, Cell, int]:
    """With the box on `cell`: how many regions touch it, and the name and size of that on `side`.

    The name is the region's smallest cell, provided that `root` was the smallest of all.
    """
    parts, outside = int(cell != root), cuts[root].size - 1
    for direction in range(4):
        child = step[cell, direction]
        if cuts[child].block == child and child and cuts[child].parent == cell:
            parts += 1
            outside -= cuts[child].size
    head = cuts[block_at(step, cuts, cell, side)]
    if head.block and head.parent == cell:
        return parts, head.smallest, head.size
    return parts, root, outside


@kernel
def set_start(stops: Array, index: int, cell: Cell, sides: int) -> None:
    stop = stops[index]
    stop.cell, stop.sides, stop.side, stop.previous, stop.length = cell, sides, 0, -1, 0


@kernel
def explore(step: Array, routes: Routes, starts: int, allowed: Array, pulls: bool) -> int:
    """Move the box from the first `starts` stops over `allowed` cells. Counts all the stops."""
    cuts, stops = routes
    for index in range(starts):
        cuts[stops[index].cell].seen = stops[index].sides
    head, count = 0, starts
    while head < count:
        here = stops[head]
        for side in range(4):
            cell = step[here.cell, side if pulls else side ^ 1]
            # The player is on that side, and the box has not yet been there with them behind it.
            untried = here.sides & ~cuts[cell].seen
            if not untried >> side & allowed[cell]:
                continue
            block = block_at(step, cuts, cell, side)
            if cuts[cell].order == _NEVER or not block:
                continue
            sides = 0
            for other in range(4):
                sides |= (block_at(step, cuts, cell, other) == block) << other
            cuts[cell].seen |= sides
            stop = stops[count]
            stop.cell, stop.sides, stop.side = cell, sides, side
            stop.previous, stop.length = head, here.length + 1
            count += 1
        head += 1
    for index in range(count):
        cuts[stops[index].cell].seen = 0
    return count


@kernel
def explore_box(
    step: Array,
    blocked: Array,
    region: Array,
    box: Cell,
    player: Cell,
    allowed: Array,
    pulls: bool,
    routes: Routes,
) -> tuple[int, Cell]:
    """Lift the box off `blocked` and explore from it. Returns the stops' count and the root.

    `player` names the player's region.
    """
    root, sides = box, 0
    for side in range(4):
        label = region[step[box, side]]
        if label == player:
            sides |= 1 << side
        if label:
            root = min(root, label)
    blocked[box] = 0
    find_cuts(step, blocked, root, routes.cuts)
    set_start(routes.stops, 0, box, sides)
    return explore(step, routes, 1, allowed, pulls), root
