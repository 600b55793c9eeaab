"""Convolutions over the floor squares of a batch, and their gradients.

Being neighbours is mutual, so the gradient is a second convolution and needs no slow scatter.
"""

from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional as F

from ...solver.engine.runtime.instructions.tiles import TILE_COLUMNS, TILE_ROWS, add_tile
from ...solver.engine.runtime.jit import compiled

_SQUARES_IN_CACHE = 96


def convolve(features: Tensor, matrix: Tensor, bias: Tensor, neighbours: Tensor) -> Tensor:
    """[squares, inputs], [outputs, 9 × inputs], [outputs], [squares, 9] to [squares, outputs]."""
    one_core = features.is_cpu and features.dtype == torch.float32 and torch.get_num_threads() == 1
    return (_Compiled if one_core else _Gathered).apply(features, matrix, bias, neighbours)


def _mirrored(matrix: Tensor) -> Tensor:
    """[9 × outputs, inputs]: what takes a gradient back through `matrix`."""
    return matrix.view(len(matrix), 9, -1).flip(1).transpose(0, 1).flatten(0, 1)


class _Gathered(torch.autograd.Function):
    """For any device: copy each square's block into a row, and multiply."""

    @staticmethod
    def forward(ctx: Any, features: Tensor, matrix: Tensor, bias: Tensor, around: Tensor) -> Tensor:
        ctx.save_for_backward(features, matrix, around)
        return F.linear(_blocks(features, around), matrix, bias)

    @staticmethod
    def backward(ctx: Any, gradient: Tensor) -> tuple[Tensor | None, Tensor, Tensor, None]:
        features, matrix, around = ctx.saved_tensors
        if not ctx.needs_input_grad[0]:
            return None, gradient.T @ _blocks(features, around), gradient.sum(0), None
        gathered = _blocks(gradient, around)
        of_matrix = (gathered.T @ features).view(9, len(matrix), -1).flip(0).transpose(0, 1)
        return gathered @ _mirrored(matrix), of_matrix.flatten(1), gradient.sum(0), None


def _blocks(features: Tensor, neighbours: Tensor) -> Tensor:
    """[squares, 9 × channels]"""
    walled = F.pad(features, (0, 0, 0, 1))
    return walled.index_select(0, neighbours.flatten()).view(len(features), -1)


class _Compiled(torch.autograd.Function):
    """For one core: copies nothing, and skips the third of all neighbours that are walls."""

    @staticmethod
    def forward(ctx: Any, features: Tensor, matrix: Tensor, bias: Tensor, around: Tensor) -> Tensor:
        ctx.save_for_backward(features, matrix, around)
        outputs = _in_tiles(bias).repeat(len(features), 1)
        _run(features, _in_tiles(matrix.T), outputs, around, into_weights=False)
        return outputs[:, : len(bias)].contiguous() if len(bias) % TILE_COLUMNS else outputs

    @staticmethod
    def backward(ctx: Any, gradient: Tensor) -> tuple[Tensor | None, Tensor, Tensor, None]:
        features, matrix, around = ctx.saved_tensors
        of_features, of_matrix = None, _in_tiles(matrix.new_zeros(matrix.T.shape))
        _run(features, of_matrix, _in_tiles(gradient), around, into_weights=True)
        if ctx.needs_input_grad[0]:
            of_features = _in_tiles(features.new_zeros(features.shape))
            _run(gradient, _in_tiles(_mirrored(matrix)), of_features, around, into_weights=False)
            of_features = of_features[:, : features.shape[1]]
        return of_features, of_matrix.T[: len(matrix)], gradient.sum(0), None


def _in_tiles(values: Tensor) -> Tensor:
    """With zeros after each row, up to a whole number of tiles."""
    missing = -values.shape[-1] % TILE_COLUMNS
    return F.pad(values, (0, missing)) if missing else values


def _run(*tensors: Tensor, into_weights: bool) -> None:
    inputs, weights, outputs, around = (each.detach().contiguous().numpy() for each in tensors)
    _add_products(inputs.ravel(), weights.ravel(), outputs.ravel(), around, into_weights)


@compiled
def _add_products(
    inputs: np.ndarray,
    weights: np.ndarray,
    outputs: np.ndarray,
    neighbours: np.ndarray,
    into_weights: bool,
) -> None:
    """Add the convolution to `outputs`; or, `outputs` being its gradient, theirs to `weights`.

    The arrays are flat: [squares, depth], [9 × depth, width] and [squares, width].
    """
    squares = len(neighbours)
    depth, width = len(inputs) // squares, len(outputs) // squares
    channels = np.arange(depth)
    weight_rows = np.arange(0, len(weights), width)
    sources = np.empty(_SQUARES_IN_CACHE, np.int64)
    targets = np.empty(_SQUARES_IN_CACHE, np.int64)
    for first in range(0, squares, _SQUARES_IN_CACHE):
        for side in range(9):
            count = 0
            for square in range(first, min(first + _SQUARES_IN_CACHE, squares)):
                sources[count], targets[count] = neighbours[square, side] * depth, square * width
                count += neighbours[square, side] < squares
            there, here = sources[:count], targets[:count]
            rows = weight_rows[side * depth : (side + 1) * depth]
            for row in range(0, depth if into_weights else count, TILE_ROWS):
                for column in range(0, width, TILE_COLUMNS):
                    if into_weights:
                        add_tile(weights, rows, inputs, channels, there, outputs, here, row, column)
                    else:
                        add_tile(outputs, here, inputs, there, channels, weights, rows, row, column)
