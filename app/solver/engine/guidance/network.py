"""The push policy's network. Cells pass messages to their neighbours; a move reads its own cells.

A cell hears the sum of its four neighbours and the contrast between its two axes, which no turn or
mirror of the board changes. Walls are silent. training/push_policy has the same network in torch.
A state is `width` vectors, in consecutive rows.
"""

import math
from typing import NamedTuple

import numpy as np

from ..board.cells import WALL, Board
from ..runtime.arrays import Array, Record
from ..runtime.instructions.products import gather_cross, product
from ..runtime.instructions.vectors import (
    Vector,
    add,
    load,
    maximum,
    multiply,
    new_vectors,
    spread,
    store,
    total,
)
from ..runtime.jit import kernel
from .features import ONE, Features
from .weights import (
    DOUBT,
    LINEAR,
    MOVES_LEFT,
    SCORE,
    SOURCE,
    STAND,
    STATE_ONE,
    TARGET,
    WEIGHT_ONE,
    ByteLayers,
    Network,
)

_MOST_LOG_MOVES = 10.0
_NEGLIGIBLE = -24.0
"""A move's score, against the best, below which it adds nothing to the softmax's sum."""
_CONTEXT, _DEPARTURE = range(_WHOLE_STATES := 2)


class Activations(NamedTuple):
    states: Array
    """[cell], as bytes"""
    heard: Array
    """[cell]: three states, the inputs of the next layer."""
    arrivals: Array
    """[cell]: what it adds to a move that ends there."""
    whole: Array
    """What the whole board adds to every move, and that with what the moving box adds."""
    shorts: Array
    """The inputs of the summary, and then the summary."""


def new_activations(board: Board, network: Network) -> Activations:
    width = len(network.embed)
    rows = width * len(board.step)
    states, floats = new_vectors(4 * rows, np.uint8), new_vectors(rows + _WHOLE_STATES * width)
    shorts = new_vectors(3 * width + 1, np.int16)
    return Activations(states[:rows], states[rows:], floats[:rows], floats[rows:], shorts)


@kernel
def network_work(network: Network) -> int:
    """For each cell."""
    return (1 + len(network.layers.matrices)) * len(network.embed) ** 2


@kernel
def _relu(vector: Vector) -> Vector:
    return maximum(vector, spread(0))


@kernel
def _product_of_shorts(inputs: Array, row: int, matrix: Array) -> Vector:
    return multiply(product(inputs, row, matrix), spread(1 / (ONE * WEIGHT_ONE)))


@kernel
def read_board(
    network: Network, step: Array, features: Features, activations: Activations, analysis: Record
) -> None:
    """Give each cell its state, and the analysis its `doubt` and `moves_left`."""
    cells, width, (states, heard, _, whole, shorts) = len(step), len(network.embed), activations

    # 1. Each cell's state starts from its features.
    for part in range(width):
        matrix, scale = network.embed[part], load(network.embed_scales, part)
        for cell in range(1, cells):
            state = multiply(product(features.cell_vectors, cell, matrix), scale)
            store(states, width * cell + part, add(state, spread(0.5)))

    # 2. It learns of cells one step farther away with each layer.
    for layer in range(len(network.layers.matrices)):
        pass_messages(network.layers, layer, step, states, heard, states)

    # 3. The summary of the whole board judges the position.
    for part in range(width):
        mean = peak = spread(0)
        for cell in range(1, cells):
            state = load(states, width * cell + part)
            mean, peak = add(mean, state), maximum(peak, state)
        store(shorts, part, multiply(mean, spread(ONE / STATE_ONE / (cells - 1))))
        store(shorts, width + part, multiply(peak, spread(ONE / STATE_ONE)))
    store(shorts, 2 * width, load(features.whole_vectors, 0))
    analysis.doubt = log_moves = 0.0
    for part in range(width):
        summary = _relu(_product_of_shorts(shorts, 0, network.summary[part]))
        store(shorts, 2 * width + 1 + part, multiply(summary, spread(ONE)))
        analysis.doubt += total(multiply(summary, load(network.rows, width * DOUBT + part)))
        log_moves += total(multiply(summary, load(network.rows, width * MOVES_LEFT + part)))
    analysis.moves_left = math.exp(min(log_moves, _MOST_LOG_MOVES))
    for part in range(width):
        context = _product_of_shorts(shorts, 2 * width + 1, network.context[part])
        store(whole, width * _CONTEXT + part, context)


@kernel
def pass_messages(
    layers: ByteLayers, layer: int, step: Array, before: Array, heard: Array, after: Array
) -> None:
    """One layer. `after` may be `before`. Bytes keep a state from going below 0."""
    width, rounding, least = layers.matrices.shape[1], spread(0.5), spread(layers.least_update)
    _listen(step, before, heard, width)
    for part in range(width):
        matrix, scale = layers.matrices[layer, part], load(layers.scales, width * layer + part)
        for cell in range(1, len(step)):
            update = maximum(multiply(product(heard, 3 * width * cell, matrix), scale), least)
            row = width * cell + part
            store(after, row, add(add(load(before, row), rounding), update))


@kernel
def _listen(step: Array, states: Array, heard: Array, width: int) -> None:
    """A cell's inputs are its own state, its neighbours', and their contrast."""
    for part in range(width):
        for cell in range(1, len(step)):
            up, down = width * step[cell, 0] + part, width * step[cell, 1] + part
            left, right = width * step[cell, 2] + part, width * step[cell, 3] + part
            cross = width * cell + part, up, down, left, right
            gather_cross(states, cross, heard, 3 * width * cell + part, width)


@kernel
def _head(network: Network, head: int, states: Array, cell: int, part: int) -> Vector:
    width = len(network.embed)
    scale = load(network.head_scales, width * head + part)
    return multiply(product(states, width * cell, network.heads[head, part]), scale)


@kernel
def price_moves(
    network: Network, features: Features, activations: Activations, moves: Array, count: int
) -> None:
    """After `read_board`: set each move's cost, -log of its probability."""
    width, rows, (states, _, arrivals, whole, _) = len(network.embed), network.rows, activations

    # 1. What a cell adds to every move that ends there.
    for part in range(width):
        for cell in range(1, len(features.cells)):
            if features.cells[cell].arrivals:
                store(arrivals, width * cell + part, _head(network, TARGET, states, cell, part))

    # 2. Each move's score. The moves of one box stand together.
    box, best = WALL, -math.inf
    for index in range(count):
        move = moves[index]
        terms = multiply(load(features.move_vectors, index), load(rows, width * LINEAR))
        for part in range(width):
            if move.box != box:
                context = load(whole, width * _CONTEXT + part)
                departure = add(context, _head(network, SOURCE, states, move.box, part))
                store(whole, width * _DEPARTURE + part, departure)
            hidden = load(whole, width * _DEPARTURE + part)
            hidden = add(hidden, load(arrivals, width * move.target + part))
            stand = load(states, width * move.stand + part)
            hidden = add(hidden, multiply(stand, load(rows, width * STAND + part)))
            own = _product_of_shorts(features.move_vectors, index, network.move[part])
            terms = add(terms, multiply(_relu(add(hidden, own)), load(rows, width * SCORE + part)))
        box, move.cost = move.box, total(terms)
        best = max(best, move.cost)

    # 3. Their softmax.
    mass = 0.0
    for index in range(count):
        if moves[index].cost - best > _NEGLIGIBLE:
            mass += math.exp(moves[index].cost - best)
    log_mass = math.log(mass)
    for index in range(count):
        moves[index].cost = best - moves[index].cost + log_mass
