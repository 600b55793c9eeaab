"""A bound on moves: the exact moves that a few of the boxes would take alone, to any goals.

Nothing can be added for the other boxes, since pushing them also takes the player somewhere.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ...search.monitor import Monitor
from ..board.cells import WALL, WARM_UP_LEVEL, Board, Cell
from ..board.matching import IMPOSSIBLE, Potential
from ..runtime.arrays import Array, Record, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.slices import SLICE_WORK, check_clock

BYTES_PER_STATE = 11
_MOST_SUBSETS = 600
_MOST_MOVES, _PLAYER_BITS = 0xFFFF, 16
_CURSOR = record_type(head=np.int64, tail=np.int64, source=np.int64)


class Subsets(NamedTuple):
    moves: Array
    """[layout, player]: one more than the moves; 0 if there is no solution."""
    terms: Array
    """[place among the few, cell]: what a box there adds to the layout's number."""
    members: Array
    """[subset, place]: which of a position's boxes, in order."""
    potential: Potential


def count_states(board: Board, live: Array, size: int) -> float:
    """Of the table for so many boxes; infinite if a position has too many such subsets."""
    if math.comb(board.box_count, size) > _MOST_SUBSETS:
        return math.inf
    return math.comb(np.count_nonzero(live), size) * len(board.step)


NO_SUBSETS = Subsets(
    np.zeros((0, 0), np.uint16),
    np.zeros((0, 0), np.int64),
    np.zeros((0, 0), np.int64),
    Potential(np.zeros(0, np.int64), 0),
)


def new_subsets(
    board: Board, live: Array, potential: Potential, size: int, monitor: Monitor
) -> Subsets:
    cells, below = len(board.step), (live.cumsum() - live).tolist()
    terms = np.array([[math.comb(count, place + 1) for count in below] for place in range(size)])
    members = np.array(list(itertools.combinations(range(board.box_count), size)))
    count = int(count_states(board, live, size)) // cells
    subsets = Subsets(np.zeros((count, cells), np.uint16), terms, members, potential)
    sources = board.goal.nonzero()[0][1:][members]
    layouts, queue = np.empty((count + 1, size), np.uint16), np.empty(count * cells, np.int64)
    cursor = np.zeros(1, _CURSOR)[0]
    while not _fill(board.step, subsets, sources, layouts, queue, cursor):
        check_clock(monitor)
    return subsets


def warm_up() -> None:
    board = Board.of(WARM_UP_LEVEL)
    new_subsets(board, np.ones_like(board.goal), NO_SUBSETS.potential, 1, Monitor())


@in_place
def _fill(
    step: Array, subsets: Subsets, sources: Array, layouts: Array, queue: Array, cursor: Record
) -> bool:
    """A slice of a breadth-first search back from the goals. True when it is over.

    `sources` has the cells of each way to end. `layouts` has the cells of each layout that is
    reached, and a last row for scratch.
    """
    moves, cells, spare = subsets.moves, len(step), len(layouts) - 1
    head, tail = cursor.head, cursor.tail
    for _ in range(SLICE_WORK // 2):
        # 1. It starts from every way to end, with the player anywhere.
        if cursor.source < len(sources):
            for place in range(layouts.shape[1]):
                layouts[spare, place] = sources[cursor.source, place]
            layout = _number(subsets.terms, layouts)
            for cell in range(1, cells):
                if not _has_box(layouts, layout, cell):
                    tail = _reach(moves, queue, tail, layout, cell, 1)
            cursor.source += 1
            continue
        if head == tail:
            return True
        layout, player = queue[head] >> _PLAYER_BITS, queue[head] & (1 << _PLAYER_BITS) - 1
        head, count = head + 1, moves[layout, player] + 1

        # 2. The player steps back, with or without the box in front of them.
        for direction in range(4):
            back, box = step[player, direction], step[player, direction ^ 1]
            if back == WALL or _has_box(layouts, layout, back):
                continue
            tail = _reach(moves, queue, tail, layout, back, count)
            if _has_box(layouts, layout, box):
                for place in range(layouts.shape[1]):
                    layouts[spare, place] = layouts[layout, place]
                move_in_order(layouts[spare], box, player)
                pulled = _number(subsets.terms, layouts)
                tail = _reach(moves, queue, tail, pulled, back, count)
    cursor.head, cursor.tail = head, tail
    return False


@kernel
def _reach(moves: Array, queue: Array, tail: int, layout: int, player: Cell, count: int) -> int:
    if moves[layout, player]:
        return tail
    moves[layout, player], queue[tail] = min(count, _MOST_MOVES), layout << _PLAYER_BITS | player
    return tail + 1


@kernel
def _has_box(layouts: Array, layout: int, cell: Cell) -> bool:
    found = False
    for place in range(layouts.shape[1]):
        found |= layouts[layout, place] == cell
    return found


@kernel
def _number(terms: Array, layouts: Array) -> int:
    """Of the layout in the last row, which is copied to its own."""
    number, spare = 0, len(layouts) - 1
    for place in range(len(terms)):
        number += terms[place, layouts[spare, place]]
    for place in range(len(terms)):
        layouts[number, place] = layouts[spare, place]
    return number


@kernel
def move_in_order(boxes: Array, box: Cell, target: Cell) -> None:
    """Move one of these sorted boxes, and keep them sorted."""
    place = 0
    while boxes[place] != box:
        place += 1
    while place and boxes[place - 1] > target:
        boxes[place] = boxes[place - 1]
        place -= 1
    while place + 1 < len(boxes) and boxes[place + 1] < target:
        boxes[place] = boxes[place + 1]
        place += 1
    boxes[place] = target


@kernel
def bound_moves(subsets: Subsets, boxes: Array, player: Cell) -> tuple[int, int]:
    """For sorted boxes on live cells: the least moves, or IMPOSSIBLE, and the least pushes."""
    moves, terms, members, (of_cell, of_goal) = subsets
    pushes, most = -of_goal, 1
    for box in boxes:
        pushes += of_cell[box]
    for subset in range(len(members)):
        layout = 0
        for place in range(len(terms)):
            layout += terms[place, boxes[members[subset, place]]]
        if not moves[layout, player]:
            return IMPOSSIBLE, IMPOSSIBLE
        most = max(most, moves[layout, player])
    return most - 1, max(pushes, 0)
