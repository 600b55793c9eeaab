"""Prepares a round of the teacher's examples. No torch here: it runs in a process of its own."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random

from app.errors import PushwiseError
from app.levels.level import Level, State
from app.levels.lurd import play, to_directions
from app.solver.options import SolveOptions
from app.solver.policies.floor import Floor
from app.solver.solve import solve
from app.training.lessons import LevelSource, generated_levels
from app.training.recipe import Recipe
from app.training.step_policy.distances import DistanceTable
from app.training.step_policy.examples import Example
from app.training.step_policy.teacher import Teacher

_GENERATED_SHARE = 0.05
_FAIR_TRIAL = 1000
"""A round with fewer levels may miss the usable ones by chance."""
_MOST_TABLE_ENTRIES = 8_000_000
_MINED_SHARE, _MINING_EXPANSIONS, _MINED_PER_LEVEL = 0.15, 160, 24


def prepare_round(recipe: Recipe, number: int, count: int, policy: Path | None) -> list[Example]:
    """Examples from `count` levels, with the mistakes of `policy` among them if given."""
    random = Random(f"{recipe.seed} {number}")
    source = LevelSource.of(recipe.levels)
    generated = round(count * _GENERATED_SHARE) if source.size else count
    lessons = list(_teach(source.take(number, count - generated), policy, random))
    if source.size and count >= min(source.size, _FAIR_TRIAL) and not lessons:
        raise PushwiseError(
            f"{', '.join(recipe.levels)}: these levels are too large for the teacher, or have no "
            "solution; --method levin learns from large levels"
        )
    return [*lessons, *_teach(generated_levels(random, generated), policy, random)]


def _teach(levels: Iterable[Level], policy: Path | None, random: Random) -> Iterator[Example]:
    for level in levels:
        floor = Floor(level)
        if not DistanceTable.fits(floor, _MOST_TABLE_ENTRIES):
            continue
        teacher = Teacher(DistanceTable(floor), random)
        states = list(teacher.positions(level.start))
        if states and policy and random.random() < _MINED_SHARE:
            states += _wasted_states(level, policy, random)
        yield from map(teacher.label, dict.fromkeys(states))


def _wasted_states(level: Level, policy: Path, random: Random) -> list[State]:
    """Some of the states that LevinTS expands where the policy so far leads it astray."""
    expanded: list[State] = []
    result = solve(
        level,
        SolveOptions(solver="levin", policy=str(policy), max_expansions=_MINING_EXPANSIONS),
        on_progress=lambda progress: expanded.append(progress.focus.state),
        progress_interval=0,
    )
    if result.solution:
        on_path = {state.boxes for _, state in play(level, to_directions(result.solution))}
    else:
        on_path = set()
    # A layout is first met just after the push that made it.
    first_met = {state.boxes: state for state in reversed(expanded) if state}
    wasted = [state for boxes, state in first_met.items() if boxes not in on_path]
    return random.sample(wasted, min(_MINED_PER_LEVEL, len(wasted)))
