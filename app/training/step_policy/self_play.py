"""The `levin` method: learn from the solver's own solutions, by the Levin loss d0/π.

The loss's gradient is the loss times the gradient of −log π. As in Orseau and Lelis (2021), the
expansions that a search really took stand in for the first factor.
"""

import math
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from torch.nn import functional as F

from app.errors import PushwiseError
from app.levels.level import Level
from app.levels.lurd import play, to_directions
from app.solver.options import SolveOptions
from app.solver.result import Result
from app.solver.solve import solve
from app.training.lessons import LevelSource, generated_levels, random_symmetry
from app.training.run import Run
from app.training.step_policy.learner import Learner
from app.training.step_policy.losses import distance_loss
from app.training.step_policy.network import IMPOSSIBLE
from app.training.step_policy.planes import (
    PLAYER,
    PUSH_PLANES,
    REACH_PLANE,
    empty_grid,
    to_planes,
    with_state,
)

LEARNING_RATE, FINE_TUNING_RATE = 0.004, 0.0005

_LEVELS_PER_ROUND, _PATHS_PER_STEP = 128, 8
_MOST_DOUBLINGS = 6
_ENOUGH_SOLVED = 0.25


class Path(NamedTuple):
    grids: np.ndarray
    """[moves + 1, height, width]"""
    expansions: int


def train_on_levin_loss(run: Run) -> None:
    recipe = run.recipe
    source = LevelSource(recipe.levels)
    learner = Learner(run, FINE_TUNING_RATE if recipe.start_from else LEARNING_RATE)
    limit = int(run.curve[-1]["expansion limit"]) if run.curve else recipe.max_expansions
    highest_limit = recipe.max_expansions << _MOST_DOUBLINGS
    unsolved = 0
    while run.fraction < 1:
        number = len(run.curve)
        random = Random(f"{recipe.seed} {number}")
        levels = list(
            source.take(number, min(_LEVELS_PER_ROUND, source.size))
            if source.size
            else generated_levels(random, _LEVELS_PER_ROUND)
        )
        results = [_search(level, run, limit) for level in levels]
        paths = [
            _path(level, result, random)
            for level, result in zip(levels, results, strict=True)
            if result.solution
        ]
        unsolved = 0 if paths or limit < highest_limit else unsolved + _LEVELS_PER_ROUND
        if unsolved >= max(source.size, 1):
            raise PushwiseError(
                f"found no solution to learn from within {limit} expansions; add easier levels, "
                "raise --max-expansions, or use --start-from default"
            )
        if len(paths) < _ENOUGH_SOLVED * len(levels):
            limit = min(2 * limit, highest_limit)
        measures = {"solved": len(paths) / max(len(levels), 1), "expansion limit": limit}
        if paths:
            measures["mean expansions"] = sum(each.expansions for each in results) / len(results)
            measures["mean log d0/π"] = _learn(learner, paths)
        learner.finish_round(measures)


def _search(level: Level, run: Run, limit: int) -> Result:
    run.report("solving")
    return solve(level, SolveOptions(solver="levin", policy=str(run.policy), max_expansions=limit))


def _path(level: Level, result: Result, random: Random) -> Path:
    steps = play(level, to_directions(result.solution or ""))
    empty = empty_grid(level)
    grids = [with_state(empty, state) for state in (level.start, *(after for _, after in steps))]
    return Path(random_symmetry(np.stack(grids), random), result.expansions)


def _learn(learner: Learner, paths: list[Path]) -> float:
    """One pass over the paths. Returns their mean log Levin loss."""
    total = 0.0
    for start in range(0, len(paths), _PATHS_PER_STEP):
        batch = paths[start : start + _PATHS_PER_STEP]
        moves = sum(len(path.grids) - 1 for path in batch)
        mean_expansions = sum(path.expansions for path in batch) / len(batch)
        for path in batch:
            surprise, distance_error = path_losses(learner, path.grids)
            weight = path.expansions / mean_expansions
            ((weight * surprise + distance_error) / moves).backward()
            total += math.log(len(path.grids)) + surprise.item()
        learner.step(moves)
        learner.run.report("learning")
    return total / len(paths)


def path_losses(learner: Learner, grids: np.ndarray) -> tuple[torch.Tensor, torch.Tensor]:
    """−log π of the path through `grids` as the search sees it, and the distance head's error."""
    count, _, width = grids.shape
    players = (grids.reshape(count, -1) & PLAYER).argmax(1)
    offsets = np.array([-width, width, -1, 1])
    taken = (np.diff(players)[:, None] == offsets).argmax(1)
    planes = to_planes(grids[:-1])
    # With the border back on, the planes are indexed by Square.
    flat = np.pad(planes, ((0, 0), (0, 0), (1, 1), (1, 1))).reshape(count - 1, planes.shape[1], -1)
    rows, here = np.arange(count - 1)[:, None], players[:-1, None]
    legal = flat[rows, REACH_PLANE, here + offsets] + flat[rows, PUSH_PLANES + np.arange(4), here]

    def tensor(array: np.ndarray) -> torch.Tensor:
        return torch.from_numpy(array).to(learner.device)

    logits, distance, dead, _ = learner.predict(tensor(planes))
    surprise = F.cross_entropy(
        logits + IMPOSSIBLE * tensor(1 - legal), tensor(taken), reduction="sum"
    )
    moves_left = torch.arange(count - 1, 0, -1, device=learner.device)
    return surprise + F.softplus(dead).sum(), distance_loss(distance, moves_left).sum()
