"""The parts of the loss that both training methods use."""

import torch
from torch import Tensor
from torch.nn import functional as F

from .examples import PADDING, Batch
from .network import Prediction

IMPOSSIBLE = -1e4
"""A logit that stands for probability zero without making NaNs."""
_LEAST_STEP_WEIGHT = 1e-9
"""More than in a search, which has no gradients to keep finite."""
_SOON = 0.7
"""How much less soon each push of a plan is than the one before."""


def on_offer(maps: Tensor, batch: Batch) -> Tensor:
    """[squares, 4] to [layouts, pushes]."""
    return maps.flatten()[batch.places]


def per_layout(values: Tensor, layouts: Tensor, batch: Batch) -> Tensor:
    """The sum of each layout's `values`."""
    return values.new_zeros(len(batch.places)).index_add(0, layouts, values)


def choices(
    prediction: Prediction, batch: Batch, boosts: Tensor | float = 0.0
) -> tuple[Tensor, Tensor]:
    """At each stand, log π of each push [stands, pushes] and step [stands, 4], as in a search."""
    logits, walk_costs = (
        on_offer(maps, batch)[batch.layout_of_stand]
        for maps in (prediction.logits, prediction.walk_costs)
    )
    scores = logits - walk_costs * batch.walks + boosts
    pushes = torch.where(batch.walks == PADDING, IMPOSSIBLE, scores).log_softmax(1)
    steps = pushes.new_zeros(len(pushes), 4).scatter_add(1, batch.first_steps % 4, pushes.exp())
    return pushes, (steps + _LEAST_STEP_WEIGHT).log()


def distance_loss(predicted: Tensor, moves: Tensor) -> Tensor:
    """A relative error, so that long solutions don't drown the rest."""
    return 2 * F.smooth_l1_loss(
        (predicted - moves) / (moves + 4), torch.zeros_like(predicted), reduction="none", beta=0.1
    )


def plan_loss(prediction: Prediction, batch: Batch) -> Tensor:
    """[layouts]. No search reads the plan, but it labels every square where a choice labels one."""
    errors = log_loss(prediction.plan, _plan_maps(batch.plans, len(batch.planes)))
    return 0.02 * per_layout(errors.sum((1, 2)), batch.layout_of_square, batch)


def _plan_maps(plans: Tensor, squares: int) -> Tensor:
    """[squares, 2, 4]: whether each push is made at all, and how soon."""
    soon = _SOON ** torch.arange(plans.shape[1], device=plans.device).expand_as(plans)
    made = plans != PADDING
    maps = soon.new_zeros(4 * squares).scatter_reduce(0, plans[made], soon[made], "amax")
    made_at_all = soon.new_zeros(4 * squares).index_fill(0, plans[made], 1)
    return torch.stack([made_at_all.view(-1, 4), maps.view(-1, 4)], 1)


def log_loss(logits: Tensor, targets: Tensor) -> Tensor:
    return F.binary_cross_entropy_with_logits(logits, targets.float(), reduction="none")
