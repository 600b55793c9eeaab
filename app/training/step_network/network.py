"""The shipped policies' network: 3×3 convolutions over the floor squares of a board of any size.

Walls, half of a typical board, are left out, and read as zeros from next door.
"""

from typing import Any, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional as F

from ...solver.policies.planes import LAYOUT_PLANE_COUNT
from .convolution import convolve

PUSH_MAPS = ("logits", "loses", "extra_moves", "walk_costs")
"""The head's first channels, four of each: for a push in each direction from each square."""


class Prediction(NamedTuple):
    logits: Tensor
    """[squares, 4]: of a push as the next, were the player there already."""
    walk_costs: Tensor
    """[squares, 4]: what the logit loses for each step of the walk there."""
    distances: Tensor
    """[squares, 4]: the moves that are left after the push."""
    dead: Tensor
    """[layouts]: the logit that the goal is out of reach."""
    loses: Tensor
    """[squares, 4]: the logit that the push puts the goal out of reach."""
    plan: Tensor
    """[squares, 2, 4]: the logits that a shortest solution makes the push at all, and soon."""


class Board:
    """The squares of one layout, with the few operations that the network needs of them."""

    def __init__(self, neighbours: Tensor) -> None:
        self.neighbours = neighbours

    def convolve(self, features: Tensor, matrix: Tensor, bias: Tensor) -> Tensor:
        walled = torch.cat([features, torch.zeros(1, matrix.shape[1] // 9)])
        return F.linear(walled[self.neighbours].flatten(1), matrix, bias)

    def sum(self, values: Tensor) -> Tensor:
        """[squares, channels] to [layouts, channels]."""
        return values.sum(0, keepdim=True)

    def mean(self, values: Tensor) -> Tensor:
        return values.mean(0, keepdim=True)

    def spread(self, values: Tensor) -> Tensor:
        """[layouts, channels] to something that adds to [squares, channels]."""
        return values


class Boards(Board):
    """Many layouts end to end. Convolutions multiply in `precision`."""

    def __init__(self, neighbours: Tensor, layout_of_square: Tensor, precision: Any) -> None:
        super().__init__(neighbours)
        self._layouts, self._precision = layout_of_square, precision
        self._sizes = layout_of_square.bincount()[:, None]

    def convolve(self, features: Tensor, matrix: Tensor, bias: Tensor) -> Tensor:
        features, matrix, bias = (each.to(self._precision) for each in (features, matrix, bias))
        return convolve(features, matrix, bias, self.neighbours).float()

    def sum(self, values: Tensor) -> Tensor:
        sums = values.new_zeros(len(self._sizes), values.shape[1])
        return sums.index_add(0, self._layouts, values)

    def mean(self, values: Tensor) -> Tensor:
        return self.sum(values) / self._sizes

    def spread(self, values: Tensor) -> Tensor:
        return values.index_select(0, self._layouts)


class Convolution(nn.Module):
    def __init__(self, inputs: int, outputs: int, gain: float) -> None:
        super().__init__()
        self.matrix = nn.Parameter(torch.randn(outputs, 9 * inputs) * gain / (9 * inputs) ** 0.5)
        self.bias = nn.Parameter(torch.zeros(outputs))

    def forward(self, features: Tensor, board: Board) -> Tensor:
        return board.convolve(features, self.matrix, self.bias)


class Block(nn.Module):
    """A residual block. It has no batch norm, whose statistics would depend on the board size."""

    def __init__(self, channels: int, sees_whole_board: bool) -> None:
        super().__init__()
        self.first = Convolution(channels, channels, 1.4)
        self.second = Convolution(channels, channels, 0.2)
        self.broadcast = nn.Linear(channels, channels) if sees_whole_board else None

    def forward(self, features: Tensor, board: Board) -> Tensor:
        hidden = self.first(features, board).relu_()
        update = self.second(hidden, board)
        if self.broadcast is not None:
            update = update + board.spread(self.broadcast(board.mean(hidden)))
        return features + update


class PolicyNetwork(nn.Module):
    def __init__(self, channels: int, blocks: int) -> None:
        super().__init__()
        self.stem = Convolution(LAYOUT_PLANE_COUNT, channels, 1.0)
        self.blocks = nn.ModuleList(Block(channels, index % 2 == 1) for index in range(blocks))
        # After the push maps comes each square's share of the distance and of deadness.
        self.maps = Convolution(channels, 4 * len(PUSH_MAPS) + 2, 0.1)
        self.summary = nn.Sequential(nn.Linear(channels, 64), nn.ReLU(), nn.Linear(64, 2))
        self.plan = nn.Linear(channels, 8)
        nn.init.zeros_(self.plan.weight)

    def forward(self, planes: Tensor, board: Board) -> Prediction:
        features = self.stem(planes, board)
        for block in self.blocks:
            features = block(features, board)
        features = F.relu(features)
        logits, loses, extra_moves, walk_costs, length, stuck = self.maps(features, board).split(
            [4, 4, 4, 4, 1, 1], 1
        )
        log_scale, dead_bias = self.summary(board.mean(features)).split(1, 1)
        distance = board.sum(F.softplus(length)) * (log_scale / 4).exp()
        # One stuck box is enough, so deadness is close to a maximum over the squares.
        dead = board.sum(stuck.clamp(-30, 30).exp()).log() + dead_bias - 4
        return Prediction(
            logits,
            F.softplus(walk_costs),
            board.spread(distance) + 4 * extra_moves,
            dead.flatten(),
            loses,
            self.plan(features).unflatten(1, (2, 4)) - 3,
        )
