"""Weighted A* on bit sets. It is done with a tiny level before other searches have set up.

It takes up to four boxes and 63 floor squares, on a board that fits the grid.
"""

from functools import partial

import numpy as np

from ....levels.level import Direction
from ...search.monitor import Monitor
from ..board.cells import Board, Cell
from ..board.grid import (
    FLOOR,
    GOALS,
    LIVE,
    Grid,
    boxes_of,
    empty_grid,
    flooded,
    has_blocked_square,
    lay_out,
    with_neighbours,
)
from ..board.growth import Search, limited
from ..board.heap import HEAP_FIELDS, heap_drop, heap_first, heap_push
from ..board.table import Table, box_bits, derive, look_up, pack, player_of, set_player
from ..board.walks import PUSH_FIELDS, walk_to_node
from ..runtime.arrays import Array, fill, record_type
from ..runtime.instructions.bits import Bits, first_square, is_empty, load_set, shifted
from ..runtime.instructions.intrinsics import trailing_zeros, wrapped
from ..runtime.jit import in_place, kernel
from ..runtime.slices import EXHAUSTED, FULL, PAUSED, SOLVED
from .corrals import fence_or_all

_NODE = record_type(**HEAP_FIELDS, **PUSH_FIELDS, depth=np.int32, moves=np.int32)
_BOXES, _FAR = 4, 255
_NO_BOX = 64
"""With fewer boxes, the missing ones are on this cell, which counts as each missing goal."""
_PER_MOVE, _PER_PUSH, _PER_PUSH_LEFT = 0.5, 1.0, 3.5  # Chosen on Boxoban's medium/valid.
_WORK_PER_NODE, _WORK_PER_PUSH = 15, 8
_USUAL_NODES = 2000


def solve_tiny(board: Board, work: float, monitor: Monitor) -> list[Direction] | None:
    """A solution, or None as a proof that there is none. Raises OutOfWork after `work`."""
    assert board.box_count <= _BOXES and len(board.step) <= _NO_BOX
    search = Search(board, _NODE, monitor, first_capacity=_USUAL_NODES)
    distance = np.empty((_BOXES, _NO_BOX + 1), np.uint8)
    if not search.run(limited(partial(_advance, board, empty_grid(board), distance), work)):
        return None
    return walk_to_node(board, search.table, monitor)


@in_place
def _advance(
    board: Board, grid: Grid, distance: Array, table: Table, quota: int, most_work: int
) -> int:
    keys, nodes, slots, tally = table
    if tally.nodes == 1:
        _measure(board, grid, distance)
        lay_out(board, grid)
        pack(keys, tally.nodes, board.start, board.player)
        _queue(table, 0, 0, 0, 0, 0)
    while tally.fringe:
        if tally.expansions == quota or tally.work >= most_work:
            return PAUSED
        if tally.nodes + 4 * _BOXES >= len(nodes):
            return FULL

        # 1. Take the best node, unless its boxes have been met with the player in this region.
        index = heap_first(nodes)
        heap_drop(nodes, tally)
        tally.work += _WORK_PER_NODE
        boxes, player = boxes_of(grid, keys, index), load_set(grid.single, player_of(keys, index))
        region = flooded(player, load_set(grid.areas, FLOOR) ^ boxes)
        set_player(keys, index, grid.cell_at[first_square(region)])
        if look_up(keys, slots, index, True):
            continue
        tally.expansions += 1
        tally.focus = index
        if is_empty(boxes ^ load_set(grid.areas, GOALS)):
            return SOLVED

        # 2. Queue the pushes, of a PI-corral's fence if there is one, from ever farther squares.
        movable = fence_or_all(grid, boxes, region)
        ring, moves = player, nodes[index].moves
        while not is_empty(ring):
            moves, region = moves + 1, region ^ ring
            _push_from(ring, movable, boxes, grid, distance, table, index, moves)
            ring = with_neighbours(ring) & region
    return EXHAUSTED


@kernel
def _measure(board: Board, grid: Grid, distance: Array) -> None:
    """The pushes from each cell to each goal, wherever the player is; and so the live cells."""
    step, goal = board.step, 0
    for number in range(_BOXES):
        fill(distance[number], _FAR)
        goal += 1
        while goal < len(step) and not board.goal[goal]:
            goal += 1
        if goal >= len(step):
            distance[number, _NO_BOX] = 0
            continue
        distance[number, goal], waiting = 0, wrapped(1 << goal)
        while waiting:
            cell = trailing_zeros(waiting)
            waiting &= wrapped(waiting - 1)
            grid.marks[LIVE, cell] = 1
            for side in range(4):
                source = step[cell, side]
                if step[source, side] and distance[number, source] > distance[number, cell] + 1:
                    distance[number, source] = distance[number, cell] + 1
                    waiting |= wrapped(1 << source)


@kernel
def _push_from(
    stands: Bits,
    movable: Bits,
    boxes: Bits,
    grid: Grid,
    distance: Array,
    table: Table,
    index: int,
    moves: int,
) -> None:
    floor, goals = load_set(grid.areas, FLOOR), load_set(grid.areas, GOALS)
    for direction in range(4):
        targets = shifted(shifted(stands, direction) & movable, direction)
        targets = targets & load_set(grid.areas, LIVE) & ~boxes
        while not is_empty(targets):
            target = grid.cell_at[first_square(targets)]
            box = grid.step[target, direction ^ 1]
            targets = targets ^ load_set(grid.single, target)
            after = boxes ^ load_set(grid.single, box) ^ load_set(grid.single, target)
            if has_blocked_square(floor ^ after, after & ~goals):
                continue
            derive(table.keys, table.tally.nodes, index, box, target, box)
            left = _pushes_left(distance, box_bits(table.keys, table.tally.nodes, 0))
            if left < _FAR:
                pushes = table.nodes[index].depth + 1
                _queue(table, index, 4 * box + direction, pushes, moves, left)


@kernel
def _pushes_left(distance: Array, boxes: int) -> int:
    """By the best of the 24 ways to give each box a goal; `_FAR` or more if none is possible."""
    a, boxes = trailing_zeros(boxes), boxes & wrapped(boxes - 1)
    b, boxes = trailing_zeros(boxes), boxes & wrapped(boxes - 1)
    c, d = trailing_zeros(boxes), trailing_zeros(boxes & wrapped(boxes - 1))
    return min(
        _by_halves(distance, a, b, c, d),
        _by_halves(distance, a, c, b, d),
        _by_halves(distance, a, d, b, c),
    )


@kernel
def _by_halves(distance: Array, a: Cell, b: Cell, c: Cell, d: Cell) -> int:
    """With `a` and `b` on the first two goals, or on the last two."""
    return min(
        _of_pair(distance, 0, a, b) + _of_pair(distance, 2, c, d),
        _of_pair(distance, 0, c, d) + _of_pair(distance, 2, a, b),
    )


@kernel
def _of_pair(distance: Array, goal: int, a: Cell, b: Cell) -> int:
    straight = np.int64(distance[goal, a]) + distance[goal + 1, b]
    return min(straight, np.int64(distance[goal, b]) + distance[goal + 1, a])


@kernel
def _queue(table: Table, parent: int, push: int, pushes: int, moves: int, left: int) -> None:
    """Make a node of the key in the free row."""
    node, tally = table.nodes[table.tally.nodes], table.tally
    node.parent, node.push, node.depth, node.moves = parent, push, pushes, moves
    priority = _PER_MOVE * moves + _PER_PUSH * pushes + _PER_PUSH_LEFT * left
    heap_push(table.nodes, tally, priority, tally.nodes)
    tally.nodes += 1
    tally.work += _WORK_PER_PUSH
