"""Squares that no box can cross cut a level into parts, which are solved one by one.

Each is solved on the floor around it alone, with all other boxes as walls.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice, pairwise

from ....levels.floor import Floor
from ....levels.level import Direction, Level, Square, State

Solver = Callable[[Level, Square | None], list[Direction] | None]
"""Given a part and where the player must be able to walk afterwards, if anywhere."""
_SURROUNDINGS = 60
"""Squares outside a part that the player may use to get round it."""


def find_parts(level: Level) -> list[frozenset[Square]]:
    """For each part that is not finished, the squares that its boxes may come to."""
    live = Floor(level).pushes_to_goal()

    def pushed(box: Square) -> Iterator[Square]:
        steps = (step for step in level.offsets if box - step in level.floor)
        return (box + step for step in steps if box + step in live)

    used = set(_flood(level.start.boxes, pushed))

    def linked(box: Square) -> Iterator[Square]:
        beside = (box + step for step in level.offsets if box + step in used)
        return (other for other in beside if box in pushed(other) or other in pushed(box))

    parts: list[frozenset[Square]] = []
    astray = set(level.start.boxes - level.goals)
    while astray:
        parts.append(frozenset(_flood([min(astray)], linked)))
        astray -= parts[-1]
    return parts


def solve_by_parts(
    level: Level, parts: list[frozenset[Square]], solve: Solver
) -> list[Direction] | None:
    """None proves nothing: the parts may need each other's boxes out of the way."""
    player, boxes = level.start.player, set(level.start.boxes)
    part_at = {square: part for part in parts for square in part}
    steps: list[Direction] = []
    if any(len(part & boxes) != len(part & level.goals) for part in parts):
        return None

    def beside(square: Square) -> Iterator[Square]:
        return (square + step for step in level.offsets if square + step in level.floor)

    def walkable(square: Square) -> Iterator[Square]:
        return iter(()) if square in boxes else beside(square)

    def free_beside(square: Square) -> Iterator[Square]:
        return (each for each in beside(square) if each not in boxes)

    for left in reversed(range(len(parts))):
        # 1. Find the nearest part, and the floor around it.
        came: dict[Square, Square] = {}
        entry = next((at for at in _flood([player], walkable, came) if at in part_at), None)
        if entry is None:
            return None
        part = part_at[entry]
        own = part & boxes
        around = _flood(part, free_beside)
        floor = frozenset(islice(around, len(part) + _SURROUNDINGS))

        # 2. Walk up to it.
        path = [came.get(entry, entry)]
        while path[-1] != player:
            path.append(came[path[-1]])
        steps += [level.offsets.index(b - a) for a, b in pairwise(reversed(path))]
        player = path[0]

        # 3. Solve it, if possible so that the player can leave as they came.
        start, goals = State(player, own), part & level.goals
        alone = replace(level, floor=floor | {player}, start=start, goals=goals)
        found = solve(alone, player) if left and player not in goals else None
        if not (found := found or solve(alone, None)):
            return None
        steps += found
        player += sum(level.offsets[step] for step in found)
        boxes -= own
        boxes |= goals
        for square in part:
            del part_at[square]
    return steps if boxes == level.goals else None


def _flood(
    starts: Iterable[Square],
    neighbours: Callable[[Square], Iterable[Square]],
    came: dict[Square, Square] | None = None,
) -> Iterator[Square]:
    """Breadth first, and only as far as it is asked. `came` gets each square's predecessor."""
    queue = sorted(starts)
    came = {} if came is None else came
    came.update(zip(queue, queue, strict=True))
    for square in queue:
        yield square
        for neighbour in neighbours(square):
            if neighbour not in came:
                came[neighbour] = square
                queue.append(neighbour)
