"""The fewest times that a solution must turn from one box to another, by A*."""

from typing import NamedTuple

import numpy as np

from ...solver.engine.board.cells import WALL
from ...solver.engine.board.heap import HEAP_FIELDS, heap_drop, heap_first, heap_push
from ...solver.engine.runtime.arrays import Array, Record, copy, record_type
from ...solver.engine.runtime.jit import in_place, kernel
from .room import LAST_PUSHED, PLAYER, Room, sensible_target, set_up

_NODE = record_type(player=np.int32, last=np.int32, changes=np.int32, **HEAP_FIELDS)
"""`last` is the cell of the box that was pushed last."""
_TALLY = record_type(fringe=np.int64, nodes=np.int64)
_WORK = 30_000_000
_TIES = 1 << 16


class BoxChanges(NamedTuple):
    fewest: int
    """The first box counts as one."""
    is_solved: bool
    """Otherwise the search gave up, or there is no solution, and `fewest` is a lower bound."""


def fewest_box_changes(room: Room, most_nodes: int) -> BoxChanges:
    box_count = len(room.start)
    capacity = min(most_nodes, _WORK // len(room.step)) + 4 * box_count
    nodes, tally = np.zeros(capacity, _NODE), np.zeros(1, _TALLY)[0]
    boxes = np.zeros((capacity, box_count), np.int32)
    return BoxChanges(*_search(room, nodes, boxes, tally, np.zeros(2 * capacity, np.int64)))


@in_place
def _search(
    room: Room, nodes: Array, boxes: Array, tally: Record, expanded: Array
) -> tuple[int, bool]:
    copy(room.start, boxes[0])
    nodes[0].player, tally.nodes, bound = room.player, 1, 0
    heap_push(nodes, tally, 0.0, 0)
    while tally.fringe and tally.nodes + 4 * len(room.start) <= len(nodes):
        node, bound = heap_first(nodes), int(nodes[0].heap_priority) // _TIES
        heap_drop(nodes, tally)
        key, astray = set_up(room, boxes[node], nodes[node].player)
        if node and not astray:
            return nodes[node].changes, True
        corner = 1
        while not room.walk[corner]:
            corner += 1
        key ^= room.keys[PLAYER, corner] ^ room.keys[LAST_PUSHED, nodes[node].last]
        if _is_new(expanded, key):
            _expand(room, nodes, boxes, tally, node, astray)
    return bound, False


@kernel
def _expand(room: Room, nodes: Array, boxes: Array, tally: Record, node: int, astray: int) -> None:
    for box in range(len(room.start)):
        cell = boxes[node, box]
        for direction in range(4):
            target = sensible_target(room, cell, direction)
            if target == WALL:
                continue
            child, changes = tally.nodes, nodes[node].changes + (cell != nodes[node].last)
            tally.nodes += 1
            copy(boxes[node], boxes[child])
            boxes[child, box] = target
            nodes[child].player, nodes[child].last, nodes[child].changes = cell, target, changes
            # Each other box that is off its goal takes a change. Ties go to the fewest of them.
            others = astray - (0 if room.goal[cell] else 1)
            heap_push(nodes, tally, float((changes + others) * _TIES + others), child)


@kernel
def _is_new(keys: Array, key: int) -> bool:
    """Adds it to a hash set that is never more than half full."""
    slot = key % len(keys)
    while keys[slot] and keys[slot] != key:
        slot = (slot + 1) % len(keys)
    is_new = keys[slot] != key
    keys[slot] = key
    return is_new
