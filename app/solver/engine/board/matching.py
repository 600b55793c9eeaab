"""Push distances, dead cells, and the cheapest assignment of boxes to targets."""

from typing import NamedTuple

import numpy as np

from ...search.monitor import Monitor
from ..runtime.arrays import Array, Record, fill, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.slices import chunks
from .cells import Board, Cell
from .routes import Routes, explore, find_cuts, set_start

FAR = 0xFFFF
IMPOSSIBLE, UNKNOWN = -1, -2
_INFINITE = 1 << 60

_TARGET = record_type(
    price=np.int64, slack=np.int64, cell=np.int32, owner=np.int32, via=np.int32, done=np.bool_
)


class Matching(NamedTuple):
    """Each owner's target is its cheapest by distance minus price. Kept from node to node."""

    distance: Array
    """[target, cell]: the fewest pushes, or pulls, on an empty board; else FAR."""
    live: Array
    """[cell]: 1 if a box there can reach some target."""
    targets: Array
    assigned: Array
    """[cell]: the target of the box there, if that target's owner agrees."""


class Potential(NamedTuple):
    """The matching's dual. A position takes at least its boxes' `of_cell`, less `of_goal`.

    So the pushes by which some boxes exceed their own share can be found for those boxes alone.
    """

    of_cell: Array
    """[cell]: the least, over the targets, of the pushes to one plus that target's price."""
    of_goal: int
    """The sum of the prices."""


def potential_of(matching: Matching) -> Potential:
    """Tight for the position that was matched last."""
    prices = -matching.targets["price"]
    prices -= prices.min()
    of_cell = np.full(len(matching.live), FAR, np.int64)
    for distance, price in zip(matching.distance, prices, strict=True):
        np.minimum(of_cell, distance.astype(np.int64) + price, out=of_cell)
    return Potential(of_cell, int(prices.sum()))


def matching_bytes(board: Board) -> int:
    return 2 * len(board.step) * board.box_count


def new_matching(
    board: Board, end: Array, pulls: bool, routes: Routes, monitor: Monitor
) -> Matching:
    """For a search whose boxes must finish as in the position `end`."""
    cells = len(end)
    targets = np.zeros(board.box_count, _TARGET)
    targets["cell"] = end.nonzero()[0][1:]
    distance = np.full((board.box_count, cells), FAR, np.uint16)
    matching = Matching(distance, np.zeros(cells, np.uint8), targets, np.zeros(cells, np.int32))
    empty, floor = np.zeros(cells, np.uint8), np.ones(cells, np.uint8)
    empty[0] = 1
    for part in chunks(board.box_count, 8 * cells, monitor):
        _measure(board.step, empty, floor, routes, matching, pulls, part.start, part.stop)
    return matching


@in_place
def _measure(
    step: Array,
    empty: Array,
    floor: Array,
    routes: Routes,
    matching: Matching,
    pulls: bool,
    first: int,
    last: int,
) -> None:
    find_cuts(step, empty, routes.cuts)
    for target in range(first, last):
        set_start(routes, 0, matching.targets[target].cell)
        for index in range(explore(step, routes, 1, floor, not pulls) - 1, -1, -1):
            stop = routes.stops[index]
            matching.distance[target, stop.cell] = min(stop.length, FAR - 1)
            matching.live[stop.cell] = 1


@in_place
def match(matching: Matching, blocked: Array, boxes: Array, tally: Record, most_work: int) -> int:
    """The least total distance, IMPOSSIBLE, or UNKNOWN once `tally.work` passes `most_work`."""
    distance, _, targets, assigned = matching
    for target in range(len(targets)):
        if not blocked[targets[target].owner]:
            targets[target].owner = 0
    for index in range(len(targets)):
        if targets[assigned[boxes[index]]].owner != boxes[index]:
            if tally.work > most_work:
                return UNKNOWN
            if not _augment(distance, targets, assigned, boxes[index], tally):
                return IMPOSSIBLE
    total = 0
    for target in range(len(targets)):
        total += distance[target, targets[target].owner]
    return total


@kernel
def _augment(distance: Array, targets: Array, assigned: Array, box: Cell, tally: Record) -> bool:
    """The Hungarian method's step: assign one more box along a shortest alternating path."""
    for target in range(len(targets)):
        targets[target].slack, targets[target].done = _INFINITE, False
    cell, base, last = box, 0, -1
    while cell:
        tally.work += len(targets) // 4 + 1
        nearest, least = -1, 2 * _INFINITE
        for target in range(len(targets)):
            entry = targets[target]
            if not entry.done:
                slack = base + distance[target, cell] - entry.price
                if distance[target, cell] != FAR and slack < entry.slack:
                    entry.slack, entry.via = slack, last
                # Among equals an unowned target ends the path at once.
                rank = 2 * entry.slack + (entry.owner != 0)
                if rank < least:
                    nearest, least = target, rank
        if nearest < 0:
            return False
        entry, last = targets[nearest], nearest
        entry.done, cell = True, entry.owner
        base = entry.slack - distance[last, cell] + entry.price
    reached = targets[last].slack
    for target in range(len(targets)):
        if targets[target].done:
            targets[target].price += targets[target].slack - reached
    while last >= 0:
        via = targets[last].via
        targets[last].owner = targets[via].owner if via >= 0 else box
        assigned[targets[last].owner] = last
        last = via
    return True


@kernel
def forget(matching: Matching) -> None:
    """Make the next `match` start from nothing, so that it breaks ties the same way every time."""
    for target in range(len(matching.targets)):
        matching.targets[target].owner = matching.targets[target].price = 0
    fill(matching.assigned, 0)
