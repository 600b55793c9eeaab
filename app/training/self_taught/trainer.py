"""The `levin` method: learn from the solver's own searches, by the Levin loss d0/π.

The loss's gradient is the loss times the gradient of −log π. As in Orseau and Lelis (2021), the
expansions that a search really took stand in for the first factor. Here their root says how often
its examples are drawn, so that no time goes on levels that are easy already.
"""

import heapq
import math
from collections import deque
from random import Random

import torch

from ...errors import PushwiseError
from ...levels.level import Level
from ...solver.policies.model import PushModel, load_model
from ..level_source import LevelSource, generated_levels
from ..run import Run
from ..step_network.examples import Example
from ..step_network.learner import Learner
from .labelling import in_vain_examples, levin_losses, solution_examples
from .search import Attempt, attempt

LEARNING_RATE, FINE_TUNING_RATE = 0.008, 0.0005

_LEVELS_PER_ROUND, _PER_STEP = 512, 128
_MEASURED_SOLUTIONS = 32
_MOST_DOUBLINGS = 6
_ENOUGH_SOLVED, _PLENTY_SOLVED = 0.25, 0.5
_FIRST_CHOICE = 64
"""A new network solves next to nothing, so it starts on the easiest level of so many."""
_REPLAYS, _REPLAY_BUFFER = 3, 100_000
"""Finding a solution costs more than learning from it, so recent ones are gone over again."""
_EXPANSIONS_PER_REPLAY, _MOST_PASSES = 3, 64
"""Where the searches cost much and find little, the little is gone over more often."""


def train_on_levin_loss(run: Run) -> None:
    recipe = run.recipe
    source = LevelSource(recipe.levels)
    learner = Learner(run, FINE_TUNING_RATE if recipe.start_from else LEARNING_RATE)
    limit = int(run.curve[-1]["expansion limit"]) if run.curve else recipe.max_expansions
    highest_limit = recipe.max_expansions << _MOST_DOUBLINGS
    choice = 1 if recipe.start_from else _FIRST_CHOICE
    choice = int(run.curve[-1].get("easiest one in", 1)) if run.curve else choice
    recent: deque[tuple[Example, float]] = deque(maxlen=_REPLAY_BUFFER)
    unsolved = 0
    while run.fraction < 1:
        number = len(run.curve)
        random = Random(f"{recipe.seed} {number}")
        levels = _levels(source, number, choice, random)
        attempts = [_search(level, run, limit) for level in levels]
        solved = [each for each in attempts if each.solution]
        unsolved = 0 if solved or limit < highest_limit else unsolved + _LEVELS_PER_ROUND
        if unsolved >= max(source.size, 1):
            raise PushwiseError(
                f"found no solution to learn from within {limit} expansions; add easier levels, "
                "raise --max-expansions, or use --start-from default"
            )
        if len(solved) < _ENOUGH_SOLVED * len(levels):
            limit = min(2 * limit, highest_limit)
        if not solved:
            choice = 1  # The levels that look easiest may be the unsolvable ones.
        if len(solved) >= _PLENTY_SOLVED * len(levels):
            choice = max(choice // 2, 1)
        measures = {
            "solved": len(solved) / max(len(levels), 1),
            "expansion limit": limit,
            "easiest one in": choice,
        }
        if solved:
            expansions = sum(each.expansions for each in attempts)
            measures["mean expansions"] = expansions / len(attempts)
            measures["mean log d0/π"], new = _new_examples(learner, solved, random)
            recent.extend(new)
            count = max(_REPLAYS * len(new), expansions // _EXPANSIONS_PER_REPLAY)
            count = min(count, _MOST_PASSES * len(recent), recipe.states - run.states)
            examples, priorities = zip(*recent, strict=True)
            drawn = random.choices(examples, priorities, k=count)
            learner.learn(drawn, levin_losses, _PER_STEP, random)
        learner.finish_round(measures)


def _levels(source: LevelSource, number: int, choice: int, random: Random) -> list[Level]:
    """A round's levels: the easiest looking of `choice` times as many."""
    if not source.size:
        return list(generated_levels(random, _LEVELS_PER_ROUND))
    offered = source.take(number, min(choice * _LEVELS_PER_ROUND, source.size))
    return heapq.nsmallest(_LEVELS_PER_ROUND, offered, key=_spread)


def _spread(level: Level) -> int:
    """The sum of each box's distance to the nearest goal and each goal's to the nearest box."""
    boxes = [divmod(box, level.width) for box in level.start.boxes]
    goals = [divmod(goal, level.width) for goal in level.goals]
    apart = [[abs(y - row) + abs(x - column) for row, column in goals] for y, x in boxes]
    return sum(map(min, apart)) + sum(map(min, zip(*apart, strict=True)))


def _search(level: Level, run: Run, limit: int) -> Attempt:
    run.report("solving")
    model = load_model(str(run.policy))
    assert isinstance(model, PushModel), "the learner has just exported it"
    return attempt(level, model, limit)


def _new_examples(
    learner: Learner, solved: list[Attempt], random: Random
) -> tuple[float, list[tuple[Example, float]]]:
    """The mean log Levin loss of a sample of the solutions, and each example with its priority."""
    paths = [solution_examples(each) for each in solved]
    new = [
        (example, math.sqrt(each.expansions))
        for each, path in zip(solved, paths, strict=True)
        for example in (*path, *in_vain_examples(each, random))
    ]
    sample = random.sample(paths, min(len(paths), _MEASURED_SOLUTIONS))
    return sum(_log_levin_loss(learner, path) for path in sample) / len(sample), new


@torch.no_grad()
def _log_levin_loss(learner: Learner, path: list[Example]) -> float:
    labels = [example.labels for example in path]
    moves = sum(len(each.steps) for each in labels)
    return (
        math.log(moves + 1) + levin_losses(*learner.predict(path), labels)["surprise"].sum().item()
    )
