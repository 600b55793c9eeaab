"""Generate, grade and choose the bundled levels: python scripts/bundle_levels.py assets/levels

Names of collections may follow. Candidates come from fixed seeds and are judged by their fewest
moves and pushes, so every run chooses the same boards; for `expert`, by the rating of the day.
"""

import sys
from contextlib import suppress
from dataclasses import replace
from itertools import count, islice, permutations
from pathlib import Path
from random import Random
from typing import NamedTuple

from pushwise.design.difficulty import difficulty
from pushwise.design.generation import climb
from pushwise.design.terms.measure import measure, tangle
from pushwise.errors import LevelError
from pushwise.levels.collection import Entry
from pushwise.levels.formats.rows import aligned
from pushwise.levels.formats.writers import to_sok
from pushwise.levels.generator import generate_level
from pushwise.levels.level import Level, Square
from pushwise.levels.library.catalog import BUNDLED
from pushwise.levels.lurd import play, to_directions
from pushwise.solver.options import SolveOptions
from pushwise.solver.solve import solve

LEVELS_EACH = 40
EXPERT_SHAPES = [(10, 8, 4), (11, 8, 4), (9, 9, 4), (9, 8, 5), (10, 9, 4)]
EXPERT_CHANGES, EXPERT_RATING, EXPERT_MOVES = 2500, 40, 70
"""The least rating is above that of every level in `hard`."""


class Grade(NamedTuple):
    name: str
    moves: range
    shapes: list[tuple[int, int, int]]
    """Width, height and boxes."""
    seeds: range
    detour_cap: int
    """More detour than this earns a candidate nothing, which keeps the first levels gentle."""
    shortlist: int | None = None
    """Long levels rarely come by chance: take so many of each shape, and narrow their rooms."""


GRADES = [
    Grade(
        "first-steps",
        range(3, 19),
        [(6, 5, 1), (7, 6, 1), (7, 7, 1), (6, 6, 2), (7, 6, 2), (8, 6, 2), (7, 7, 2), (7, 6, 3)],
        range(300),
        0,
    ),
    Grade(
        "easy",
        range(19, 35),
        [(7, 7, 2), (8, 6, 2), (8, 7, 2), (9, 7, 2), (7, 7, 3), (8, 6, 3), (8, 8, 3), (8, 7, 4)],
        range(1_000, 1_400),
        2,
    ),
    Grade(
        "medium",
        range(35, 59),
        [(9, 8, 2), (7, 7, 3), (8, 7, 3), (10, 7, 3), (9, 9, 3), (8, 7, 4), (9, 8, 4), (8, 8, 5)],
        range(2_000, 2_700),
        6,
    ),
    Grade(
        "tricky",
        range(59, 91),
        [(9, 8, 3), (11, 8, 3), (8, 8, 4), (10, 7, 4), (9, 9, 4), (8, 8, 5), (10, 8, 5), (9, 7, 6)],
        range(3_000, 4_000),
        12,
    ),
    Grade(
        "hard",
        range(84, 244),
        [(11, 9, 3), (9, 9, 4), (11, 8, 4), (10, 9, 4), (9, 9, 5), (11, 8, 5), (9, 8, 6)],
        range(5_000, 6_000),
        40,
        90,
    ),
]


class Candidate(NamedTuple):
    level: Level
    shape: tuple[int, int, int]
    moves: int
    merit: float


def shortest(level: Level, metric: str = "moves") -> str | None:
    result = solve(level, SolveOptions(solver="optimal", metric=metric))
    if result.status not in ("solved", "unsolvable"):
        raise SystemExit(f"{level.title}: {result.status}: {result.detail}")
    return result.solution


def straight_line_pushes(level: Level) -> int:
    """The pushes needed if neither walls nor other boxes were in the way."""
    boxes = [divmod(square, level.width) for square in level.start.boxes]
    goals = [divmod(square, level.width) for square in level.goals]
    costs = [[abs(y - v) + abs(x - u) for v, u in goals] for y, x in boxes]
    return min(
        sum(map(list.__getitem__, costs, order)) for order in permutations(range(len(boxes)))
    )


def judge(level: Level, shape: tuple[int, int, int], grade: Grade) -> Candidate | None:
    """Merit is thought over legwork: boxes that must go out of their way, in a compact room."""
    if len(level.start.boxes & level.goals) > len(level.goals) // 4:
        return None
    moves = len(shortest(level) or "")
    if moves not in grade.moves:
        return None
    pushes = sum(map(str.isupper, shortest(level, "pushes") or ""))
    detour = min(pushes - straight_line_pushes(level), grade.detour_cap)
    spare_floor = len(level.floor) / (len(level.goals) + 2)
    return Candidate(level, shape, moves, detour + 10 * min(pushes / moves, 0.4) - spare_floor / 2)


def choose(candidates: list[Candidate], grade: Grade) -> list[Candidate]:
    """The best ones, with a growing penalty on shapes and lengths that are already taken."""
    chosen: list[Candidate] = []
    near = max(1, len(grade.moves) // 16)

    def worth(candidate: Candidate) -> float:
        same_shape = sum(other.shape == candidate.shape for other in chosen)
        same_length = sum(abs(other.moves - candidate.moves) < near for other in chosen)
        return candidate.merit - 0.7 * same_shape - same_length

    while len(chosen) < LEVELS_EACH:
        chosen.append(max(candidates, key=worth))
        candidates = [other for other in candidates if other.level.floor != chosen[-1].level.floor]
    return sorted(chosen, key=lambda candidate: (candidate.moves, len(candidate.level.goals)))


def tidied(level: Level, moves: int) -> Level:
    """Fill the blind alleys that play no part, and keep only the walls beside the floor."""
    while alley := next((s for s in sorted(level.floor) if is_idle_alley(level, s, moves)), None):
        level = filled(level, alley)
    around = [row + column for row in (-level.width, 0, level.width) for column in (-1, 0, 1)]
    outline = frozenset(square + step for square in level.floor for step in around) - level.floor
    outside = set(range(level.width * level.height)) - level.floor - outline
    # Hollows that the room surrounds stay solid.
    hollow = {square for square in outside if is_surrounded(level, square)}
    return Level.from_rows(aligned(replace(level, walls=outline | hollow).rows()))


def is_idle_alley(level: Level, square: Square, moves: int) -> bool:
    if square in (level.start.player, *level.start.boxes, *level.goals):
        return False
    exits = sum(square + step in level.floor for step in level.offsets)
    return exits == 1 and len(shortest(filled(level, square)) or "") == moves


def is_surrounded(level: Level, square: Square) -> bool:
    row, column = divmod(square, level.width)
    floor = [divmod(other, level.width) for other in level.floor]
    across = {x < column for y, x in floor if y == row}
    down = {y < row for y, x in floor if x == column}
    return len(across) == len(down) == 2


def filled(level: Level, square: Square) -> Level:
    return replace(level, walls=level.walls | {square}, floor=level.floor - {square})


def generated(shape: tuple[int, int, int], grade: Grade) -> list[Level]:
    levels = [generate_level(seed, *shape) for seed in grade.seeds]
    if not grade.shortlist:
        return levels
    levels.sort(key=lambda level: -straight_line_pushes(level) / len(level.floor))
    return [narrowed(level) for level in levels[: grade.shortlist]]


def narrowed(level: Level) -> Level:
    """Add each wall that leaves the room in one piece and makes the best solution longer."""
    solution = shortest(level) or ""
    for square in sorted(level.floor - level.goals - level.start.boxes - {level.start.player}):
        # A wall that the best solution doesn't meet can't lengthen it.
        states = [state for _, state in play(level, to_directions(solution))]
        if not any(square == state.player or square in state.boxes for state in states):
            continue
        trial = filled(level, square)
        with suppress(LevelError):
            is_whole = Level.from_rows(trial.rows()) == trial
            if is_whole and len(longer := shortest(trial) or "") > len(solution):
                level, solution = trial, longer
    return level


def graded(grade: Grade) -> list[Level]:
    judged = (
        judge(level, shape, grade) for shape in grade.shapes for level in generated(shape, grade)
    )
    return [tidied(each.level, each.moves) for each in choose(list(filter(None, judged)), grade)]


def rating(level: Level) -> float:
    return difficulty(terms) if (terms := measure(level)) else 0


def expert_level(seed: int) -> Level | None:
    """A generated level, changed until its boxes are much in each other's way."""
    start = generate_level(seed, *EXPERT_SHAPES[seed % len(EXPERT_SHAPES)])
    *_, (level, _) = climb(start, tangle, Random(seed), EXPERT_CHANGES)
    if rating(level) < EXPERT_RATING or (moves := len(shortest(level) or "")) < EXPERT_MOVES:
        return None
    level = tidied(level, moves)
    return level if rating(level) >= EXPERT_RATING else None


def expert() -> list[Level]:
    return sorted(islice(filter(None, map(expert_level, count())), LEVELS_EACH), key=rating)


def bundle(name: str) -> str:
    grades = {grade.name: grade for grade in GRADES}
    title, entries = name.replace("-", " ").capitalize(), []
    for number, level in enumerate(graded(grades[name]) if name in grades else expert(), 1):
        titled = replace(level, title=f"{title} {number}")
        entries.append(Entry.of(titled, number, [shortest(level) or ""]))
    header = f"Collection: {title}\nAuthor: Pushwise generator\n"
    return f"{header}Note: each solution has the fewest moves possible.\n\n{to_sok(entries)}"


def main(folder: str, *names: str) -> None:
    for name in BUNDLED:
        if not names or name in names:
            path = Path(folder, f"{name}.sok")
            path.write_text(bundle(name).rstrip() + "\n", encoding="utf-8", newline="\n")
            print(path, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 1 else sys.exit(__doc__)
