"""What the default network is trained to minimise."""

import torch
from torch import Tensor
from torch.nn import functional as F

from app.training.step_policy.distances import DEAD
from app.training.step_policy.network import IMPOSSIBLE, Prediction
from app.training.step_policy.planes import PUSH_PLANES
from app.training.step_policy.teacher import LOSING

NATS_PER_WASTED_MOVE = 3.0


def best_choice_loss(logits: Tensor, regrets: Tensor) -> Tensor:
    """[batch]: the log loss of the choice that is cheapest once its wasted moves are priced in.

    LevinTS pays for the probability of one path, so the network is free to settle on any one of
    several good choices, and is not asked to spread over them.
    """
    price = torch.where(regrets == LOSING, -IMPOSSIBLE, regrets * NATS_PER_WASTED_MOVE)
    return (price - logits.log_softmax(1)).amin(1)


def distance_loss(predicted: Tensor, moves: Tensor) -> Tensor:
    """[batch]: a relative error, so that long solutions don't drown the rest."""
    logs = (predicted + 4).log(), (moves + 4).log()
    return 2 * F.smooth_l1_loss(*logs, reduction="none", beta=0.1)


def teacher_losses(
    prediction: Prediction,
    planes: Tensor,
    distances: Tensor,
    step_regrets: Tensor,
    push_regrets: Tensor,
) -> dict[str, Tensor]:
    """The weighted terms of the loss, for a batch of the teacher's Examples."""
    dead = distances == DEAD
    alive = (~dead).float()
    offered = planes[:, PUSH_PLANES : PUSH_PLANES + 4].flatten(1)
    push_regrets = push_regrets[:, :, 1:-1, 1:-1].flatten(1)
    choice, loses, waste = prediction.pushes.flatten(2).unbind(1)
    losing = (push_regrets == LOSING).float()
    judged = offered * alive[:, None]
    # Labelling every push on offer tells the network far more than the best one alone.
    loses_error = F.binary_cross_entropy_with_logits(loses, losing, reduction="none") * judged
    waste_error = F.smooth_l1_loss(waste, push_regrets.float().log1p(), reduction="none", beta=0.5)
    terms = {
        "step": best_choice_loss(prediction.logits, step_regrets) * alive,
        "push": 0.5 * best_choice_loss(choice + IMPOSSIBLE * (1 - offered), push_regrets) * alive,
        "losing push": 0.4 * loses_error.sum(1),
        "wasted moves": 0.2 * (waste_error * judged * (1 - losing)).sum(1),
        "distance": distance_loss(prediction.distance, distances) * alive,
        "dead": F.binary_cross_entropy_with_logits(prediction.dead, 1 - alive, reduction="none"),
    }
    return {name: term.mean() for name, term in terms.items()}
