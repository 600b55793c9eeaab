"""Learns small sets of boxes that lose a position wherever the other boxes are.

Taking boxes off the board only makes it easier to bring the rest to targets. So if a few boxes,
alone, can't all get there, no position that has them and the player on the same side is solvable.
"""

from typing import NamedTuple

import numpy as np

from ..board.cells import WALL, Board, Cell
from ..board.position import Position, is_movable
from ..board.regions import flood
from ..board.routes import Routes, explore_box, map_regions
from ..board.table import (
    Table,
    derive,
    key_words,
    look_up,
    new_table,
    pack,
    player_of,
    unpack,
)
from ..runtime.arrays import Array, Record, fill, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.random import next_random
from ..runtime.slices import SLICE_WORK
from .squares import closes_square

LEARNING_SHARE = 0.2
"""The work spent on learning, for each unit of the search's own."""
_FIRST_DEBT = 100_000
"""A level that is solved at once learns nothing."""
_MOST_PATTERNS, _MOST_BYTES = 1024, 1 << 17
_LARGEST_BOARD = 50_000
"""Cells × boxes: beyond it one trial would outlast a slice."""
_FEWEST_BOXES, _MOST_BOXES = 4, 10
_MOBILE = 8
"""A box with more moves than this is unlikely to be part of a deadlock."""
_ROOT, _MOST_NODES = 1, 150
_NODE = record_type(astray=np.int32)  # boxes off their targets; _DONE once it is expanded
_DONE = 1 << 30
_STATE = record_type(
    pulls=np.bool_,
    count=np.int64,
    seed=np.int64,
    share=np.float64,
    credit=np.float64,  # the work that learning is owed
)


class Patterns(NamedTuple):
    keys: Array
    """[pattern, word]: its boxes, with no player."""
    areas: Array
    """[pattern, cell]: 1 where the player is on the losing side."""
    end: Array
    live: Array
    trial: Array
    """[cell]: the boxes under test."""
    table: Table
    state: Record


def new_patterns(board: Board, end: Array, live: Array, pulls: bool) -> Patterns:
    cells, words, state = len(board.step), key_words(board), np.zeros(1, _STATE)[0]
    state["pulls"], state["credit"] = pulls, -_FIRST_DEBT
    state["share"] = LEARNING_SHARE if cells * board.box_count <= _LARGEST_BOARD else 0
    most = min(_MOST_PATTERNS, _MOST_BYTES // cells)
    keys, areas = np.empty((most, words), np.int64), np.empty((most, cells), np.uint8)
    table = new_table(_MOST_NODES, words, _NODE)
    return Patterns(keys, areas, end, live, np.empty(cells, np.uint8), table, state)


def learnt_so_far(patterns: Patterns) -> Patterns:
    """A view that learns nothing. Patterns are only ever added, so another thread may read it."""
    state = np.zeros(1, _STATE)[0]
    state["count"] = patterns.state["count"]
    return patterns._replace(state=state)


def patterns_bytes(patterns: Patterns) -> int:
    return patterns.keys.nbytes + patterns.areas.nbytes


class PatternIndex(NamedTuple):
    keys: Array
    areas: Array
    starts: Array
    """[cell]: where `numbers` begins to list the patterns that have a box there."""
    numbers: Array


def index_patterns(patterns: Patterns) -> PatternIndex:
    cells, keys = len(patterns.end), patterns.keys[: patterns.state["count"]]
    boxes = np.unpackbits(keys.astype("<i8").view(np.uint8), axis=1, bitorder="little")
    places, numbers = boxes.T[:cells].nonzero()
    starts = places.searchsorted(np.arange(cells + 1))
    return PatternIndex(patterns.keys, patterns.areas, starts, numbers.copy())


@kernel
def _matches(patterns: Array, areas: Array, number: int, keys: Array, row: int) -> bool:
    missing = 0
    for word in range(keys.shape[1]):
        missing |= patterns[number, word] & ~keys[row, word]
    return not missing and areas[number, player_of(keys, row)] != 0


@kernel
def has_pattern(patterns: Patterns, keys: Array, row: int) -> bool:
    for number in range(patterns.state.count):
        if _matches(patterns.keys, patterns.areas, number, keys, row):
            return True
    return False


@kernel
def has_pattern_at(index: PatternIndex, keys: Array, row: int, box: Cell) -> bool:
    """Of those that the box is part of."""
    for place in range(index.starts[box], index.starts[box + 1]):
        if _matches(index.keys, index.areas, index.numbers[place], keys, row):
            return True
    return False


@kernel
def learn(
    step: Array, patterns: Patterns, position: Position, routes: Routes, keys: Array, row: int
) -> int:
    """Try a random cluster of the position's boxes, and keep it if it loses. Returns the work."""
    state, trial, player = patterns.state, patterns.trial, player_of(keys, row)
    if state.count == len(patterns.keys):
        return 0
    patterns.table.tally.work = len(step)

    # 1. Of the boxes that are hemmed in, take those nearest to one that is off its target.
    count = unpack(keys, row, position.blocked, position.boxes)
    count = _remove_mobile(step, patterns, position, routes, count, player)
    if _choose_cluster(step, patterns, position, count) and find_pattern(
        step, patterns, position, routes, player
    ):
        # 2. Keep those that lose, with the player's side of them.
        pack(patterns.keys, state.count, trial, WALL)
        fill(position.marks, 0)
        flood(step, trial, player, 1, position.marks, position.queue)
        for cell in range(len(step)):
            patterns.areas[state.count, cell] = position.marks[cell]
        state.count += 1
    state.credit -= patterns.table.tally.work
    return patterns.table.tally.work


@in_place
def find_pattern(
    step: Array, patterns: Patterns, position: Position, routes: Routes, player: Cell
) -> bool:
    """Do the `trial` boxes lose? If so, leaves out every box that the proof can do without."""
    if not _is_lost(step, patterns, position, routes, player):
        return False
    for cell in range(1, len(step)):
        if patterns.trial[cell]:
            patterns.trial[cell] = 0
            patterns.trial[cell] = not _is_lost(step, patterns, position, routes, player)
    return True


@kernel
def _remove_mobile(
    step: Array, patterns: Patterns, position: Position, routes: Routes, count: int, player: Cell
) -> int:
    """Take off the board the boxes that can go far, and then those that this frees.

    Counts the rest, and leaves their regions mapped.
    """
    boxes, live = position.boxes, patterns.live
    pulls, tally, before = patterns.state.pulls, patterns.table.tally, -1
    while count != before:
        before, count = count, 0
        map_regions(step, position, routes.cuts)
        tally.work += 2 * len(step)
        for index in range(before):
            box, stops = boxes[index], 0
            if is_movable(step, position, live, box, position.region[player], pulls):
                stops = explore_box(step, routes, box, position.region[player], live, pulls)
                tally.work += 10 + 3 * stops
            boxes[count] = box
            count += stops <= _MOBILE
            position.blocked[box] = stops <= _MOBILE
    return count


@kernel
def _choose_cluster(step: Array, patterns: Patterns, position: Position, count: int) -> bool:
    """Set `trial`. False if all the boxes are on targets."""
    state, trial, centre, astray = patterns.state, patterns.trial, WALL, 0
    for index in range(count):
        if not patterns.end[position.boxes[index]]:
            astray += 1
            state.seed, chance = next_random(state.seed)
            if chance * astray < 1:
                centre = position.boxes[index]
    if not centre:
        return False
    state.seed, chance = next_random(state.seed)
    wanted = _FEWEST_BOXES + int(chance * (_MOST_BOXES - _FEWEST_BOXES + 1))
    fill(trial, 0)
    trial[WALL] = 1
    fill(position.marks, 0)
    for place in range(flood(step, trial, centre, 1, position.marks, position.queue)):
        cell = position.queue[place]
        if position.blocked[cell] and wanted:
            trial[cell], wanted = 1, wanted - 1
    return True


@kernel
def _is_lost(
    step: Array, patterns: Patterns, position: Position, routes: Routes, player: Cell
) -> bool:
    """True if no moves bring the `trial` boxes to targets, though mobile ones may vanish."""
    keys, nodes, slots, tally = patterns.table
    blocked, region, pulls = position.blocked, position.region, patterns.state.pulls
    fill(slots, 0)
    pack(keys, _ROOT, patterns.trial, player)
    tally.nodes, nodes[_ROOT].astray = _ROOT + 1, 0
    while True:
        # 1. Take the position that is nearest to being done.
        index = _ROOT
        for other in range(_ROOT, tally.nodes):
            if nodes[other].astray < nodes[index].astray:
                index = other
        if nodes[index].astray == _DONE:
            return True
        nodes[index].astray = _DONE

        # 2. Make it simpler. Stop if it is done, and skip it if it is not new.
        player = player_of(keys, index)
        count = unpack(keys, index, blocked, position.boxes)
        count = _remove_mobile(step, patterns, position, routes, count, player)
        astray, player = 0, region[player]
        for number in range(count):
            astray += not patterns.end[position.boxes[number]]
        if not astray:
            return False
        pack(keys, index, blocked, player)
        if look_up(keys, slots, index, True):
            continue

        # 3. Queue its moves, unless the search has grown too large to tell.
        for number in range(count):
            box = position.boxes[number]
            if not is_movable(step, position, patterns.live, box, player, pulls):
                continue
            stops = explore_box(step, routes, box, player, patterns.live, pulls)
            tally.work += 10 + 8 * stops
            if tally.nodes + stops >= len(nodes) or tally.work > SLICE_WORK:
                return False
            blocked[box] = 0
            for place in range(1, stops):
                stop = routes.stops[place]
                if pulls or not closes_square(step, blocked, patterns.end, stop.cell):
                    derive(keys, tally.nodes, index, box, stop.cell, stop.player)
                    change = np.int64(patterns.end[box]) - patterns.end[stop.cell]
                    nodes[tally.nodes].astray = astray + change
                    tally.nodes += 1
            blocked[box] = 1
