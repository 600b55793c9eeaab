"""The order in which to fill the targets, found by peeling the finished position in rounds.

Each round takes off the boxes that can be moved back, past the rest, to a starting cell of their
own. The targets of the last round are filled first. This only guides the search; it cuts nothing.
"""

from typing import NamedTuple

import numpy as np

from ...search.monitor import Monitor
from ..board.cells import WALL, Cell
from ..board.matching import Matching
from ..board.routes import Routes, explore_box, find_cuts
from ..runtime.arrays import Array, Record, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.slices import SLICE_WORK, check_clock

_PEELING = record_type(
    next=np.int64,  # target
    round=np.int64,
    peeled=np.int64,  # in this round
    widest=np.int64,  # the most stops of a box that found no starting cell
    enough=np.int64,  # after a round that peeled nothing, so many stops will do instead
)


class Packing(NamedTuple):
    round: Array
    """[cell]: a target's round, from 1; 0 elsewhere."""
    served: Array
    """[cell]: the first round that a box there could serve, or 0."""
    total: Array
    """[round]: its targets."""
    missing: Array
    """[round]: its targets that are empty in the position being expanded."""


def new_packing(
    step: Array,
    origin: Array,
    end: Array,
    pulls: bool,
    matching: Matching,
    routes: Routes,
    monitor: Monitor,
) -> Packing:
    cells = len(step)
    packing = Packing(*np.zeros((4, cells + 1), np.int32))
    peeling, blocked, spare = np.zeros(1, _PEELING)[0], end.copy(), origin.copy()
    while not (rounds := _peel(step, blocked, spare, pulls, matching, routes, packing, peeling)):
        check_clock(monitor)
    return Packing(
        packing.round, packing.served, packing.total[: rounds + 1], packing.missing[: rounds + 1]
    )


@in_place
def _peel(
    step: Array,
    blocked: Array,
    spare: Array,
    pulls: bool,
    matching: Matching,
    routes: Routes,
    packing: Packing,
    peeling: Record,
) -> int:
    """One slice. Returns the number of rounds when it has finished, else 0."""
    targets, work = matching.targets, 0
    while work < SLICE_WORK:
        work += 1
        number = peeling.round + 1
        if peeling.next < len(targets):
            if not peeling.next:
                find_cuts(step, blocked, routes.cuts)
                work += 2 * len(step)
            cell = targets[peeling.next].cell
            peeling.next += 1
            if blocked[cell]:
                count = explore_box(step, routes, cell, WALL, matching.live, not pulls)
                work += 10 + 3 * count
                _try_target(cell, routes.stops, count, spare, packing, peeling)
            continue
        finished = not peeling.peeled and peeling.widest < 2
        for target in range(len(targets)):
            cell = targets[target].cell
            if blocked[cell] and (finished or packing.round[cell]):
                blocked[cell], packing.round[cell] = 0, number
                packing.total[number] += 1
        if finished:
            return number
        peeling.enough = 0 if peeling.peeled else max(2, peeling.widest // 2)
        peeling.round += peeling.peeled > 0
        peeling.next = peeling.peeled = peeling.widest = 0
    return 0


@kernel
def _try_target(
    cell: Cell, stops: Array, count: int, spare: Array, packing: Packing, peeling: Record
) -> None:
    # The farthest starting cell, since the boxes packed last tend to come from far away.
    chosen = 0 if spare[cell] else count - 1
    while chosen >= 0 and not spare[stops[chosen].cell]:
        chosen -= 1
    if count < 2 or (chosen < 0 and not 0 < peeling.enough <= count):
        peeling.widest = max(peeling.widest, count)
        return
    if chosen >= 0:
        spare[stops[chosen].cell] = 0
    packing.round[cell] = peeling.round + 1
    peeling.peeled += 1
    for index in range(count):
        if not packing.served[stops[index].cell]:
            packing.served[stops[index].cell] = peeling.round + 1


@kernel
def count_missing(packing: Packing, boxes: Array) -> None:
    for number in range(len(packing.total)):
        packing.missing[number] = packing.total[number]
    for index in range(len(boxes)):
        packing.missing[packing.round[boxes[index]]] -= 1


@kernel
def progress(total: Array, missing: Array, emptied: int, filled: int) -> tuple[int, int]:
    """Boxes packed in order, and the round under way, after a move between these two rounds."""
    packed = 0
    for number in range(len(total) - 1, 0, -1):
        empty = missing[number] + (number == emptied) - (number == filled)
        packed += total[number] - empty
        if empty:
            return packed, number
    return packed, 0
