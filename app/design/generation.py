"""Levels made to a rating: a generated level is changed, a square at a time, toward it."""

from contextlib import suppress
from dataclasses import replace
from random import Random

from ..errors import LevelError
from ..levels.generator import generate_level
from ..levels.level import Level, State
from ..solver.options import SolveOptions
from ..solver.solve import solve_within
from .rating import rate

TOLERANCE = 3.0
_STARTS, _RATINGS, _CHANGES_PER_RATING = 6, 60, 25
_SCREENING_WORK = 2e7


def generate_to_rating(
    difficulty: float, seed: int, width: int = 10, height: int = 10, boxes: int = 4
) -> Level:
    """A solvable level within TOLERANCE of the rating. The same arguments give the same level."""
    if not 0 < difficulty < 100:
        raise LevelError(f"a difficulty is between 0 and 100, not {difficulty:g}")
    random, found = Random(f"{seed} {difficulty}"), []
    for _ in range(_STARTS):
        level = generate_level(random.getrandbits(32), width, height, boxes)
        level, rating = approach(level, difficulty, random, _RATINGS)
        if abs(rating - difficulty) <= TOLERANCE:
            return replace(level, title=f"Seed {seed}, difficulty {rating:g}")
        found.append(rating)
    nearest = min(found, key=lambda rating: abs(rating - difficulty))
    advice = "more boxes or a larger board" if nearest < difficulty else "fewer boxes"
    raise LevelError(f"found no level of difficulty {difficulty:g}, only {nearest:g}; try {advice}")


def approach(level: Level, wanted: float, random: Random, ratings: int) -> tuple[Level, float]:
    """Hill climbing. A rating is slow, so of many changes only the most promising gets one."""
    rating = rate(level).difficulty or 0.0
    for _ in range(ratings):
        if abs(rating - wanted) <= TOLERANCE:
            break
        changes = filter(None, (_changed(level, random) for _ in range(_CHANGES_PER_RATING)))
        screened = [(surprise, each) for each in changes if (surprise := _surprise(each))]
        if screened:
            # Far from the rating, the boldest change; near it, any.
            screened.sort(key=lambda pair: pair[0], reverse=rating < wanted)
            _, trial = (
                screened[0] if abs(rating - wanted) > 3 * TOLERANCE else random.choice(screened)
            )
            new = rate(trial).difficulty
            if new is not None and abs(new - wanted) <= abs(rating - wanted):
                level, rating = trial, new
    return level, rating


def _surprise(level: Level) -> float | None:
    """None unless it is soon solved."""
    options = SolveOptions(solver="levin", actions="pushes", noise=0.3)
    return solve_within(level, options, _SCREENING_WORK, None).log_bound


def _changed(level: Level, random: Random) -> Level | None:
    """With a wall added or taken away, or a box or a goal moved."""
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
    with suppress(LevelError):
        rows = replace(level, walls=walls, goals=goals, start=State(player, boxes)).rows()
        changed = Level.from_rows(rows)
        changed = replace(changed, walls=frozenset(range(width * level.height)) - changed.floor)
        if changed.goals == goals != boxes and changed != level:
            return changed
    return None
