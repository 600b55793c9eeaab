"""The exact distance to the goal of every state of a small level, by backward search."""

import math
from typing import NamedTuple

import numpy as np

from app.solver.engine.runtime.jit import compiled
from app.training.step_policy.planes import BOX, FLOOR, GOAL, PLAYER, UNREACHED, pull_distances

DEAD = 0xFFFF
"""The distance of a state from which the goal can't be reached."""

_MASK_BITS = 63


class DistanceTable(NamedTuple):
    """A state's row is its boxes, ranked as a combination of the live squares."""

    live_index: np.ndarray
    """[squares], -1 where a box could never reach a goal."""
    floor_index: np.ndarray
    """[squares], -1 off the floor."""
    binomial: np.ndarray
    """[live squares, boxes + 1]"""
    distances: np.ndarray
    """[combinations, floor squares]"""


def build_table(grid: np.ndarray, max_entries: int) -> DistanceTable | None:
    """The table of `grid` [height, width], or None if it would have too many entries."""
    cells, width = grid.ravel(), grid.shape[1]
    live = pull_distances(cells, width, 0) != UNREACHED
    floor = cells & FLOOR != 0
    live_count, floor_count = int(live.sum()), int(floor.sum())
    box_count = int(np.count_nonzero(cells & GOAL))
    combinations = math.comb(live_count, box_count)
    if live_count > _MASK_BITS or combinations * floor_count > max_entries:
        return None
    table = DistanceTable(
        np.where(live, live.cumsum() - 1, -1),
        np.where(floor, floor.cumsum() - 1, -1),
        _binomials(live_count, box_count + 1),
        np.full((combinations, floor_count), DEAD, np.uint16),
    )
    _search_backward(table, cells, width)
    return table


@compiled
def distance(table: DistanceTable, cells: np.ndarray) -> int:
    """The fewest moves that solve the position in `cells`, or DEAD."""
    rank = boxes = player = 0
    for square in range(len(cells)):
        if cells[square] & PLAYER:
            player = square
        elif cells[square] & BOX:
            if table.live_index[square] < 0:
                return DEAD
            boxes += 1
            rank += table.binomial[table.live_index[square], boxes]
    return table.distances[rank, table.floor_index[player]]


@compiled
def _binomials(rows: int, columns: int) -> np.ndarray:
    binomial = np.zeros((rows, columns), np.int64)
    binomial[:, 0] = 1
    for n in range(1, rows):
        for k in range(1, columns):
            binomial[n, k] = binomial[n - 1, k - 1] + binomial[n - 1, k]
    return binomial


@compiled
def _rank(binomial: np.ndarray, mask: int) -> int:
    rank = boxes = 0
    while mask:
        lowest = mask & -mask
        boxes += 1
        # A power of two's exponent, read from its floating-point form.
        rank += binomial[(np.float64(lowest).view(np.int64) >> 52) - 1023, boxes]
        mask ^= lowest
    return rank


@compiled
def _search_backward(table: DistanceTable, cells: np.ndarray, width: int) -> None:
    live_index, floor_index, binomial, distances = table
    bit = np.where(live_index >= 0, 1 << np.maximum(live_index, 0), 0)
    masks = np.empty(len(distances), np.int64)
    queued_rank = np.empty(distances.size, np.int32)
    queued_player = np.empty(distances.size, np.int16)
    solved = bit[cells & GOAL != 0].sum()
    rank = _rank(binomial, solved)
    masks[rank] = solved
    head = tail = 0
    for square in range(len(cells)):
        if cells[square] & (FLOOR | GOAL) == FLOOR:
            distances[rank, floor_index[square]] = 0
            queued_rank[tail], queued_player[tail] = rank, square
            tail += 1
    while head < tail:
        rank, player = queued_rank[head], queued_player[head]
        head += 1
        mask, further = masks[rank], distances[rank, floor_index[player]] + 1
        for offset in (-width, width, -1, 1):
            before = player - offset
            column = floor_index[before]
            if column < 0 or mask & bit[before]:
                continue
            if distances[rank, column] == DEAD:
                distances[rank, column] = further
                queued_rank[tail], queued_player[tail] = rank, before
                tail += 1
            # A box pulled off a live square lands on a live square.
            if mask & bit[player + offset]:
                pulled = mask ^ bit[player + offset] ^ bit[player]
                pulled_rank = _rank(binomial, pulled)
                if distances[pulled_rank, column] == DEAD:
                    masks[pulled_rank] = pulled
                    distances[pulled_rank, column] = further
                    queued_rank[tail], queued_player[tail] = pulled_rank, before
                    tail += 1
