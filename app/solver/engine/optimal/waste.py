"""The least pushes that a group of boxes must waste, with the others off the board.

A push is wasted as far as it does not lower the box's `Potential`. A box that can get to a goal
without waste is taken off the board, which leaves only those that are in each other's way.
"""

from typing import NamedTuple

import numpy as np

from ..board.cells import Board, Cell
from ..board.heap import HEAP_FIELDS, heap_drop, heap_first, heap_push
from ..board.position import Position, is_movable, new_position
from ..board.routes import Routes, explore_box, map_regions, new_routes
from ..board.table import Table, derive, look_up, pack, player_of, unpack
from ..deadlocks.freeze import count_stuck
from ..deadlocks.pi_corrals import choose_corral
from ..deadlocks.squares import closes_square
from ..runtime.arrays import Array, Record, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.slices import EXHAUSTED, FULL, PAUSED, SOLVED

NODE = record_type(**HEAP_FIELDS, waste=np.int32, parent=np.int32, depth=np.int32)
NO_SOLUTION = 1 << 30
LIMITS = record_type(
    most=np.int64,  # waste that a node may have
    next=np.int64,  # the least waste of those that had more
)


class Group(NamedTuple):
    board: Board
    """Its `start` has the group's boxes."""
    live: Array
    potential: Array
    position: Position
    routes: Routes
    limits: Record


def new_group(board: Board, live: Array, potential: Array) -> Group:
    position, limits = new_position(board), np.zeros(1, LIMITS)[0]
    position.allowed[:] = live
    board = board._replace(start=board.start.copy())
    return Group(board, live, potential, position, new_routes(len(live)), limits)


@in_place
def advance(group: Group, table: Table, quota: int, most_work: int) -> int:
    """SOLVED if the group can do with `limits.most`."""
    board, position, (keys, nodes, _, tally) = group.board, group.position, table
    if tally.nodes == 1:
        pack(keys, tally.nodes, board.start, board.player)
        _insert(table, 0, 0, 0.0)
    while tally.fringe:
        if tally.expansions == quota or tally.work >= most_work:
            return PAUSED
        if tally.nodes + 4 * len(board.step) * board.box_count + 2 > len(nodes):
            return FULL

        # 1. Take the node with the fewest boxes.
        index = heap_first(nodes)
        heap_drop(nodes, tally)
        tally.expansions += 1
        tally.focus = index
        player, waste = player_of(keys, index), nodes[index].waste

        # 2. Take off the boxes that can leave. Skip it if what is left is not new.
        before = unpack(keys, index, position.blocked, position.boxes)
        count = _remove_free(group, before, player, tally)
        if not count:
            return SOLVED
        player = position.region[player]
        if count < before:
            pack(keys, tally.nodes, position.blocked, player)
            _insert(table, index, waste, count)
            continue

        # 3. Drop it if it is lost. Else queue the moves, of a PI-corral's fence if there is one.
        if count_stuck(board.step, position, count, player, group.live, False):
            continue
        fence = choose_corral(board.step, position, player, board.goal)
        boxes = position.movable if fence else position.boxes
        for number in range(fence or count):
            _add_moves(group, table, index, boxes[number], player, count)
    return EXHAUSTED


@kernel
def _explore(group: Group, box: Cell, player: Cell, tally: Record) -> int:
    step, live = group.board.step, group.live
    if not is_movable(step, group.position, live, box, player, False):
        return 0
    stops = explore_box(step, group.routes, box, player, live, False)
    tally.work += 10 + 2 * stops
    return stops


@kernel
def _waste(group: Group, box: Cell, stop: Record) -> int:
    return stop.length + group.potential[stop.cell] - group.potential[box]


@kernel
def _remove_free(group: Group, count: int, player: Cell, tally: Record) -> int:
    """Counts the boxes that stay, and leaves their regions mapped."""
    board, position, before = group.board, group.position, -1
    while count != before:
        before, count = count, 0
        map_regions(board.step, position, group.routes.cuts)
        tally.work += 3 * len(board.step)
        for number in range(before):
            box = position.boxes[number]
            leaves = board.goal[box] != 0
            for place in range(1, _explore(group, box, position.region[player], tally)):
                stop = group.routes.stops[place]
                leaves |= board.goal[stop.cell] != 0 and _waste(group, box, stop) <= 0
            position.boxes[count] = box
            count += not leaves
            position.blocked[box] = not leaves
    return count


@kernel
def _add_moves(group: Group, table: Table, index: int, box: Cell, player: Cell, count: int) -> None:
    board, blocked, limits = group.board, group.position.blocked, group.limits
    stops = _explore(group, box, player, table.tally)
    blocked[box] = 0
    for place in range(1, stops):
        stop = group.routes.stops[place]
        waste = table.nodes[index].waste + _waste(group, box, stop)
        if waste > limits.most:
            limits.next = min(limits.next, waste)
        elif not closes_square(board.step, blocked, board.goal, stop.cell):
            derive(table.keys, table.tally.nodes, index, box, stop.cell, stop.player)
            table.tally.work += 8
            _insert(table, index, waste, count + (waste + table.nodes[index].depth / 4) / 64)
    blocked[box] = 1


@kernel
def _insert(table: Table, parent: int, waste: int, priority: float) -> None:
    """Make a node of the key in the free row, unless it is known with no more waste."""
    keys, nodes, slots, tally = table
    index = look_up(keys, slots, tally.nodes, True) or tally.nodes
    if index != tally.nodes and nodes[index].waste <= waste:
        return
    node = nodes[index]
    node.waste, node.parent, node.depth = waste, parent, nodes[parent].depth + 1 if parent else 0
    heap_push(nodes, tally, priority, index)
    # Also for a known node, as the heap has only as many places as there are rows.
    tally.nodes += 1
