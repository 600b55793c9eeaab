"""The push policy's network in torch: the twin of engine/classic/policy/network.py."""

from typing import Any, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional as F

from ...solver.engine.guidance.features import MOVE_FEATURES
from ...solver.engine.guidance.weights import (
    CONTEXT,
    DOUBT,
    EMBED,
    FIRST_LAYER,
    LINEAR,
    MOVE,
    MOVES_LEFT,
    ROWS,
    SCORE,
    SOURCE,
    STAND,
    SUMMARY,
    TARGET,
)
from ...solver.engine.runtime.arrays import Array
from ...solver.engine.runtime.vectors import LANES
from .examples import ONE


class Prediction(NamedTuple):
    scores: Tensor
    """[batch, move]"""
    doubt: Tensor
    log_moves_left: Tensor


class _AxisSum(torch.autograd.Function):
    """The sum of two opposite neighbours. It is its own transpose, which saves a slow scatter."""

    @staticmethod
    def forward(context: Any, states: Tensor, neighbours: Tensor) -> Tensor:
        context.neighbours = neighbours
        return F.embedding_bag(neighbours, states.detach(), mode="sum")

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, None]:
        return F.embedding_bag(context.neighbours, gradient.contiguous(), mode="sum"), None


class PushNetwork(nn.Module):
    """Without biases, so that walls and padding, whose features are zero, stay silent."""

    def __init__(self) -> None:
        super().__init__()
        # The weights' array is square matrices, then single rows. Rows of zero are uniform play.
        self.matrices = nn.ParameterList(
            torch.randn(LANES, LANES) * (0.05 if FIRST_LAYER <= row < SUMMARY else 0.2)
            for row in range(0, STAND, LANES)
        )
        self.rows = nn.Parameter(torch.zeros(ROWS - STAND, LANES))

    def weights(self) -> Array:
        return torch.cat([*self.matrices, self.rows]).detach().numpy()

    @torch.no_grad()
    def set_weights(self, weights: Array) -> None:
        for part, rows in zip(
            [*self.matrices, self.rows], torch.tensor(weights).split(LANES), strict=True
        ):
            part.copy_(rows)

    def forward(self, examples: Array) -> Prediction:
        def features(name: str) -> Tensor:
            return torch.from_numpy(examples[name].copy()).float().div_(ONE)

        matrix = dict(zip(range(0, STAND, LANES), self.matrices, strict=True))
        row, cells = dict(enumerate(self.rows, STAND)), features("cells")
        batch, size, _ = cells.shape
        first_cells = size * torch.arange(batch)[:, None, None]
        step = (torch.from_numpy(examples["step"].copy()) + first_cells).flatten(0, 1)
        axes = step[:, :2].contiguous(), step[:, 2:].contiguous()
        states = (cells.flatten(0, 1) @ matrix[EMBED]).relu_()
        for first in range(FIRST_LAYER, SUMMARY, 3 * LANES):
            own, neighbours, contrast = (matrix[first + part * LANES] for part in range(3))
            upright, across = (_AxisSum.apply(states, axis) for axis in axes)
            update = (states @ own).addmm_(upright + across, neighbours, alpha=0.5)
            states = states + update.addmm_((upright - across).abs(), contrast, alpha=0.5).relu_()

        boards = states.view(batch, size, LANES)
        mean = boards.sum(1) / cells[..., 0].sum(1, keepdim=True)
        seen = torch.cat([mean, boards.max(1).values, features("whole")], 1)
        summary = (seen @ torch.cat([matrix[SUMMARY + part * LANES] for part in range(3)])).relu_()

        places = torch.from_numpy(examples["places"].copy()) + first_cells
        source, target, stand = states.index_select(0, places.permute(2, 0, 1).flatten()).view(
            3, batch, -1, LANES
        )
        moves, inputs = features("moves"), len(MOVE_FEATURES)
        hidden = source @ matrix[SOURCE] + target @ matrix[TARGET] + stand * row[STAND]
        hidden = hidden + moves @ matrix[MOVE][:inputs] + (summary @ matrix[CONTEXT])[:, None]
        scores = hidden.relu_() @ row[SCORE] + moves @ row[LINEAR][:inputs]
        return Prediction(scores, summary @ row[DOUBT], summary @ row[MOVES_LEFT])
