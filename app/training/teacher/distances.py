"""The exact distance to the goal of every state of a small level, by backward search."""

import math
from random import Random
from typing import Any

import numpy as np

from ...levels.floor import Boxes, Floor, Push
from ...levels.level import State
from ...solver.engine.runtime.jit import compiled

DEAD = 0xFFFF
"""The distance of a state from which the goal can't be reached."""

_MASK_BITS = 63
_FAR_SHARE = 0.01


class DistanceTable:
    """A state's row is its boxes, ranked as a combination of the squares where one can live."""

    def __init__(self, floor: Floor) -> None:
        self.floor = floor
        live, box_count = sorted(floor.pushes_to_goal()), len(floor.goals)
        self._columns = {square: column for column, square in enumerate(floor.squares)}
        self._binomials = {
            square: [math.comb(index, count) for count in range(box_count + 1)]
            for index, square in enumerate(live)
        }
        columns = np.full(floor.squares[-1] + floor.width + 1, -1)
        columns[floor.squares] = range(len(floor.squares))
        bits = np.zeros_like(columns)
        bits[live] = 1 << np.arange(len(live))
        distances = np.full((math.comb(len(live), box_count), len(floor.squares)), DEAD, np.uint16)
        binomials = np.array(list(self._binomials.values()))
        solved = bits[list(floor.goals)].sum()
        self._live = live
        self._far = _search_backward(distances, columns, bits, binomials, solved, floor.width)
        self._distances: Any = distances.data
        self._solutions: dict[State, list[Push]] = {}

    @staticmethod
    def fits(floor: Floor, max_entries: int) -> bool:
        live = len(floor.pushes_to_goal())
        entries = math.comb(live, len(floor.goals)) * len(floor.squares)
        return 0 < live <= _MASK_BITS and entries <= max_entries

    def distance(self, state: State) -> int:
        """The fewest moves that solve `state`, or DEAD."""
        row = self._row(state.boxes)
        return DEAD if row is None else self._distances[row, self._columns[state.player]]

    def far_states(self, random: Random, count: int) -> list[State]:
        """Up to `count` of the solvable states that are farthest from the goal."""
        masks, players = self._far
        states = []
        for index in random.sample(range(len(masks)), min(count, len(masks))):
            mask = int(masks[index])
            boxes = frozenset(square for bit, square in enumerate(self._live) if mask >> bit & 1)
            states.append(State(int(players[index]), boxes))
        return states

    def best_pushes(self, state: State) -> list[Push]:
        """The pushes of a shortest solution; none if there is no solution."""
        # Positions of one level soon join the same few solutions.
        unknown = []
        while state not in self._solutions and 0 < self.distance(state) < DEAD:
            push = self._best_push(state)
            unknown.append((state, push))
            state = self.floor.after(state.boxes, push)
        pushes = self._solutions.get(state, [])
        for state, push in reversed(unknown):
            pushes = self._solutions[state] = [push, *pushes]
        return pushes

    def _best_push(self, state: State) -> Push:
        """Step to a state that is one move nearer the goal, until such a step is a push."""
        (player, boxes), left = state, self.distance(state)
        row, columns = self._row(boxes), self._columns
        while True:
            left -= 1
            for direction, offset in enumerate(self.floor.offsets):
                target = player + offset
                if target not in boxes:
                    if target in columns and self._distances[row, columns[target]] == left:
                        break
                elif (
                    target + offset not in boxes
                    and self.distance(self.floor.after(boxes, (player, direction))) == left
                ):
                    return player, direction
            player = target

    def _row(self, boxes: Boxes) -> int | None:
        """None if a box stands where it could never reach a goal."""
        try:
            return sum([self._binomials[box][count] for count, box in enumerate(sorted(boxes), 1)])
        except KeyError:
            return None


@compiled
def _rank(binomials: np.ndarray, mask: int) -> int:
    rank = boxes = 0
    while mask:
        lowest = mask & -mask
        boxes += 1
        # A power of two's exponent, read from its floating-point form.
        rank += binomials[(np.float64(lowest).view(np.int64) >> 52) - 1023, boxes]
        mask ^= lowest
    return rank


@compiled
def _search_backward(
    distances: np.ndarray,
    columns: np.ndarray,
    bits: np.ndarray,
    binomials: np.ndarray,
    solved: int,
    width: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Fill `distances`, and return the boxes' masks and the players of the states reached last.

    By Square, `columns` is -1 off the floor and `bits` 0 where a box dies.
    """
    masks = np.empty(len(distances), np.int64)
    queued_rank = np.empty(distances.size, np.int32)
    queued_player = np.empty(distances.size, np.int16)
    rank = _rank(binomials, solved)
    masks[rank] = solved
    head = tail = 0
    for square in range(len(columns)):
        if columns[square] >= 0 and not solved & bits[square]:
            distances[rank, columns[square]] = 0
            queued_rank[tail], queued_player[tail] = rank, square
            tail += 1
    while head < tail:
        rank, player = queued_rank[head], queued_player[head]
        head += 1
        mask, further = masks[rank], distances[rank, columns[player]] + 1
        for offset in (-width, width, -1, 1):
            before = player - offset
            column = columns[before]
            if column < 0 or mask & bits[before]:
                continue
            if distances[rank, column] == DEAD:
                distances[rank, column] = further
                queued_rank[tail], queued_player[tail] = rank, before
                tail += 1
            # A box pulled off a live square lands on a live square.
            if mask & bits[player + offset]:
                pulled = mask ^ bits[player + offset] ^ bits[player]
                pulled_rank = _rank(binomials, pulled)
                if distances[pulled_rank, column] == DEAD:
                    masks[pulled_rank] = pulled
                    distances[pulled_rank, column] = further
                    queued_rank[tail], queued_player[tail] = pulled_rank, before
                    tail += 1
    far = int(tail * (1 - _FAR_SHARE))
    return masks[queued_rank[far:tail]], queued_player[far:tail].copy()
