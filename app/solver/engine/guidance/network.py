"""The push policy's network. Cells pass messages to their neighbours; a move reads its own cells.

A cell hears the sum of its four neighbours and the contrast between its two axes, which no turn or
mirror of the board changes. Walls are silent. training/push_policy has the same network in torch.
"""

import math
from typing import NamedTuple

from ..board.cells import WALL, Board
from ..runtime.arrays import Array, Record
from ..runtime.jit import kernel
from ..runtime.products import narrow, new_inputs, product
from ..runtime.vectors import (
    Vector,
    add,
    load,
    maximum,
    multiply,
    new_vectors,
    spread,
    store,
    subtract,
    total,
)
from .features import Features

CELL_WORK = 18
_MOST_LOG_MOVES = 10.0


class Activations(NamedTuple):
    states: Array
    """[cell]; then [cells + cell]: what it adds to a move that ends there; then the summary."""
    inputs: Array
    """Of the next products: three rows for each cell, or one for each move."""


def new_activations(board: Board, most_moves: int) -> Activations:
    cells = len(board.step)
    return Activations(new_vectors(2 * cells + 1), new_inputs(max(3 * cells, most_moves + 1)))


@kernel
def _relu(vector: Vector) -> Vector:
    return maximum(vector, spread(0))


@kernel
def _apply(vector: Vector, matrix: Array, inputs: Array) -> Vector:
    narrow(inputs, 0, vector)
    return product(inputs, 0, matrix)


@kernel
def read_board(
    network: Record, step: Array, features: Features, activations: Activations, analysis: Record
) -> None:
    """Give each cell its state, and the analysis its `doubt` and `moves_left`."""
    cells, (states, inputs) = len(step), activations

    # 1. Each cell's state starts from its features.
    for cell in range(1, cells):
        narrow(inputs, cell, load(features.cell_vectors, cell))
    for cell in range(1, cells):
        store(states, cell, _relu(product(inputs, cell, network.embed)))

    # 2. It learns of cells one step farther away with each layer.
    for layer in range(len(network.layers)):
        _listen(step, states, inputs)
        matrix = network.layers[layer]
        for cell in range(1, cells):
            store(states, cell, add(load(states, cell), _relu(product(inputs, 3 * cell, matrix))))

    # 3. The summary of the whole board judges the position.
    mean = peak = spread(0)
    for cell in range(1, cells):
        state = load(states, cell)
        mean, peak = add(mean, state), maximum(peak, state)
    narrow(inputs, 0, multiply(mean, spread(1 / (cells - 1))))
    narrow(inputs, 1, peak)
    narrow(inputs, 2, load(features.whole_vectors, 0))
    summary = _relu(product(inputs, 0, network.summary))
    store(states, 2 * cells, summary)
    analysis.doubt = total(multiply(summary, load(network.doubt, 0)))
    log_moves = total(multiply(summary, load(network.moves_left, 0)))
    analysis.moves_left = math.exp(min(log_moves, _MOST_LOG_MOVES))


@kernel
def _listen(step: Array, states: Array, inputs: Array) -> None:
    """A cell's inputs are its own state, its neighbours', and their contrast."""
    half = spread(0.5)
    for cell in range(1, len(step)):
        upright = add(load(states, step[cell, 0]), load(states, step[cell, 1]))
        across = add(load(states, step[cell, 2]), load(states, step[cell, 3]))
        contrast = maximum(subtract(upright, across), subtract(across, upright))
        narrow(inputs, 3 * cell, load(states, cell))
        narrow(inputs, 3 * cell + 1, multiply(add(upright, across), half))
        narrow(inputs, 3 * cell + 2, multiply(contrast, half))


@kernel
def price_moves(
    network: Record, features: Features, activations: Activations, moves: Array, count: int
) -> None:
    """After `read_board`: set each move's cost, -log of its probability."""
    cells, (states, inputs) = len(features.cells), activations

    # 1. What a cell adds to every move that ends there.
    for cell in range(1, cells):
        if features.cells[cell].arrivals:
            store(states, cells + cell, _apply(load(states, cell), network.target, inputs))

    # 2. Each move's score. The moves of one box stand together.
    for index in range(count):
        narrow(inputs, 1 + index, load(features.move_vectors, index))
    context = departure = _apply(load(states, 2 * cells), network.context, inputs)
    box, best = WALL, -math.inf
    for index in range(count):
        move = moves[index]
        if move.box != box:
            box = move.box
            departure = add(context, _apply(load(states, box), network.source, inputs))
        hidden = add(departure, load(states, cells + move.target))
        hidden = add(hidden, multiply(load(states, move.stand), load(network.stand, 0)))
        hidden = add(hidden, product(inputs, 1 + index, network.move))
        linear = multiply(load(features.move_vectors, index), load(network.linear, 0))
        move.cost = total(add(multiply(_relu(hidden), load(network.score, 0)), linear))
        best = max(best, move.cost)

    # 3. Their softmax.
    mass = 0.0
    for index in range(count):
        mass += math.exp(moves[index].cost - best)
    log_mass = math.log(mass)
    for index in range(count):
        moves[index].cost = best - moves[index].cost + log_mass
