"""What the network minimises on the teacher's labels."""

import torch
from torch import Tensor

from ..step_network.examples import PADDING, Batch, padded
from ..step_network.losses import (
    IMPOSSIBLE,
    choices,
    distance_loss,
    log_loss,
    on_offer,
    per_layout,
    plan_loss,
)
from ..step_network.network import Prediction
from .distances import DEAD

_WASTE_OF_LOSING = 20
"""A push that loses counts as wasting this many moves, and no push as wasting more."""


def teacher_losses(
    prediction: Prediction, batch: Batch, labels: list[list[int]]
) -> dict[str, Tensor]:
    """The weighted terms of the loss, each [layouts], for the teacher's labels."""
    distances = batch.places.new_tensor(padded(labels))
    offered = batch.places != PADDING
    wins = offered & (distances != DEAD)
    alive = wins.any(1)

    def mean_of_wins(values: Tensor) -> Tensor:
        return (values * wins).sum(1) / wins.sum(1).clamp(min=1)

    step, push = _best_choice_losses(prediction, batch, distances, wins)
    loses = log_loss(on_offer(prediction.loses, batch), ~wins) * offered
    predicted, moves = on_offer(prediction.distances, batch), distances * wins.float()
    # The differences between a layout's pushes matter more than their common distance.
    errors = predicted - moves
    errors = errors - mean_of_wins(errors)[:, None]
    differences = (1 + (errors / 2).square()).log() * wins
    return {
        "step": 0.5 * per_layout(step, batch.layout_of_stand, batch) * alive,
        "push": 0.2 * per_layout(push, batch.layout_of_stand, batch) * alive,
        "losing push": 0.4 * loses.sum(1) * alive,
        "wasted moves": 0.15 * differences.sum(1),
        "plan": plan_loss(prediction, batch) * alive,
        "distance": mean_of_wins(distance_loss(predicted, moves)),
        "dead": log_loss(prediction.dead, ~alive),
    }


def _best_choice_losses(
    prediction: Prediction, batch: Batch, distances: Tensor, wins: Tensor
) -> tuple[Tensor, Tensor]:
    """[stands] twice: the log loss of taking any optimal step, and any optimal push.

    A wrong push is boosted by what it wastes, so the network must keep the worst ones lowest.
    """
    stands = batch.layout_of_stand
    moves = torch.where(wins[stands], batch.walks + distances[stands], DEAD)
    waste = (moves - moves.amin(1, keepdim=True)).clamp(max=_WASTE_OF_LOSING)
    pushes, steps = choices(prediction, batch, (waste / 2).log1p())
    best_pushes = waste == 0
    best_steps = torch.zeros_like(steps).scatter_add(1, batch.first_steps % 4, best_pushes.float())
    return (
        -torch.where(best_steps > 0, steps, IMPOSSIBLE).logsumexp(1),
        -torch.where(best_pushes, pushes, IMPOSSIBLE).logsumexp(1),
    )
