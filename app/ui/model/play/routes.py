"""Paths for the mouse: where one box can be brought."""

from collections import deque
from collections.abc import Collection, Iterator
from itertools import pairwise

from ....levels.floor import reach as reach
from ....levels.floor import walk
from ....levels.level import Direction, Level, Square, State
from ....levels.lurd import LETTERS

_Stand = tuple[Square, Square]
"""The box's square and the player's."""


class BoxRoutes:
    """Every square one box can be pushed or pulled to while the others stay, by the fewest."""

    def __init__(self, level: Level, state: State, box: Square, pulling: bool = False) -> None:
        self.box = box
        self._side = 1 if pulling else -1
        """Where the player stands, in steps along the box's way."""
        self._level, self._offsets = level, level.offsets
        self._other_boxes = state.boxes - {box}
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

    def moves(self, target: Square) -> str:
        """The player's steps that bring the box to a target, in capitals where it moves."""
        letters: list[str] = []
        for (box, player), (moved, _) in pairwise(self._stands(target)):
            stand = box + self._side * (moved - box)
            steps = self._walk((box, player), stand) or []
            letters += [LETTERS[step] for step in steps]
            letters.append(LETTERS[self._offsets.index(moved - box)].upper())
        return "".join(letters)

    def _walk(self, stand: _Stand, target: Square) -> list[Direction] | None:
        box, player = stand
        return walk(self._level, State(player, self._other_boxes | {box}), target)

    def _stands(self, target: Square) -> list[_Stand]:
        stands = [self._arrivals[target]]
        while earlier := self._came_from[stands[-1]]:
            stands.append(earlier)
        return stands[::-1]

    def _pushes(self, stand: _Stand, first: bool) -> Iterator[_Stand]:
        box, player = stand
        # Straight on comes first, so that routes have few turns.
        for offset in sorted(self._offsets, key=lambda offset: box + self._side * offset != player):
            beside = box + self._side * offset
            if not all(at in self._free for at in (beside, beside + offset, box + offset)):
                continue
            if first:
                reachable = self._walk(stand, beside) is not None
            else:
                reachable = self._blocks[box, player] == self._blocks[box, beside]
            if reachable:
                yield box + offset, beside + offset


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
