"""Proves that a corral can never be opened, by a small search over its boxes alone."""

from typing import NamedTuple

import numpy as np

from ..board.cells import WALL, Board, Cell
from ..board.position import Position, can_move
from ..board.regions import flood
from ..board.table import (
    derive,
    hash_of,
    key_words,
    look_up,
    pack,
    player_of,
    same_key,
    set_player,
    unpack,
)
from ..runtime.arrays import Array, Record, fill, record_type
from ..runtime.jit import kernel
from .squares import closes_square

_MOST_NODES = 256
_MOST_BOXES = 12
_MOST_WORK = 100_000
_CACHE_WORDS = 1 << 17
_VERDICT = record_type(corral=np.uint16, shut=np.bool_)
_FENCE, _BEHIND_FENCE = 1, 2
_ROOT = 1


class Corrals(NamedTuple):
    keys: Array
    """The small search's nodes, and after them a cache of the starts of earlier ones."""
    slots: Array
    verdicts: Array
    """For each cached start: the corral that was asked about, and whether it is shut."""
    blocked: Array
    boxes: Array


def new_corrals(board: Board) -> Corrals:
    words = key_words(board)
    cached = min(_CACHE_WORDS // words, board.box_count**4)
    return Corrals(
        np.empty((_MOST_NODES + cached, words), np.int64),
        np.empty(2 * _MOST_NODES, np.int64),
        np.zeros(cached, _VERDICT),
        np.empty(len(board.step), np.uint8),
        np.empty(_MOST_BOXES, np.uint32),
    )


@kernel
def is_shut(
    step: Array,
    position: Position,
    player: Cell,
    corral: Cell,
    live: Array,
    goal: Array,
    corrals: Corrals,
    tally: Record,
) -> bool:
    """Is the position lost because of the region named `corral`?"""
    keys, _, verdicts, blocked, _ = corrals
    if _keep_nearby_boxes(step, position, corral, blocked) > _MOST_BOXES:
        return False
    pack(keys, _ROOT, blocked, player)
    _locate(step, position, corrals, _ROOT)
    entry = hash_of(keys, _ROOT) % len(verdicts)
    verdict = verdicts[entry]
    if verdict.corral != corral or not same_key(keys, _MOST_NODES + entry, _ROOT):
        derive(keys, _MOST_NODES + entry, _ROOT, WALL, WALL, player_of(keys, _ROOT))
        verdict.corral = corral
        verdict.shut = not _may_open(step, position, corral, live, goal, corrals, tally)
    if verdict.shut:
        _keep_nearby_boxes(step, position, corral, position.blamed)
        for cell in range(1, len(step)):
            position.blamed[cell] |= position.region[cell] == corral
    return verdict.shut


@kernel
def _keep_nearby_boxes(step: Array, position: Position, corral: Cell, blocked: Array) -> int:
    """Set in `blocked`, and count, the boxes that touch the corral and those that touch them."""
    fill(blocked, 0)
    count = 0
    for ring in range(_FENCE, _BEHIND_FENCE + 1):
        for index in range(len(position.boxes)):
            box = position.boxes[index]
            for side in range(4):
                neighbour = step[box, side]
                if ring == _FENCE:
                    touches = position.region[neighbour] == corral
                else:
                    touches = blocked[neighbour] == _FENCE
                if touches and not blocked[box]:
                    blocked[box] = ring
                    count += 1
    for index in range(len(position.boxes)):
        blocked[position.boxes[index]] = blocked[position.boxes[index]] != 0
    blocked[WALL] = 1
    return count


@kernel
def _locate(step: Array, position: Position, corrals: Corrals, row: int) -> int:
    """Unpack a node, mark the player's reach, and normalise its key. Counts its boxes."""
    count = unpack(corrals.keys, row, corrals.blocked, corrals.boxes)
    fill(position.marks, 0)
    flood(step, corrals.blocked, player_of(corrals.keys, row), 1, position.marks, position.queue)
    smallest = 1
    while not position.marks[smallest]:
        smallest += 1
    set_player(corrals.keys, row, smallest)
    return count


@kernel
def _may_open(
    step: Array,
    position: Position,
    corral: Cell,
    live: Array,
    goal: Array,
    corrals: Corrals,
    tally: Record,
) -> bool:
    """False only if no pushes lead to what every solution must pass through.

    That is: the player reaches a goal in the corral, for another box to fill, or these boxes
    all stand on goals and fill those of the corral. Stopping sooner is always safe.
    """
    keys, slots, _, blocked, boxes = corrals
    reached, inside, size = position.marks, position.pending, 0
    for cell in range(len(step)):
        if position.region[cell] == corral:
            inside[size] = cell
            size += 1
    fill(slots, 0)
    head, tail, most_work = _ROOT - 1, _ROOT + 1, tally.work + _MOST_WORK
    while head + 1 < tail:
        # 1. Take the next position that is new.
        head += 1
        tally.work += len(step)
        count = _locate(step, position, corrals, head)
        if look_up(keys, slots, head, True):
            continue

        # 2. Stop if it is open or finished, or if the search has grown too large to tell.
        if _is_open(position, corrals, size, count, goal):
            return True
        if tail + 4 * count > _MOST_NODES or tally.work > most_work:
            return True

        # 3. Queue every push.
        for index in range(count):
            box = boxes[index]
            for side in range(4):
                if reached[step[box, side]] and can_move(step, blocked, live, box, side, False):
                    target = step[box, side ^ 1]
                    blocked[box] = 0
                    if not closes_square(step, blocked, goal, target):
                        derive(keys, tail, head, box, target, box)
                        tail += 1
                    blocked[box] = 1
    return False


@kernel
def _is_open(position: Position, corrals: Corrals, size: int, count: int, goal: Array) -> bool:
    """Of the small search's position, with the corral's `size` cells listed in `pending`."""
    reached, blocked = position.marks, corrals.blocked
    entered = enclosed = unfinished = False
    for index in range(size):
        cell = position.pending[index]
        if reached[cell] and goal[cell]:
            return True
        if reached[cell]:
            entered = True
        elif not blocked[cell]:
            enclosed = True
        if goal[cell] and not blocked[cell]:
            unfinished = True
    for index in range(count):
        if not goal[corrals.boxes[index]]:
            unfinished = True
    return not unfinished or (entered and not enclosed)
