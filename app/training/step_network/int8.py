"""The network's convolutions in integers, for export: about twice as fast on a CPU."""

from typing import Any

import torch
from torch import Tensor, nn

from .network import Board, Convolution

_LARGEST = 63
"""Seven bits: with eight, sums overflow on processors that have AVX2 but not VNNI."""


class Int8Convolution(nn.Module):
    """Each output channel's weights are multiples of its own scale."""

    multiples: Tensor
    scales: Tensor

    def __init__(self, exact: Convolution) -> None:
        super().__init__()
        matrix = exact.matrix.detach()
        scales = matrix.abs().amax(1).clamp(min=1e-12) / _LARGEST
        self.register_buffer("multiples", (matrix.T / scales).round().to(torch.int8).contiguous())
        self.register_buffer("scales", scales)
        self.bias = exact.bias

    def forward(self, features: Tensor, board: Board) -> Tensor:
        walled = torch.cat([features, torch.zeros(1, len(self.multiples) // 9)])
        return _Multiply.apply(walled, board.neighbours, self.multiples, self.scales) + self.bias


def to_int8(module: nn.Module) -> None:
    """Replace every Convolution inside `module`."""
    for name, child in module.named_children():
        if isinstance(child, Convolution):
            setattr(module, name, Int8Convolution(child))
        else:
            to_int8(child)


def from_int8(weights: dict[str, Tensor]) -> dict[str, Tensor]:
    """The `matrix` of each Int8Convolution among `weights`."""
    owners = [name.removesuffix("multiples") for name in weights if name.endswith(".multiples")]
    return {
        f"{owner}matrix": (weights[f"{owner}multiples"] * weights[f"{owner}scales"]).T
        for owner in owners
    }


class _Multiply(torch.autograd.Function):
    """The features are rounded to eight bits on each call, so no board is out of range."""

    @staticmethod
    def forward(ctx: Any, walled: Tensor, around: Tensor, multiples: Tensor, scales: Tensor) -> Any:
        return walled[around].flatten(1) @ (multiples * scales)

    @staticmethod
    def symbolic(graph: Any, walled: Any, around: Any, multiples: Any, scales: Any) -> Any:
        rounded, scale, zero = graph.op("DynamicQuantizeLinear", walled, outputs=3)
        rows = graph.op("Flatten", graph.op("Gather", rounded, around))
        sums = graph.op("Cast", graph.op("MatMulInteger", rows, multiples, zero), to_i=1)
        return graph.op("Mul", sums, graph.op("Mul", scale, scales))
