"""The default policy's network. It is convolutional throughout, so it fits any board."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional as F

from app.training.step_policy.planes import (
    FIRST_STEP_PLANES,
    FLOOR_PLANE,
    PLANE_COUNT,
    PLAYER_PLANE,
    PUSH_PLANES,
)

IMPOSSIBLE = -1e4
"""A logit that stands for probability zero without making NaNs."""


class Prediction(NamedTuple):
    logits: Tensor
    """[batch, 4]: the next step."""
    distance: Tensor
    """[batch]: moves to the goal."""
    dead: Tensor
    """[batch]: the logit that the goal is out of reach."""
    pushes: Tensor
    """[batch, 3, 4, height, width]: for a push in each direction from each square, its logit as
    the next push, the logit that it loses, and the log of one plus the moves it wastes."""


class Convolution(nn.Module):
    """3×3, with its weight kept as a matrix because Muon takes nothing else."""

    def __init__(self, channels: int, gain: float) -> None:
        super().__init__()
        fan_in = 9 * channels
        self.matrix = nn.Parameter(torch.randn(channels, fan_in) * gain / fan_in**0.5)
        self.bias = nn.Parameter(torch.zeros(channels))

    def forward(self, features: Tensor) -> Tensor:
        channels = len(self.bias)
        kernel = self.matrix.view(channels, 3, 3, channels).permute(0, 3, 1, 2)
        return F.conv2d(features, kernel, self.bias, padding=1)


class Block(nn.Module):
    """A residual block. It has no batch norm, whose statistics would depend on the board size."""

    def __init__(self, channels: int, sees_whole_board: bool) -> None:
        super().__init__()
        self.first, self.second = Convolution(channels, 1.4), Convolution(channels, 0.2)
        self.broadcast = nn.Linear(channels, channels) if sees_whole_board else None

    def forward(self, features: Tensor, pooling: Tensor) -> Tensor:
        hidden = F.relu(self.first(features))
        update = self.second(hidden)
        if self.broadcast is not None:
            update = update + self.broadcast(pool(hidden, pooling)[:, 0])[:, :, None, None]
        return features + update


def pool(features: Tensor, weights: Tensor) -> Tensor:
    """Sums of [batch, channels, height, width] by `weights` [batch, sums, squares]."""
    return weights @ features.permute(0, 2, 3, 1).flatten(1, 2)


class PolicyNetwork(nn.Module):
    """Attends to the pushes on offer; a step gets the attention of those that it leads toward.

    A second, direct head adds to that, so any step can be given any probability.
    """

    def __init__(self, channels: int, blocks: int) -> None:
        super().__init__()
        self.stem = nn.Conv2d(PLANE_COUNT, channels, 3, padding=1)
        self.blocks = nn.ModuleList(Block(channels, index % 2 == 1) for index in range(blocks))
        # Twelve maps for the pushes, then each square's share of the distance and of deadness.
        self.maps = nn.Conv2d(channels, 14, 3, padding=1)
        self.summary = nn.Sequential(nn.Linear(2 * channels, 64), nn.ReLU(), nn.Linear(64, 6))

    def forward(self, planes: Tensor) -> Prediction:
        flat = planes.flatten(2)
        floor, player = flat[:, FLOOR_PLANE, None], flat[:, PLAYER_PLANE, None]
        floor_mean = floor / floor.sum(2, keepdim=True)
        features = self.stem(planes.contiguous(memory_format=torch.channels_last))
        for block in self.blocks:
            features = block(features, floor_mean)
        features = F.relu(features)
        summary = self.summary(pool(features, torch.cat([floor_mean, player], 1)).flatten(1))
        maps = self.maps(features)
        with torch.autocast(planes.device.type, enabled=False):
            return self._predict(flat, maps.float().contiguous(), summary.float())

    def _predict(self, flat: Tensor, maps: Tensor, summary: Tensor) -> Prediction:
        floor, player = flat[:, FLOOR_PLANE], flat[:, PLAYER_PLANE, None]
        offered = flat[:, PUSH_PLANES : PUSH_PLANES + 4]
        first_steps = flat[:, FIRST_STEP_PLANES : FIRST_STEP_PLANES + 4]
        scores = maps.flatten(2)
        masked = scores[:, :4] + IMPOSSIBLE * (1 - offered)
        attention = masked.flatten(1).softmax(1).view_as(offered) * offered
        toward = (first_steps * attention.sum(1, keepdim=True) + player * attention).sum(2)
        logits = (toward + F.softplus(summary[:, :4] - 4) + 1e-9).log()
        distance = (F.softplus(scores[:, 12]) * floor).sum(1) * (summary[:, 4] / 4).exp()
        # One stuck box is enough, so deadness is close to a maximum over the squares.
        dead = (scores[:, 13] + IMPOSSIBLE * (1 - floor)).logsumexp(1) + summary[:, 5] - 4
        return Prediction(logits, distance, dead, maps[:, :12].unflatten(1, (3, 4)))
