"""Levels made to a rating: a generated level is changed, a square at a time, toward it."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from random import Random

from ..errors import LevelError
from ..levels.generator import generate_level
from ..levels.level import Level, State
from .difficulty import difficulty

TOLERANCE = 2.0
_LEAST, _MOST = 12, 60
"""A single push rates 11.6, and few small levels pass 55."""
_STARTS, _ROUGH_CHANGES, _FINE_CHANGES = 4, 1500, 100


def generate_to_rating(
    wanted: float, seed: int, width: int = 10, height: int = 10, boxes: int = 4
) -> Level:
    """A solvable level within TOLERANCE of the rating. The same arguments give the same level."""
    from .terms.measure import measure, tangle  # Numba is slow to load.

    if not _LEAST <= wanted <= _MOST:
        raise LevelError(f"can't generate to a difficulty of {wanted:g}: give {_LEAST} to {_MOST}")
    random, ratings = Random(f"{seed} {float(wanted)}"), dict[Level, float]()

    def rating(level: Level) -> float:
        if level not in ratings:
            terms = measure(level, is_solvable=False)
            ratings[level] = difficulty(terms) if terms else -math.inf
        return ratings[level]

    def nearness(level: Level) -> float:
        return -abs(rating(level) - wanted)

    for _ in range(_STARTS):
        level, most = generate_level(random.getrandbits(32), width, height, boxes), -math.inf
        # A rating is slow, so most of the way up is found without one.
        for tangled, changes in climb(level, tangle, random, _ROUGH_CHANGES):
            if changes > most:
                level, most = tangled, changes
                if rating(level) >= wanted - TOLERANCE:
                    break
        for found, merit in climb(level, nearness, random, _FINE_CHANGES):
            if merit >= -TOLERANCE:
                return replace(found, title=f"Seed {seed}, difficulty {rating(found):g}")
    nearest = rating(max(ratings, key=nearness))
    if math.isinf(nearest):
        raise LevelError(f"can't rate {width}x{height} levels with {boxes} boxes; try fewer boxes")
    advice = "more boxes" if nearest < wanted else "fewer boxes"
    raise LevelError(f"found no level of difficulty {wanted:g}, only {nearest:g}; try {advice}")


def climb(
    level: Level, merit: Callable[[Level], float], random: Random, changes: int
) -> Iterator[tuple[Level, float]]:
    """The level, and each change to it that is no worse. A merit of -inf refuses a level."""
    yield level, (best := merit(level))
    for _ in range(changes if best > -math.inf else 0):
        trial = _changed(level, random)
        if trial and (new := merit(trial)) >= best:
            level, best = trial, new
            yield level, best


def _changed(level: Level, random: Random) -> Level | None:
    """With a wall added or taken away, or a box or a goal moved. Most boxes stay off goals."""
    (player, boxes), goals, walls, width = level.start, level.goals, level.walls, level.width
    square = random.randrange(1, level.height - 1) * width + random.randrange(1, width - 1)
    kind = random.choice(("wall", "wall", "box", "goal")) if square in level.floor else "wall"
    if kind == "wall" and square not in {player, *boxes, *goals}:
        walls ^= {square}
    elif kind == "box" and square not in {player, *boxes}:
        boxes ^= {square, random.choice(sorted(boxes))}
    elif kind == "goal" and square not in goals:
        goals ^= {square, random.choice(sorted(goals))}
    else:
        return None
    # Otherwise the cheapest way to a higher rating would be to put boxes on goals.
    if len(boxes & goals) > max(len(goals) // 3, len(level.start.boxes & level.goals)):
        return None
    with suppress(LevelError):
        rows = replace(level, walls=walls, goals=goals, start=State(player, boxes)).rows()
        changed = Level.from_rows(rows)
        changed = replace(changed, walls=frozenset(range(width * level.height)) - changed.floor)
        if changed.goals == goals and changed != level:
            return changed
    return None
