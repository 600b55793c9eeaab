"""Prepares a round of the teacher's batches. No torch here: it runs in a process of its own."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random

import numpy as np

from app.errors import PushwiseError
from app.levels.level import Level, State
from app.solver.options import SolveOptions
from app.solver.solve import solve
from app.training.lessons import LevelSource, generated_levels, random_symmetry
from app.training.recipe import Recipe
from app.training.step_policy.distances import build_table
from app.training.step_policy.planes import empty_grid, with_state
from app.training.step_policy.teacher import Examples, label, pick_positions

BATCH = 192

_GENERATED_SHARE = 0.15
_FAIR_TRIAL = 1000
"""A round with fewer levels may miss the usable ones by chance."""
_MOST_TABLE_ENTRIES = 8_000_000
_MINED_SHARE, _MINING_EXPANSIONS, _MINED_PER_LEVEL = 0.08, 160, 40


def prepare_round(recipe: Recipe, number: int, count: int, policy: Path | None) -> list[Examples]:
    """Shuffled batches from `count` levels, with the mistakes of `policy` among them if given."""
    random = Random(f"{recipe.seed} {number}")
    source = LevelSource.of(recipe.levels)
    generated = round(count * _GENERATED_SHARE) if source.size else count
    lessons = list(_teach(source.take(number, count - generated), policy, random))
    if source.size and count >= min(source.size, _FAIR_TRIAL) and not lessons:
        raise PushwiseError(
            f"{', '.join(recipe.levels)}: these levels are too large for the teacher, or have no "
            "solution; --method levin learns from large levels"
        )
    lessons += _teach(generated_levels(random, generated), policy, random)
    return _batches(lessons, random)


def _teach(levels: Iterable[Level], policy: Path | None, random: Random) -> Iterator[Examples]:
    for level in levels:
        states = [level.start]
        if policy and random.random() < _MINED_SHARE:
            states += _wasted_states(level, policy, random)
        empty = empty_grid(level)
        grids = random_symmetry(np.stack([with_state(empty, state) for state in states]), random)
        if table := build_table(grids[0], _MOST_TABLE_ENTRIES):
            picked = pick_positions(table, grids[0], random.getrandbits(32))
            if len(picked):
                yield label(table, np.concatenate([picked, grids[1:]]))


def _wasted_states(level: Level, policy: Path, random: Random) -> list[State]:
    """Some of the states that LevinTS expands where the policy so far leads it astray."""
    expanded: list[State] = []
    result = solve(
        level,
        SolveOptions(solver="levin", policy=str(policy), max_expansions=_MINING_EXPANSIONS),
        on_progress=lambda progress: expanded.append(progress.focus.state),
        progress_interval=0,
    )
    wasted = result.expansions - (result.moves or 0)
    candidates = [state for state in expanded if state and not level.is_solved(state)]
    return random.sample(candidates, min(wasted // 2, _MINED_PER_LEVEL, len(candidates)))


def _batches(lessons: Iterable[Examples], random: Random) -> list[Examples]:
    by_size = defaultdict(list)
    for examples in lessons:
        by_size[examples.grids.shape[1:]].append(examples)
    batches = []
    for group in by_size.values():
        columns = [np.concatenate(column) for column in zip(*group, strict=True)]
        order = np.random.default_rng(random.getrandbits(32)).permutation(len(columns[0]))
        # Odd batch sizes would each cost the CPU back end a new kernel, so drop the remainder.
        for start in range(0, len(order) - min(BATCH, len(order)) + 1, BATCH):
            batches.append(Examples(*(each[order[start : start + BATCH]] for each in columns)))
    random.shuffle(batches)
    return batches
