"""The plain plan: fill the nearest goal that is due with the nearest box, and so on.

It needs no table, and its searches head straight for what they look for. So a box costs what its
own trip costs, however large the board is and however many other boxes there are.
"""

import heapq
from collections.abc import Callable, Iterator, Set
from typing import TypeVar

import numpy as np

from ....levels.level import DIRECTIONS, Direction, Level, Square
from ...search.monitor import Focus, Monitor
from ..runtime.slices import check_clock

Place = TypeVar("Place", Square, tuple[Square, Square])
_BOXES_TRIED = 4
_GREED = 2
_LEAST_EFFORT, _EFFORT_PER_STEP = 100, 30
"""The places that one search may try before the level is taken to need more thought."""


class _Pool:
    """Squares to take out, the nearest first."""

    def __init__(self, squares: Set[Square], width: int) -> None:
        self._squares, self._width, self.left = np.array(sorted(squares)), width, len(squares)
        self._rows, self._columns = divmod(self._squares, width)

    def nearest(self, square: Square, count: int) -> Iterator[Square]:
        row, column = divmod(square, self._width)
        distances = abs(self._rows - row) + abs(self._columns - column)
        for _ in range(min(count, self.left)):
            yield int(self._squares[best := distances.argmin()])
            distances[best] = 1 << 30

    def remove(self, square: Square) -> None:
        self._rows[self._squares.searchsorted(square)] = 1 << 20
        self.left -= 1


def solve_greedily(level: Level, monitor: Monitor) -> list[Direction] | None:
    """Boxes that start on goals stay there. None proves nothing."""
    room = _Room(level, monitor)
    steps: list[Direction] = []
    boxes = _Pool(level.start.boxes - level.goals, level.width)
    for due in reversed(_peeled(level)):
        goals = _Pool(due, level.width)
        while goals.left:
            monitor.expand(Focus(depth=len(steps)))
            (goal,) = goals.nearest(room.player, 1)
            for box in boxes.nearest(goal, _BOXES_TRIED):
                if trip := room.deliver(box, goal):
                    break
            else:
                return None
            steps += trip
            boxes.remove(box)
            goals.remove(goal)
    return steps


def _peeled(level: Level) -> list[Set[Square]]:
    """The empty goals, in the rounds in which boxes could be pulled off them."""
    free, left = set(level.floor - level.goals), set(level.goals - level.start.boxes)
    rounds: list[Set[Square]] = []
    while left:
        loose = {
            goal
            for goal in left
            if any({goal + step, goal + 2 * step} <= free for step in level.offsets)
        }
        rounds.append(loose or set(left))
        free |= rounds[-1]
        left -= rounds[-1]
    return rounds


class _Room:
    def __init__(self, level: Level, monitor: Monitor) -> None:
        self._monitor = monitor
        self.player, self._offsets, self._width = level.start.player, level.offsets, level.width
        self._free = set(level.floor - level.start.boxes)

    def deliver(self, box: Square, goal: Square) -> list[Direction] | None:
        """Push the box to the goal, if a short search finds out how."""

        def pushes(
            place: tuple[Square, Square],
        ) -> Iterator[tuple[tuple[Square, Square], list[int]]]:
            check_clock(self._monitor)
            here, player = place
            for direction, step in enumerate(self._offsets):
                if {here + step, here - step} <= self._free:
                    walk = self._walk(player, here - step, here)
                    if walk is not None:
                        yield (here + step, here), [*walk, direction]

        self._free.add(box)
        found = _head_for((box, self.player), pushes, lambda at: self._distance(at[0], goal))
        if found:
            self.player = goal - self._offsets[found[-1]]
        self._free.remove(goal if found else box)
        return found

    def _walk(self, start: Square, end: Square, box: Square) -> list[Direction] | None:
        def moves(square: Square) -> Iterator[tuple[Square, list[int]]]:
            for direction in DIRECTIONS:
                if (after := square + self._offsets[direction]) in self._free and after != box:
                    yield after, [direction]

        return _head_for(start, moves, lambda square: self._distance(square, end))

    def _distance(self, first: Square, second: Square) -> int:
        width = self._width
        return abs(first // width - second // width) + abs(first % width - second % width)


def _head_for(
    start: Place,
    successors: Callable[[Place], Iterator[tuple[Place, list[Direction]]]],
    distance: Callable[[Place], int],
) -> list[Direction] | None:
    """Weighted A*, for the steps to a place at distance 0."""
    came: dict[Place, tuple[Place, list[Direction]] | None] = {start: None}
    fringe = [(0, distance(start), 0, start)]
    for _ in range(_LEAST_EFFORT + _EFFORT_PER_STEP * distance(start)):
        if not fringe:
            break
        _, left, made, place = heapq.heappop(fringe)
        if not left:
            legs = []
            while link := came[place]:
                place, leg = link
                legs.append(leg)
            return [step for leg in reversed(legs) for step in leg]
        for after, leg in successors(place):
            if after not in came:
                came[after], left, cost = (place, leg), distance(after), made + len(leg)
                heapq.heappush(fringe, (cost + _GREED * left, left, cost, after))
    return None
