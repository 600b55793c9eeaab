"""Paths for the mouse: where the player can walk, and where one box can be pushed."""

from collections import deque
from collections.abc import Collection, Iterator
from itertools import pairwise

from app.levels.level import Direction, Level, Square, State

_Stand = tuple[Square, Square]
"""The box's square and the player's."""


def walk(level: Level, state: State, target: Square) -> list[Direction] | None:
    """A shortest way to `target` that moves no box."""
    free, offsets = level.floor - state.boxes, level.offsets
    return _walk(free, offsets, state.player, target)


def _walk(
    free: Collection[Square], offsets: tuple[int, ...], start: Square, target: Square, box: int = -1
) -> list[Direction] | None:
    arrived_by, pending = {start: -1}, deque([start])
    while pending and target not in arrived_by:
        square = pending.popleft()
        for direction, offset in enumerate(offsets):
            if (beside := square + offset) in free and beside != box and beside not in arrived_by:
                arrived_by[beside] = direction
                pending.append(beside)
    if target not in arrived_by:
        return None
    steps = []
    while target != start:
        steps.append(arrived_by[target])
        target -= offsets[steps[-1]]
    return steps[::-1]


class BoxRoutes:
    """Every square one box can be pushed to while the others stay, by the fewest pushes."""

    def __init__(self, level: Level, state: State, box: Square) -> None:
        self.box = box
        self._offsets = level.offsets
        self._free = level.floor - state.boxes | {box}
        self._blocks = _blocks(self._free, self._offsets, state.player)
        start = (box, state.player)
        self._came_from: dict[_Stand, _Stand | None] = {start: None}
        self._arrivals: dict[Square, _Stand] = {}
        pending = deque([start])
        while pending:
            stand = pending.popleft()
            for pushed in self._pushes(stand, first=stand == start):
                if pushed not in self._came_from:
                    self._came_from[pushed] = stand
                    self._arrivals.setdefault(pushed[0], pushed)
                    pending.append(pushed)
        self._arrivals.pop(box, None)

    @property
    def targets(self) -> Collection[Square]:
        return self._arrivals.keys()

    def trail(self, target: Square) -> list[Square]:
        """The squares the box passes on its way to a target."""
        return [box for box, _ in self._stands(target)]

    def steps(self, target: Square) -> list[Direction]:
        """The player's steps that bring the box to a target."""
        steps: list[Direction] = []
        for (box, player), (moved, _) in pairwise(self._stands(target)):
            steps += _walk(self._free, self._offsets, player, 2 * box - moved, box) or []
            steps.append(self._offsets.index(moved - box))
        return steps

    def _stands(self, target: Square) -> list[_Stand]:
        stands = [self._arrivals[target]]
        while earlier := self._came_from[stands[-1]]:
            stands.append(earlier)
        return stands[::-1]

    def _pushes(self, stand: _Stand, first: bool) -> Iterator[_Stand]:
        box, player = stand
        # Straight on comes first, so that routes have few turns.
        for offset in sorted(self._offsets, key=lambda offset: box - offset != player):
            behind = box - offset
            if behind not in self._free or box + offset not in self._free:
                continue
            if first:
                reachable = _walk(self._free, self._offsets, player, behind, box) is not None
            else:
                reachable = self._blocks[box, player] == self._blocks[box, behind]
            if reachable:
                yield box + offset, box


def _blocks(
    free: Collection[Square], offsets: tuple[int, ...], root: Square
) -> dict[tuple[Square, Square], Square]:
    """Label each edge of the floor with its biconnected component (Hopcroft and Tarjan).

    The player can walk round a box from one side to another just when the two edges share a
    label, so a route needs no flood fill for each push.
    """
    depth, low, parent = {root: 0}, {root: 0}, {root: root}
    stack = [(root, iter(offsets))]
    while stack:
        square, untried = stack[-1]
        offset = next(untried, None)
        if offset is None:
            stack.pop()
            low[parent[square]] = min(low[parent[square]], low[square])
        elif (beside := square + offset) in depth:
            low[square] = min(low[square], depth[beside])
        elif beside in free:
            depth[beside] = low[beside] = len(stack)
            parent[beside] = square
            stack.append((beside, iter(offsets)))
    label: dict[Square, Square] = {}
    for square in depth:  # Parents come before their children.
        label[square] = square if low[square] >= depth[parent[square]] else label[parent[square]]
    return {
        (square, beside): label[square if depth[square] > depth[beside] else beside]
        for square in depth
        for offset in offsets
        if (beside := square + offset) in depth
    }
