"""The `levin` method: learn from the solver's own solutions, by the Levin loss d0/π.

The loss's gradient is the loss times the gradient of −log π. As in Orseau and Lelis (2021), the
expansions that a search really took stand in for the first factor.
"""

import heapq
import itertools
import math
from collections import deque
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

import numpy as np
from torch import Tensor
from torch.nn import functional as F

from ...errors import PushwiseError
from ...levels.level import Direction, Level
from ...levels.lurd import play, to_directions
from ...solver.options import SolveOptions
from ...solver.policies.floor import Floor
from ...solver.policies.planes import Planes
from ...solver.result import Result
from ...solver.solve import solve
from ..level_source import LevelSource, generated_levels
from ..run import Run
from ..step_network.examples import Batch, Example, describe
from ..step_network.learner import Learner
from ..step_network.losses import choices, distance_loss, on_offer, per_layout, plan_loss
from ..step_network.network import Prediction

LEARNING_RATE, FINE_TUNING_RATE = 0.008, 0.0005

_LEVELS_PER_ROUND, _PER_STEP = 256, 128
_MOST_DOUBLINGS = 6
_ENOUGH_SOLVED, _PLENTY_SOLVED = 0.25, 0.5
_FIRST_CHOICE = 64
"""A new network solves next to nothing, so it starts on the easiest level of so many."""
_REVISIONS, _REMEMBERED = 3, 50_000
"""Finding a solution costs more than learning from it, so recent ones are gone over again."""
_EXPANSIONS_PER_REVISION, _MOST_PASSES = 16, 64
"""Where the searches cost much and find little, the little is gone over more often."""


class Labels(NamedTuple):
    """What a solution did in one layout."""

    steps: list[Direction]
    """[stands]"""
    push: int
    """Which of the pushes on offer it made."""
    moves_left: int
    """After that push."""
    weight: float


def train_on_levin_loss(run: Run) -> None:
    recipe = run.recipe
    source = LevelSource(recipe.levels)
    learner = Learner(run, FINE_TUNING_RATE if recipe.start_from else LEARNING_RATE)
    limit = int(run.curve[-1]["expansion limit"]) if run.curve else recipe.max_expansions
    highest_limit = recipe.max_expansions << _MOST_DOUBLINGS
    choice = 1 if recipe.start_from else _FIRST_CHOICE
    choice = int(run.curve[-1].get("easiest one in", 1)) if run.curve else choice
    recent: deque[Example] = deque(maxlen=_REMEMBERED)
    unsolved = 0
    while run.fraction < 1:
        number = len(run.curve)
        random = Random(f"{recipe.seed} {number}")
        levels = _levels(source, number, choice, random)
        results = [_search(level, run, limit) for level in levels]
        solved = [pair for pair in zip(levels, results, strict=True) if pair[1].solution]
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
            expansions = sum(each.expansions for each in results)
            new = _examples(solved, random)
            measures["mean expansions"] = expansions / len(results)
            measures["mean log d0/π"] = _learn(learner, new, solved, random)
            recent.extend(new)
            count = max(_REVISIONS * len(new), expansions // _EXPANSIONS_PER_REVISION)
            count = min(count, _MOST_PASSES * len(recent), max(recipe.states - run.states, 0))
            learner.learn(random.choices(list(recent), k=count), levin_losses, _PER_STEP, random)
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


def _search(level: Level, run: Run, limit: int) -> Result:
    run.report("solving")
    return solve(level, SolveOptions(solver="levin", policy=str(run.policy), max_expansions=limit))


def _examples(solved: list[tuple[Level, Result]], random: Random) -> list[Example]:
    mean_expansions = sum(result.expansions for _, result in solved) / len(solved)
    new = [
        example
        for level, result in solved
        for example in examples_of(
            level, result.solution or "", result.expansions / mean_expansions
        )
    ]
    random.shuffle(new)
    return new


def _learn(
    learner: Learner, new: list[Example], solved: list[tuple[Level, Result]], random: Random
) -> float:
    """Returns the mean log Levin loss of the solutions, from just before they were learnt."""
    losses = learner.learn(new, levin_losses, _PER_STEP, random)
    surprise = sum(
        loss / each.labels.weight
        for loss, each in zip(losses["surprise"].tolist(), new, strict=True)
    )
    return (surprise + sum(math.log((each.moves or 0) + 1) for _, each in solved)) / len(solved)


def examples_of(level: Level, solution: str, weight: float) -> Iterator[Example]:
    """One for each push of `solution`."""
    floor, steps = Floor(level), to_directions(solution)
    planes = Planes(floor)
    states = [level.start, *(state for _, state in play(level, steps))]
    ends = [index + 1 for index, letter in enumerate(solution) if letter.isupper()]
    made = [(states[end - 1].player, steps[end - 1]) for end in ends]
    for number, (start, end) in enumerate(itertools.pairwise([0, *ends])):
        boxes, stands = states[start].boxes, [floor.walks(state) for state in states[start:end]]
        pushes = floor.pushes(boxes, stands[0])
        labels = Labels(steps[start:end], pushes.index(made[number]), len(steps) - end, weight)
        yield describe(planes, boxes, pushes, stands, made[number:], labels)


def levin_losses(prediction: Prediction, batch: Batch, labels: list[Labels]) -> dict[str, Tensor]:
    """Each [layouts]. The surprise is the weighted −log π of the steps, as a search has it."""
    steps, pushes, moves_left, weights = zip(*labels, strict=True)
    taken = batch.walks.new_tensor(np.concatenate(steps))[:, None]
    made = batch.walks.new_tensor(pushes)[:, None]
    _, step_log_probs = choices(prediction, batch)
    stands = batch.layout_of_stand
    surprise = F.softplus(prediction.dead)[stands] - step_log_probs.gather(1, taken)[:, 0]
    distances = on_offer(prediction.distances, batch).gather(1, made)[:, 0]
    return {
        "surprise": per_layout(surprise, stands, batch) * surprise.new_tensor(weights),
        "plan": plan_loss(prediction, batch),
        "distance": distance_loss(distances, distances.new_tensor(moves_left)),
    }
