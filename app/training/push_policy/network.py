"""The push policy's network in torch: the twin of engine/guidance/network.py."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional as F

from ...solver.engine.guidance.features import MOVE_FEATURES, ONE
from ...solver.engine.guidance.weights import (
    DOUBT,
    LINEAR,
    MOST_STATE,
    MOVES_LEFT,
    SCORE,
    STAND,
    STATE_ONE,
    Shape,
    byte_units,
)
from ...solver.engine.runtime.arrays import Array
from .layers import Layers


class Prediction(NamedTuple):
    scores: Tensor
    """[batch, move]"""
    doubt: Tensor
    log_moves_left: Tensor


class PushNetwork(nn.Module):
    """Without biases, so that walls and padding, whose features are zero, stay silent."""

    rectified: Tensor

    def __init__(self, shape: Shape, rectified: bool = False) -> None:
        super().__init__()
        self.register_buffer("rectified", torch.tensor(rectified))
        *matrices, (_, (rows,)) = shape.heights.items()
        self.matrices = nn.ParameterList(
            torch.randn(height, shape.channels) * (0.3 if name == "layers" else 1.1) / height**0.5
            for name, heights in matrices
            for height in heights
        )
        # Rows of zero are uniform play.
        self.rows = nn.Parameter(torch.zeros(rows, shape.channels))

    @classmethod
    @torch.no_grad()
    def of(cls, weights: Array, rectified: bool) -> "PushNetwork":
        network = cls(Shape.of(weights), rectified)
        parts = [*network.matrices, network.rows]
        for part, rows in zip(parts, torch.tensor(weights).split([*map(len, parts)]), strict=True):
            part.copy_(rows)
        return network

    def load_state_dict(self, state_dict: Mapping[str, Any], *rest: Any, **options: Any) -> Any:
        """The networks in checkpoints of format 2 are all rectified."""
        return super().load_state_dict(
            {"rectified": torch.tensor(True), **state_dict}, *rest, **options
        )

    def weights(self) -> Array:
        return torch.cat([*self.matrices, self.rows]).detach().numpy()

    def forward(self, examples: Array) -> Prediction:
        def features(name: str) -> Tensor:
            return torch.from_numpy(examples[name].copy()).float().div_(ONE)

        embed, *layers, of_context, of_source, of_target, of_move = self.matrices
        layers, summarise = layers[:-3], torch.cat(layers[-3:])
        row, cells = self.rows, features("cells")
        batch, size, _ = cells.shape
        first_cells = size * torch.arange(batch)[:, None, None]
        weights = torch.cat(layers).view(len(layers) // 3, -1, embed.shape[1])
        first = F.hardtanh(cells @ _rounded(embed, ONE), 0, MOST_STATE)
        boards = Layers.apply(first, examples["step"].copy(), weights, bool(self.rectified))
        states = boards.flatten(0, 1)

        mean = boards.sum(1) / cells[..., 0].sum(1, keepdim=True)
        seen = torch.cat([mean, boards.max(1).values, features("whole")], 1)
        summary = (seen @ summarise).relu_()

        places = torch.from_numpy(examples["places"].copy()) + first_cells
        source, target, stand = states.index_select(0, places.permute(2, 0, 1).flatten()).view(
            3, batch, -1, states.shape[1]
        )
        moves, inputs = features("moves"), len(MOVE_FEATURES)
        hidden = source @ _rounded(of_source, STATE_ONE) + target @ _rounded(of_target, STATE_ONE)
        hidden = hidden + stand * row[STAND] + moves @ of_move[:inputs]
        hidden = hidden + (summary @ of_context)[:, None]
        scores = hidden.relu_() @ row[SCORE] + moves @ row[LINEAR][:inputs]
        return Prediction(scores, summary @ row[DOUBT], summary @ row[MOVES_LEFT])


def _rounded(matrix: Tensor, input_one: int) -> Tensor:
    """As the engine holds it. Gradients pass unchanged."""
    exact = matrix.detach()
    units = torch.from_numpy(byte_units(exact.numpy(), input_one))
    return matrix + ((exact / units).round() * units - exact)
