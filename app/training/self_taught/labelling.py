"""What the network learns from one of its own searches, and the loss on that."""

import math
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

import numpy as np
from torch import Tensor
from torch.nn import functional as F

from ...levels.floor import NO_STEP
from ...levels.level import Direction, State
from ..step_network.examples import Batch, Example, describe
from ..step_network.losses import choices, distance_loss, log_loss, on_offer, per_layout, plan_loss
from ..step_network.network import Prediction
from .search import Attempt

_IN_VAIN_OFFSET = 3.0
"""The log odds of "expanded in vain", less those of "dead". Not all such states are dead, and a
search charges `dead` at every step."""


class Labels(NamedTuple):
    """What a solution did in one layout."""

    steps: list[Direction]
    """[stands]"""
    push: int
    """Which of the pushes on offer it made."""
    moves_left: int
    """After that push."""


_IN_VAIN = Labels([0], 0, 0)
"""Fills the place of the labels of a layout that has no plan."""


def solution_examples(attempt: Attempt) -> list[Example]:
    """One for each push of the solution."""
    planes, state, solution = attempt.planes, attempt.start, attempt.solution
    floor, legs = planes.floor, []
    for square, direction in solution:
        player, stands, steps = state.player, [floor.walks(state)], []
        while (step := stands[-1][square][1]) != NO_STEP:
            player += floor.offsets[step]
            steps.append(step)
            stands.append(floor.walks(State(player, state.boxes)))
        legs.append((state.boxes, stands, [*steps, direction]))
        state = floor.after(state.boxes, (square, direction))
    examples, moves_left = [], sum(len(steps) for _, _, steps in legs)
    for number, (boxes, stands, steps) in enumerate(legs):
        moves_left -= len(steps)
        pushes = floor.pushes(boxes, stands[0])
        labels = Labels(steps, pushes.index(solution[number]), moves_left)
        examples.append(describe(planes, boxes, pushes, stands, solution[number:], labels))
    return examples


def in_vain_examples(attempt: Attempt, random: Random) -> Iterator[Example]:
    """A sample of the layouts that were expanded in vain; those of one search are much alike."""
    planes, states = attempt.planes, attempt.in_vain
    for state in random.sample(states, math.isqrt(len(states))):
        walks = planes.floor.walks(state)
        pushes = planes.floor.pushes(state.boxes, walks)
        yield describe(planes, state.boxes, pushes, [walks], [], _IN_VAIN)


def levin_losses(prediction: Prediction, batch: Batch, labels: list[Labels]) -> dict[str, Tensor]:
    """Each [layouts]. The surprise is the −log π of the steps, as a search has it."""
    steps, pushes, moves_left = zip(*labels, strict=True)
    taken = batch.walks.new_tensor(np.concatenate(steps))[:, None]
    made = batch.walks.new_tensor(pushes)[:, None]
    on_path = batch.plans[:, 0] >= 0
    _, step_log_probs = choices(prediction, batch)
    stands = batch.layout_of_stand
    surprise = F.softplus(prediction.dead)[stands] - step_log_probs.gather(1, taken)[:, 0]
    distances = on_offer(prediction.distances, batch).gather(1, made)[:, 0]
    return {
        "surprise": per_layout(surprise, stands, batch) * on_path,
        "in vain": log_loss(prediction.dead + _IN_VAIN_OFFSET, ~on_path),
        "plan": plan_loss(prediction, batch) * on_path,
        "distance": distance_loss(distances, distances.new_tensor(moves_left)) * on_path,
    }
