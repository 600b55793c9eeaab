"""Everywhere one box can be pushed or pulled while the others stand still.

With the box on a cell, the player can walk between two of its sides unless that cell cuts them
apart. One depth-first search finds the cuts of a position. It serves for every box, since lifting
a box only joins whatever touches it.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Array, Record, record_type
from ..runtime.jit import kernel
from .cells import WALL, Cell
from .position import Position

_NEVER, _NO_BOX = (1 << 15) - 1, -1

_CUT = record_type(
    order=np.int16,  # of the search's visits, from 1
    low=np.int16,  # the least order that its subtree touches
    size=np.int16,  # of the subtree
    smallest=np.uint16,  # cell in the subtree
    parent=np.uint16,
    region=np.uint16,  # named after its smallest cell, which is the root; 0 if blocked
    exits=np.int8,  # the free sides of a free cell, as bits
    seen=np.int8,  # the sides that the moving box has had the player on
    divides=np.int8,  # above 0 if a box here may part its sides
)
_STOP = record_type(
    cell=np.uint32,
    previous=np.int32,
    length=np.int32,
    sides=np.int8,  # that the player can walk to, as bits
    side=np.int8,  # where the player stands
    parts=np.int8,  # the regions that touch the box
    player=np.int32,  # the name of their region
    room=np.int32,  # and its size
)
_LIFTED = record_type(
    box=np.int64,
    root=np.int64,  # the name of the region that lifting it leaves
    size=np.int64,
)


class Routes(NamedTuple):
    cuts: Array
    """[cell]"""
    stops: Array
    """The starts, then each place the box can reach, nearest first."""
    lifted: Record


def new_routes(cells: int) -> Routes:
    return Routes(np.empty(cells, _CUT), np.empty(4 * cells, _STOP), np.zeros(1, _LIFTED)[0])


@kernel
def find_cuts(step: Array, blocked: Array, cuts: Array) -> int:
    """Analyse the free cells, and count their regions."""
    for cell in range(len(cuts)):
        cut = cuts[cell]
        cut.order = _NEVER if blocked[cell] else 0
        cut.region = cut.parent = cut.exits = cut.seen = cut.divides = 0
    regions = visits = 0
    for root in range(1, len(cuts)):
        if not cuts[root].order:
            regions += 1
            visits = _visit_region(step, cuts, root, visits)
    return regions


@kernel
def _visit_region(step: Array, cuts: Array, root: Cell, visits: int) -> int:
    cell, child = WALL, root
    while child or cell:
        if child:
            visits += 1
            new = cuts[child]
            new.order = new.low = visits
            new.parent, new.size, new.smallest, new.region = cell, 1, child, root
            cell = child
        here, child, exits = cuts[cell], WALL, 0
        low = here.low
        for side in range(4):
            order = cuts[step[cell, side]].order
            child = step[cell, side] if order == 0 else child
            low = min(low, order)
            exits |= int(order != _NEVER) << side
        if not child:
            here.low, here.exits, cell = low, exits, here.parent
            above = cuts[cell]
            above.divides |= low >= above.order
            above.low = min(above.low, low)
            above.size += here.size
            above.smallest = min(above.smallest, here.smallest)
    return visits


@kernel
def map_regions(step: Array, position: Position, cuts: Array) -> int:
    """`find_cuts` for the position, which also gets its `region` and `size`."""
    regions = find_cuts(step, position.blocked, cuts)
    for cell in range(len(cuts)):
        position.region[cell], position.size[cell] = cuts[cell].region, cuts[cell].size
    return regions


@kernel
def set_start(routes: Routes, index: int, cell: Cell) -> None:
    """For `explore`: a box on a free cell, with the player on whichever side they like."""
    stop = routes.stops[index]
    stop.cell, stop.sides, stop.previous, stop.length = cell, routes.cuts[cell].exits, -1, 0
    routes.lifted.box = _NO_BOX


@kernel
def explore(step: Array, routes: Routes, starts: int, allowed: Array, pulls: bool) -> int:
    """Move the box from the first `starts` stops over `allowed` cells. Counts all the stops."""
    cuts, stops, lifted = routes
    for index in range(starts):
        cuts[stops[index].cell].seen = stops[index].sides
    head, count = 0, starts
    while head < count:
        here = stops[head]
        for side in range(4):
            cell = step[here.cell, side if pulls else side ^ 1]
            cut = cuts[cell]
            # The player is on that side, has room, and has not yet been there behind the box.
            if (here.sides & cut.exits & ~cut.seen) >> side & allowed[cell]:
                stop = stops[count]
                stop.cell, stop.side, stop.previous = cell, side, head
                stop.length, stop.sides, stop.parts = here.length + 1, cut.exits, 1
                stop.player, stop.room = lifted.root, lifted.size - 1
                if cut.divides:
                    _divide(step, cuts, lifted.box, stop)
                cut.seen |= stop.sides
                count += 1
        head += 1
    for index in range(count):
        cuts[stops[index].cell].seen = 0
    return count


@kernel
def explore_box(
    step: Array, routes: Routes, box: Cell, player: Cell, allowed: Array, pulls: bool
) -> int:
    """`explore` for one of the boxes that `find_cuts` saw.

    `player` names the player's region; with WALL they begin on whichever side they like.
    """
    cuts, start, lifted = routes.cuts, routes.stops[0], routes.lifted
    start.cell, start.previous, start.length = box, -1, 0
    lifted.box, lifted.root, lifted.size = box, box, 1
    _toggle(step, cuts, box)
    _stand_on_origin(step, cuts, start, player)
    for side in range(4):
        if _is_first_of_region(step, cuts, box, side):
            region = cuts[step[box, side]].region
            lifted.root, lifted.size = min(lifted.root, region), lifted.size + cuts[region].size
    count = explore(step, routes, 1, allowed, pulls)
    _toggle(step, cuts, box)
    return count


@kernel
def _toggle(step: Array, cuts: Array, box: Cell) -> None:
    """Lift the box, or put it back."""
    cuts[box].divides ^= 2
    for side in range(4):
        neighbour = cuts[step[box, side]]
        free = neighbour.region != 0
        cuts[box].exits ^= free << side
        neighbour.exits ^= free << (side ^ 1)
        neighbour.divides ^= 2 * free


@kernel
def _is_first_of_region(step: Array, cuts: Array, box: Cell, side: int) -> bool:
    region = cuts[step[box, side]].region
    first = region != 0
    for earlier in range(side):
        first &= cuts[step[box, earlier]].region != region
    return first


@kernel
def _stand_on_origin(step: Array, cuts: Array, stop: Record, player: Cell) -> None:
    stop.sides, stop.parts, stop.player, stop.room = 0, 0, player, cuts[player].size
    for side in range(4):
        region = cuts[step[stop.cell, side]].region
        stop.sides |= (region != 0 and (region == player or player == WALL)) << side
        stop.parts += _is_first_of_region(step, cuts, stop.cell, side)


@kernel
def _divide(step: Array, cuts: Array, box: Cell, stop: Record) -> None:
    """Correct a stop that was taken to cut nothing off.

    Its cell parts its own region into some subtrees and the rest. Those that touch the lifted
    box are joined through it; each other one is cut off.
    """
    cell, here, side = stop.cell, cuts[stop.cell], stop.side
    if cell == box:
        _stand_on_origin(step, cuts, stop, cuts[step[cell, side]].region)
        return
    joined, name, size, whole = here.exits, box, stop.room, cuts[here.region]
    rest = _sides_within(step, cuts, cell, whole)
    links = 0 if box == _NO_BOX else _sides_within(step, cuts, box, whole)
    for other in range(4 * (box != _NO_BOX)):
        region = cuts[step[box, other]].region
        links &= ~(int(step[box, other] == cell) << other)
        name = min(name, region) if region and region != here.region else name
    rest_size = whole.size - 1
    for part in range(5):
        # The four neighbours may each head a subtree; then comes the rest.
        if part < 4:
            head = cuts[step[cell, part]]
            if head.parent != cell or head.low < here.order:
                continue
            sides, cells = _sides_within(step, cuts, cell, head), np.int64(head.size)
            touching = links and links & _sides_within(step, cuts, box, head)
        else:
            head, sides, cells, touching = whole, rest, rest_size, links
        rest, rest_size, links = rest & ~sides, rest_size - cells, links & ~touching
        if touching:
            name = min(name, head.smallest)
        elif sides:
            joined, size = joined & ~sides, size - cells
            stop.parts += 1
            if sides >> side & 1:
                stop.sides, stop.player, stop.room = sides, head.smallest, cells
    if joined >> side & 1:
        stop.sides, stop.player, stop.room = joined, name, size


@kernel
def _sides_within(step: Array, cuts: Array, cell: Cell, head: Record) -> int:
    """The sides of the cell that lie in the subtree of `head`, as bits."""
    sides = 0
    for side in range(4):
        place = cuts[step[cell, side]].order - head.order
        sides |= int((place >= 0) & (place < head.size)) << side
    return sides
