"""The transposition table: positions packed into keys, and a hash index over them."""

from typing import Any, NamedTuple

import numpy as np

from ....levels.level import State
from ..runtime.arrays import Array, Record, fill, record_type
from ..runtime.instructions.intrinsics import prefetch, trailing_zeros, wrapped
from ..runtime.jit import in_place, kernel
from .cells import WALL, Board, Cell

# A key has a bit for each cell, and the player's cell in the top bits of its last word.
_PLAYER_SHIFT = 43
_BOX_BITS = (1 << _PLAYER_SHIFT) - 1
_NODE_BITS = (1 << 32) - 1
_MIXER = 0x2545F4914F6CDD1D

TALLY = record_type(
    nodes=np.int64, fringe=np.int64, expansions=np.int64, work=np.int64, focus=np.int64
)
"""`nodes` is also the next free row; `focus` is the node expanded last."""


class Table(NamedTuple):
    """Row 0 is no node. A key is built in the next free row, then looked up or kept."""

    keys: Array
    """[node, word]"""
    nodes: Array
    """[node]: the search's own record."""
    slots: Array
    """Open addressing, at most half full: a key's hash above its node, or 0."""
    tally: Record


def key_words(board: Board) -> int:
    return (len(board.step) + 64 - _PLAYER_SHIFT + 63) // 64


def node_bytes(board: Board, node_type: np.dtype[Any]) -> int:
    """With its key and its two slots."""
    return 8 * key_words(board) + node_type.itemsize + 16


def new_table(capacity: int, words: int, node_type: np.dtype[Any]) -> Table:
    tally = np.zeros(1, TALLY)[0]
    tally["nodes"] = 1
    keys, slots = np.empty((capacity, words), np.int64), np.zeros(2 * capacity, np.int64)
    return Table(keys, np.empty(capacity, node_type), slots, tally)


def stored_player(table: Table, node: int) -> Cell:
    return table.keys.item(node, -1) >> _PLAYER_SHIFT


def position_of(board: Board, packed: bytes) -> tuple[Array, Cell]:
    """A key's `blocked` array and player."""
    key = np.frombuffer(packed, np.int64)
    blocked = np.unpackbits(key.astype("<i8").view(np.uint8), bitorder="little")[: len(board.step)]
    blocked[WALL] = 1
    return blocked, int(key[-1]) >> _PLAYER_SHIFT


def state_of(board: Board, packed: bytes) -> State:
    return board.state(*position_of(board, packed))


@kernel
def player_of(keys: Array, row: int) -> Cell:
    return keys[row, keys.shape[1] - 1] >> _PLAYER_SHIFT


@kernel
def set_player(keys: Array, row: int, player: Cell) -> None:
    last = keys.shape[1] - 1
    keys[row, last] = keys[row, last] & _BOX_BITS | player << _PLAYER_SHIFT


@kernel
def has_box(keys: Array, row: int, cell: Cell) -> bool:
    return keys[row, cell >> 6] >> (cell & 63) & 1 != 0


@kernel
def box_bits(keys: Array, row: int, word: int) -> int:
    return keys[row, word] & (_BOX_BITS if word == keys.shape[1] - 1 else -1)


@kernel
def pack(keys: Array, row: int, blocked: Array, player: Cell) -> None:
    for word in range(keys.shape[1]):
        keys[row, word] = 0
    for cell in range(1, len(blocked)):
        keys[row, cell >> 6] |= (blocked[cell] & 1) << (cell & 63)
    set_player(keys, row, player)


@kernel
def unpack(keys: Array, row: int, blocked: Array, boxes: Array) -> int:
    """Fill `blocked`, list the boxes, and count them."""
    fill(blocked, 0)
    blocked[WALL] = 1
    count = 0
    for word in range(keys.shape[1]):
        bits = box_bits(keys, row, word)
        while bits:
            cell = 64 * word + trailing_zeros(bits)
            bits &= wrapped(bits - 1)
            blocked[cell] = 1
            boxes[count] = cell
            count += 1
    return count


@kernel
def derive(keys: Array, row: int, parent: int, box: Cell, target: Cell, player: Cell) -> None:
    """Write the parent's key with a box moved; `box == target` moves only the player."""
    for word in range(keys.shape[1]):
        keys[row, word] = keys[parent, word]
    keys[row, box >> 6] ^= 1 << (box & 63)
    keys[row, target >> 6] ^= 1 << (target & 63)
    set_player(keys, row, player)


@kernel
def hash_of(keys: Array, row: int) -> int:
    """31 bits."""
    mixed = 0
    for word in range(keys.shape[1]):
        # No word waits for another's product.
        term = wrapped(keys[row, word] * (_MIXER + 2 * word))
        mixed = wrapped(mixed + (term ^ term >> 32 & _NODE_BITS))
    return mixed * _MIXER >> 33 & _NODE_BITS >> 1


@kernel
def same_key(keys: Array, first: int, second: int) -> bool:
    difference = 0
    for word in range(keys.shape[1]):
        difference |= keys[first, word] ^ keys[second, word]
    return difference == 0


@kernel
def expect(keys: Array, slots: Array, row: int) -> int:
    """Say that this key will soon be looked up. Returns its hash."""
    hashed = hash_of(keys, row)
    prefetch(slots, hashed * len(slots) >> 31)
    return hashed


@kernel
def may_hold(slots: Array, hashed: int) -> bool:
    """False if no key has this hash."""
    slot = hashed * len(slots) >> 31
    while slots[slot] and slots[slot] >> 32 != hashed:
        slot = slot + 1 if slot + 1 < len(slots) else 0
    return slots[slot] != 0


@kernel
def look_up(keys: Array, slots: Array, row: int, keep: bool) -> int:
    """The node with the same key as `row`, or 0, in which case `keep` indexes this row."""
    hashed = hash_of(keys, row)
    slot = hashed * len(slots) >> 31
    while slots[slot]:
        if slots[slot] >> 32 == hashed and same_key(keys, slots[slot] & _NODE_BITS, row):
            return slots[slot] & _NODE_BITS
        slot = slot + 1 if slot + 1 < len(slots) else 0
    if keep:
        slots[slot] = hashed << 32 | row
    return 0


@in_place
def rehash(entries: Array, slots: Array) -> None:
    """A slot's place rises with its hash, so this reads no key and writes almost in order."""
    for index in range(len(entries)):
        if entries[index]:
            slot = (entries[index] >> 32) * len(slots) >> 31
            while slots[slot]:
                slot = slot + 1 if slot + 1 < len(slots) else 0
            slots[slot] = entries[index]
