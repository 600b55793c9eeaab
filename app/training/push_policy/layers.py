"""The push network's layers and their gradients, compiled: a board at a time stays in the cache.

As in the engine, a cell's state is `width` vectors in consecutive rows.
"""

from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from ...solver.engine.guidance.weights import MOST_STATE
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
    heard: _Matrix
    """[cell, input]: its own state, its neighbours', and their contrast."""
    update: _Matrix
    """[cell, channel]; on the way back, its gradient."""
    of_heard: _Matrix
    weights: _Matrix
    """[input, channel] of one layer; on the way back, their gradient."""
    transposed: _Matrix


def _new_scratch(cells: int, channels: int) -> _Scratch:
    def matrix(height: int, width: int) -> _Matrix:
        flat = aligned_zeros((height * width,), np.float32)
        return _Matrix(flat, width * np.arange(height), np.arange(width), flat.reshape(-1, LANES))

    inputs = 3 * channels
    heights, widths = (cells, cells, cells, inputs, channels), (inputs, channels) * 2 + (inputs,)
    return _Scratch(*map(matrix, heights, widths))


class Layers(torch.autograd.Function):
    """From states [board, cell, channel], `step` and weights [layer, input, channel] to states."""

    @staticmethod
    def forward(ctx: Any, first: Tensor, step: Array, weights: Tensor, rectified: bool) -> Tensor:
        states = torch.empty(len(weights) + 1, *first.shape)
        states[0] = first
        ctx.weights, ctx.space = weights.detach(), _new_scratch(*first.shape[1:])
        ctx.states, ctx.step, ctx.rectified = _as_vectors(states), step, rectified
        _forward(ctx.states, step, rectified, ctx.space, ctx.weights.flatten(1).numpy())
        return states[-1]

    @staticmethod
    def backward(ctx: Any, gradient: Tensor) -> tuple[Tensor, None, Tensor, None]:
        of_states = gradient.clone(memory_format=torch.contiguous_format)
        of_weights = torch.empty_like(ctx.weights)
        flat = ctx.weights.mT.flatten(1).numpy(), of_weights.flatten(1).numpy()
        _backward(ctx.states, ctx.step, ctx.rectified, ctx.space, *flat, _as_vectors(of_states))
        return of_states, None, of_weights, None


def _as_vectors(states: Tensor) -> Array:
    return states.view(*states.shape[:-2], -1, LANES).numpy()


@in_place
def _forward(states: Array, step: Array, rectified: bool, space: _Scratch, weights: Array) -> None:
    least = spread(0.0 if rectified else -MOST_STATE)
    for layer in range(len(weights)):
        copy(weights[layer], space.weights.flat)
        for board in range(len(step)):
            before, after = states[layer, board], states[layer + 1, board]
            _listen(before, step[board], space.heard.vectors)
            _multiply(space.update, space.heard, space.weights)
            for row in range(len(before)):
                state = add(load(before, row), maximum(load(space.update.vectors, row), least))
                store(after, row, minimum(maximum(state, spread(0)), spread(MOST_STATE)))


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
    heard, of_update, of_heard, of_layer, _ = space
    for layer in range(len(transposed) - 1, -1, -1):
        copy(transposed[layer], space.transposed.flat)
        fill(of_layer.flat, 0)
        for board in range(len(step)):
            before, after = states[layer, board], states[layer + 1, board]
            gradient = of_states[board]

            # 1. Nothing passes where the state or the update was clipped.
            for row in range(len(before)):
                state = load(after, row)
                passed = _unless_full(state, if_positive(state, load(gradient, row)))
                store(gradient, row, passed)
                if rectified:
                    passed = if_positive(subtract(state, load(before, row)), passed)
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
            store(heard, row + width, minimum(both, spread(MOST_STATE)))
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
    return if_positive(subtract(spread(MOST_STATE), state), gradient)


@kernel
def _multiply(product: _Matrix, left: _Matrix, right: _Matrix) -> None:
    fill(product.flat, 0)
    _add_product(product, left.flat, left.rows, left.columns, right)


@kernel
def _add_product(sums: _Matrix, left: Array, rows: Array, columns: Array, right: _Matrix) -> None:
    for row in range(0, len(rows), TILE_ROWS):
        for column in range(0, len(sums.columns), TILE_COLUMNS):
            add_tile(sums.flat, sums.rows, left, rows, columns, right.flat, right.rows, row, column)
