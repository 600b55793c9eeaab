"""The push network's layers: forward by the engine's own code, in bytes, and back in floats.

So the network learns to live with its rounding, through which gradients pass unchanged. A board
at a time stays in the cache. A cell's state is `width` vectors in consecutive rows.
"""

from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from ...solver.engine.guidance.network import pass_messages
from ...solver.engine.guidance.weights import FULL_STATE, STATE_ONE, ByteLayers, byte_layers
from ...solver.engine.runtime.arrays import Array, aligned_zeros, copy, fill
from ...solver.engine.runtime.instructions.tiles import TILE_COLUMNS, TILE_ROWS, add_tile
from ...solver.engine.runtime.instructions.vectors import (
    LANES,
    Vector,
    add,
    if_positive,
    load,
    maximum,
    minimum,
    multiply,
    new_vectors,
    spread,
    store,
    subtract,
)
from ...solver.engine.runtime.jit import in_place, kernel


class _Matrix(NamedTuple):
    """Element (i, j) is `flat[rows[i] + columns[j]]`."""

    flat: Array
    rows: Array
    columns: Array
    vectors: Array


class _Scratch(NamedTuple):
    before: _Matrix
    """[cell, channel]: a layer's input."""
    heard: _Matrix
    """[cell, input]: its own state, its neighbours', and their contrast."""
    of_update: _Matrix
    of_heard: _Matrix
    of_weights: _Matrix
    """[input, channel] of one layer."""
    transposed: _Matrix


def _new_scratch(cells: int, channels: int) -> _Scratch:
    def matrix(height: int, width: int) -> _Matrix:
        flat = aligned_zeros((height * width,), np.float32)
        return _Matrix(flat, width * np.arange(height), np.arange(width), flat.reshape(-1, LANES))

    inputs = 3 * channels
    heights, widths = (cells,) * 4 + (inputs, channels), (channels, inputs) * 3
    return _Scratch(*map(matrix, heights, widths))


class Layers(torch.autograd.Function):
    """From states [board, cell, channel], `step` and weights [layer, input, channel] to states."""

    @staticmethod
    def forward(ctx: Any, first: Tensor, step: Array, weights: Tensor, rectified: bool) -> Tensor:
        vectors = _as_vectors(first.detach())
        states = np.zeros((len(weights) + 1, *vectors.shape), np.uint8)
        states[0] = np.rint(STATE_ONE * vectors)
        ctx.weights, ctx.states, ctx.step, ctx.rectified = weights.detach(), states, step, rectified
        layers = byte_layers(list(ctx.weights.numpy()), rectified)
        _forward(states, step, layers, new_vectors(3 * vectors.shape[1], np.uint8))
        return torch.from_numpy(states[-1]).view(first.shape) / STATE_ONE

    @staticmethod
    def backward(ctx: Any, gradient: Tensor) -> tuple[Tensor, None, Tensor, None]:
        of_states = gradient.clone(memory_format=torch.contiguous_format)
        of_weights = torch.empty_like(ctx.weights)
        flat = ctx.weights.mT.flatten(1).numpy(), of_weights.flatten(1).numpy()
        space = _new_scratch(*gradient.shape[1:])
        _backward(ctx.states, ctx.step, ctx.rectified, space, *flat, _as_vectors(of_states))
        return of_states, None, of_weights / STATE_ONE, None


def _as_vectors(states: Tensor) -> Array:
    return states.view(*states.shape[:-2], -1, LANES).numpy()


@in_place
def _forward(states: Array, step: Array, layers: ByteLayers, heard: Array) -> None:
    for board in range(len(step)):
        for layer in range(len(states) - 1):
            before, after = states[layer, board], states[layer + 1, board]
            pass_messages(layers, layer, step[board], before, heard, after)


@in_place
def _backward(
    states: Array,
    step: Array,
    rectified: bool,
    space: _Scratch,
    transposed: Array,
    of_weights: Array,
    of_states: Array,
) -> None:
    """`of_states` goes from the gradient of the last states to that of the first."""
    _, heard, of_update, of_heard, of_layer, _ = space
    before = space.before.vectors
    for layer in range(len(transposed) - 1, -1, -1):
        copy(transposed[layer], space.transposed.flat)
        fill(of_layer.flat, 0)
        for board in range(len(step)):
            inputs, outputs = states[layer, board], states[layer + 1, board]
            gradient = of_states[board]

            # 1. Nothing passes where the state or the update was clipped.
            for row in range(len(before)):
                old, new = load(inputs, row), load(outputs, row)
                passed = _unless_full(new, if_positive(new, load(gradient, row)))
                store(before, row, old)
                store(gradient, row, passed)
                if rectified:
                    passed = if_positive(subtract(new, old), passed)
                store(of_update.vectors, row, passed)

            # 2. Back through the product, to both of its factors.
            _listen(before, step[board], heard.vectors)
            _add_product(of_layer, heard.flat, heard.columns, heard.rows, of_update)
            _multiply(of_heard, of_update, space.transposed)

            # 3. Back to the cells that were heard.
            _answer(before, step[board], of_heard.vectors, gradient)
        copy(of_layer.flat, of_weights[layer])


@kernel
def _listen(states: Array, step: Array, heard: Array) -> None:
    width = len(states) // len(step)
    for part in range(width):
        for cell in range(len(step)):
            both, apart = _around(states, step, cell, part, width)
            row = 3 * width * cell + part
            store(heard, row, load(states, width * cell + part))
            store(heard, row + width, minimum(both, spread(FULL_STATE)))
            store(heard, row + 2 * width, maximum(apart, subtract(spread(0), apart)))


@kernel
def _answer(states: Array, step: Array, of_heard: Array, of_states: Array) -> None:
    """The reverse of `_listen`. Being neighbours is mutual, so each cell gathers its share."""
    width = len(states) // len(step)
    for part in range(width):
        # 1. In place of the last two inputs, the gradients of the means along each axis.
        for cell in range(len(step)):
            both, apart = _around(states, step, cell, part, width)
            row = 3 * width * cell + part + width
            of_both, of_size = _unless_full(both, load(of_heard, row)), load(of_heard, row + width)
            against = if_positive(subtract(spread(0), apart), of_size)
            of_apart = subtract(if_positive(apart, of_size), against)
            store(of_heard, row, add(of_both, of_apart))
            store(of_heard, row + width, subtract(of_both, of_apart))

        # 2. A cell is half of the mean of each neighbour's axis.
        for cell in range(len(step)):
            upright = _mean(of_heard, step, cell, 0, part + width, 3 * width)
            across = _mean(of_heard, step, cell, 2, part + 2 * width, 3 * width)
            row, own = width * cell + part, load(of_heard, 3 * width * cell + part)
            store(of_states, row, add(add(load(of_states, row), own), add(upright, across)))


@kernel
def _around(states: Array, step: Array, cell: int, part: int, width: int) -> tuple[Vector, Vector]:
    """The sum and the difference of the means along the two axes."""
    upright = _mean(states, step, cell, 0, part, width)
    across = _mean(states, step, cell, 2, part, width)
    return add(upright, across), subtract(upright, across)


@kernel
def _mean(rows: Array, step: Array, cell: int, side: int, first: int, stride: int) -> Vector:
    """Of the neighbours on this side and the opposite one."""
    one, other = stride * step[cell, side] + first, stride * step[cell, side + 1] + first
    return multiply(add(load(rows, one), load(rows, other)), spread(0.5))


@kernel
def _unless_full(state: Vector, gradient: Vector) -> Vector:
    return if_positive(subtract(spread(FULL_STATE), state), gradient)


@kernel
def _multiply(product: _Matrix, left: _Matrix, right: _Matrix) -> None:
    fill(product.flat, 0)
    _add_product(product, left.flat, left.rows, left.columns, right)


@kernel
def _add_product(sums: _Matrix, left: Array, rows: Array, columns: Array, right: _Matrix) -> None:
    for row in range(0, len(rows), TILE_ROWS):
        for column in range(0, len(sums.columns), TILE_COLUMNS):
            add_tile(sums.flat, sums.rows, left, rows, columns, right.flat, right.rows, row, column)
