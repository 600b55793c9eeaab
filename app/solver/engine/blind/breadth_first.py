"""Breadth first over single pushes from the start, and over single pulls from the goal."""

from typing import NamedTuple

import numpy as np

from ..board.grid import FLOOR, GOALS, LIVE, Grid, boxes_of, flooded, has_blocked_square
from ..board.paths import PATH_FIELDS
from ..board.table import Table, derive, expect, look_up, player_of, set_player
from ..deadlocks.patterns import PatternIndex, has_pattern_at
from ..runtime.arrays import Array, Record, record_type
from ..runtime.instructions.bits import first_square, is_empty, load_set, shifted
from ..runtime.jit import in_place, kernel
from ..runtime.slices import EXHAUSTED, FULL, PAUSED, SOLVED

NODE = record_type(**PATH_FIELDS, next=np.int32)
QUEUE = record_type(head=np.int64, tail=np.int64, waiting=np.int64, taken=np.int64)
"""Its nodes are chained by `next`."""
MEETING = record_type(node=np.int64, other=np.int64)
_WORK_PER_NODE, _WORK_PER_CHILD = 14, 14


class Frontier(NamedTuple):
    queues: Array
    """[pulls]"""
    meeting: Record


@in_place
def advance(
    grid: Grid,
    patterns: tuple[PatternIndex, ...],
    frontier: Frontier,
    table: Table,
    quota: int,
    most_work: int,
) -> int:
    nodes, tally, queues = table.nodes, table.tally, frontier.queues
    while tally.expansions < quota and tally.work < most_work:
        if tally.nodes + 4 * len(grid.step) >= len(nodes):
            return FULL

        # 1. The side with the smaller fringe goes next. If it has none, there is no solution.
        pulls = int(queues[1].waiting < queues[0].waiting)
        queue = queues[pulls]
        if not queue.waiting:
            return EXHAUSTED
        tally.focus, queue.head = queue.head, nodes[queue.head].next
        queue.waiting -= 1
        queue.taken += 1
        tally.expansions += 1
        tally.fringe -= 1

        # 2. Write all its children before any is looked up, so that memory is read side by side.
        first = tally.nodes
        last = _write_children(grid, patterns[pulls], table, tally.focus, pulls)
        tally.work += _WORK_PER_NODE + _WORK_PER_CHILD * (last - first)

        # 3. Keep the new ones. Done if the other side has one.
        for row in range(first, last):
            child = nodes[row]
            if (
                _keep(frontier, table, table.keys, row, tally.focus, child.box, child.target, pulls)
                < 0
            ):
                return SOLVED
    return PAUSED


@kernel
def _write_children(
    grid: Grid, patterns: PatternIndex, table: Table, index: int, pulls: int
) -> int:
    """In the free rows. Returns the row after them."""
    (step, single, cell_at, areas, _), keys, row = grid, table.keys, table.tally.nodes
    floor, boxes = load_set(areas, FLOOR), boxes_of(grid, keys, index)
    free = floor ^ boxes
    region = flooded(load_set(single, player_of(keys, index)), free)
    for direction in range(4):
        targets = shifted(boxes if pulls else boxes & shifted(region, direction), direction)
        targets = targets & free & load_set(areas, LIVE + pulls)
        if pulls:
            targets = targets & region & shifted(free, direction ^ 1)
        while not is_empty(targets):
            target = cell_at[first_square(targets)]
            box = step[target, direction ^ 1]
            player = step[target, direction] if pulls else box
            targets = targets ^ load_set(single, target)
            after = free ^ load_set(single, target) ^ load_set(single, box)
            if not pulls and has_blocked_square(after, floor & ~(after | load_set(areas, GOALS))):
                continue
            derive(keys, row, index, box, target, player)
            if has_pattern_at(patterns, keys, row, target):
                continue
            set_player(keys, row, cell_at[first_square(flooded(load_set(single, player), after))])
            expect(keys, table.slots, row)
            table.nodes[row].box, table.nodes[row].target = box, target
            row += 1
    return row


@kernel
def _keep(
    frontier: Frontier,
    table: Table,
    source: Array,
    row: int,
    parent: int,
    box: int,
    target: int,
    pulls: int,
) -> int:
    """The node with the key `source[row]`, queued if it is new; or -1 if the two sides meet."""
    (keys, nodes, slots, tally), index = table, table.tally.nodes
    for word in range(keys.shape[1]):
        keys[index, word] = source[row, word]
    known = look_up(keys, slots, index, True)
    if known and nodes[known].pulls == pulls:
        return known
    node, queue = nodes[index], frontier.queues[pulls]
    node.parent, node.box, node.target, node.pulls = parent, box, target, pulls
    node.depth = nodes[parent].depth + 1 if parent else 0
    if known:
        frontier.meeting.node, frontier.meeting.other = index, known
        return -1
    nodes[queue.tail].next = index
    queue.head, queue.tail = queue.head if queue.waiting else index, index
    queue.waiting += 1
    tally.nodes += 1
    tally.fringe += 1
    return index


@in_place
def adopt(
    frontier: Frontier, table: Table, keys: Array, nodes: Array, first: int, last: int
) -> bool:
    """Take in these nodes of another search, noting each one's `twin`. True on a meeting."""
    for row in range(first, last):
        node = nodes[row]
        parent = nodes[node.parent].twin if node.parent else 0
        node.twin = _keep(
            frontier, table, keys, row, parent, node.box, node.target, int(node.pulls)
        )
        if node.twin < 0:
            return True
    return False
