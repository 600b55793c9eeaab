"""Prepares a round of the teacher's examples. No torch here: it runs in a process of its own."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from random import Random

from ...errors import PushwiseError
from ...levels.floor import Floor
from ...levels.level import Level
from ...solver.policies.model import PushModel, load_model
from ..level_source import LevelSource, generated_levels
from ..recipe import Recipe
from ..step_network.examples import Example
from .distances import DistanceTable
from .labelling import Student, Teacher

_GENERATED_SHARE = 0.05
_ROUNDS_PER_SEED = 1000
"""With another seed, a run that continues a policy meets other levels first."""
_LEAST_SAMPLE = 1000
"""A round with fewer levels may miss the usable ones by chance."""
_MOST_TABLE_ENTRIES = 8_000_000
_FAR_START_RATE = 0.1
_FEWEST_GOALS, _MOST_GOALS = 3, 6
_MOST_THINNED_SQUARES, _MOST_THINNED_ENTRIES = 64, 2_000_000


def prepare_round(recipe: Recipe, number: int, count: int, policy: Path | None) -> list[Example]:
    """Examples from `count` levels, with the mistakes of `policy` among them if given."""
    random = Random(f"{recipe.seed} {number}")
    source = LevelSource.of(recipe.levels)
    generated = round(count * _GENERATED_SHARE) if source.size else count
    student = _load(policy, recipe.sharpness) if policy else None
    levels = source.take(number + _ROUNDS_PER_SEED * recipe.seed, count - generated)
    examples = list(_label(levels, student, random))
    if source.size and count >= min(source.size, _LEAST_SAMPLE) and not examples:
        raise PushwiseError(
            f"{', '.join(recipe.levels)}: these levels are too large for the teacher, or have no "
            "solution; --method levin learns from large levels"
        )
    return [*examples, *_label(generated_levels(random, generated), student, random)]


def _load(policy: Path, sharpness: float) -> Student | None:
    model = load_model(str(policy))
    return Student(model, sharpness) if isinstance(model, PushModel) else None


def _label(levels: Iterable[Level], student: Student | None, random: Random) -> Iterator[Example]:
    for level in levels:
        whole = DistanceTable.fits(own := Floor(level), _MOST_TABLE_ENTRIES)
        floor = own if whole else _with_fewer_goals(level, random)
        if floor is None:
            continue
        table = DistanceTable(floor)
        starts = [level.start] if whole else []
        if not whole or random.random() < _FAR_START_RATE:
            starts += table.far_states(random, 1)
        teacher = Teacher(table, random, student)
        states = [state for start in starts for state in teacher.positions(start)]
        yield from map(teacher.label, dict.fromkeys(states))


def _with_fewer_goals(level: Level, random: Random) -> Floor | None:
    """The level's floor with only the goals nearest to a random one, if a table then fits."""
    if len(level.goals) <= _FEWEST_GOALS or len(level.floor) > _MOST_THINNED_SQUARES:
        return None
    centre = divmod(random.choice(sorted(level.goals)), level.width)
    goals = sorted(
        level.goals, key=lambda goal: (math.dist(centre, divmod(goal, level.width)), goal)
    )
    for count in range(min(len(goals) - 1, _MOST_GOALS), _FEWEST_GOALS - 1, -1):
        floor = Floor(replace(level, goals=frozenset(goals[:count])))
        if DistanceTable.fits(floor, _MOST_THINNED_ENTRIES):
            return floor
    return None
