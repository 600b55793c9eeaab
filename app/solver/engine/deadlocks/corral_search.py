"""Proves that a corral can never be opened, by a small search over its boxes alone."""

from typing import NamedTuple

import numpy as np

from app.solver.engine.board.cells import WALL, Board, Cell
from app.solver.engine.board.position import Position, can_move
from app.solver.engine.board.regions import flood
from app.solver.engine.board.table import (
    derive,
    hash_of,
    key_words,
    look_up,
    pack,
    player_of,
    set_player,
    unpack,
)
from app.solver.engine.deadlocks.squares import closes_square
from app.solver.engine.runtime.arrays import Array, Record, fill
from app.solver.engine.runtime.jit import kernel

_MOST_NODES = 256
_MOST_BOXES = 12
_MOST_WORK = 100_000
_CACHE_WORDS = 1 << 17
_OPENS, _SHUT = 1, 2


class Corrals(NamedTuple):
    keys: Array
    """The small search's nodes, and after them a cache of the starts of earlier ones."""
    slots: Array
    verdicts: Array
    blocked: Array
    boxes: Array


def new_corrals(board: Board) -> Corrals:
    words = key_words(board)
    cached = min(_CACHE_WORDS // words, board.box_count**4)
    return Corrals(
        np.empty((_MOST_NODES + cached, words), np.int64),
        np.empty(2 * _MOST_NODES, np.int64),
        np.zeros(cached, np.uint8),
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
    fill(blocked, 0)
    count = 0
    # First the boxes that touch the corral, then the boxes that touch those.
    for ring in range(1, 3):
        for index in range(len(position.boxes)):
            box = position.boxes[index]
            for side in range(0 if blocked[box] else 4):
                neighbour = step[box, side]
                if position.region[neighbour] == corral or blocked[neighbour] == ring - 1 > 0:
                    blocked[box] = ring
            count += blocked[box] == ring
    if count > _MOST_BOXES:
        return False
    for index in range(len(position.boxes)):
        blocked[position.boxes[index]] = blocked[position.boxes[index]] > 0
    blocked[WALL] = 1
    pack(keys, 1, blocked, player)
    _locate(step, position, corrals, 1)
    entry = hash_of(keys, 1) % len(verdicts)
    difference = int(not verdicts[entry])
    for word in range(keys.shape[1]):
        difference |= keys[_MOST_NODES + entry, word] ^ keys[1, word]
        keys[_MOST_NODES + entry, word] = keys[1, word]
    if difference:
        opens = _may_open(step, position, corral, live, goal, corrals, tally)
        verdicts[entry] = _OPENS if opens else _SHUT
    return verdicts[entry] == _SHUT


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
        inside[size] = cell
        size += position.region[cell] == corral
    fill(slots, 0)
    head, tail, most_work = 0, 2, tally.work + _MOST_WORK
    while head + 1 < tail:
        head += 1
        tally.work += len(step)
        count = _locate(step, position, corrals, head)
        if look_up(keys, slots, head, True):
            continue
        entered = enclosed = unfinished = 0
        for index in range(size):
            cell = inside[index]
            if reached[cell] and goal[cell]:
                return True
            entered += reached[cell]
            enclosed += not reached[cell] | blocked[cell]
            unfinished += goal[cell] > blocked[cell]
        for index in range(count):
            unfinished += not goal[boxes[index]]
        if not unfinished or (entered and not enclosed):
            return True
        if tail + 4 * count > _MOST_NODES or tally.work > most_work:
            return True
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
