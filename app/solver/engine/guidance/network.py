"""The push policy's network. Cells pass messages to their neighbours; a move reads its own cells.

A cell hears the sum of its four neighbours and the contrast between its two axes, which no turn or
mirror of the board changes. Walls are silent. training/push_policy has the same network in torch.
A state is `width` vectors, in consecutive rows.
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
from .weights import CONTEXT, DOUBT, LINEAR, MOVES_LEFT, SCORE, SOURCE, STAND, TARGET, Network

_MOST_LOG_MOVES = 10.0
_SUMMARY, _CONTEXT, _DEPARTURE = range(_WHOLE_STATES := 3)


class Activations(NamedTuple):
    states: Array
    """[cell]"""
    arrivals: Array
    """[cell]: what it adds to a move that ends there."""
    whole: Array
    """The board's summary, what that adds to every move, and what the moving box adds too."""
    inputs: Array
    """Of the next products: three states for each cell, or one vector for each move."""


def new_activations(board: Board, most_moves: int, network: Network) -> Activations:
    width = len(network.embed)
    rows = width * len(board.step)
    vectors = new_vectors(2 * rows + _WHOLE_STATES * width)
    inputs = new_inputs(max(3 * rows, width + most_moves))
    return Activations(vectors[:rows], vectors[rows : 2 * rows], vectors[2 * rows :], inputs)


@kernel
def network_work(network: Network) -> int:
    """For each cell."""
    return 3 * len(network.layers) * len(network.embed) ** 2


@kernel
def _relu(vector: Vector) -> Vector:
    return maximum(vector, spread(0))


@kernel
def read_board(
    network: Network, step: Array, features: Features, activations: Activations, analysis: Record
) -> None:
    """Give each cell its state, and the analysis its `doubt` and `moves_left`."""
    cells, width, (states, _, whole, inputs) = len(step), len(network.embed), activations

    # 1. Each cell's state starts from its features.
    for cell in range(1, cells):
        narrow(inputs, cell, load(features.cell_vectors, cell))
    for part in range(width):
        matrix = network.embed[part]
        for cell in range(1, cells):
            store(states, width * cell + part, _relu(product(inputs, cell, matrix)))

    # 2. It learns of cells one step farther away with each layer.
    for layer in range(len(network.layers)):
        _listen(step, states, inputs, width)
        for part in range(width):
            matrix = network.layers[layer, part]
            for cell in range(1, cells):
                update, row = _relu(product(inputs, 3 * width * cell, matrix)), width * cell + part
                store(states, row, add(load(states, row), update))

    # 3. The summary of the whole board judges the position.
    for part in range(width):
        mean = peak = spread(0)
        for cell in range(1, cells):
            state = load(states, width * cell + part)
            mean, peak = add(mean, state), maximum(peak, state)
        narrow(inputs, part, multiply(mean, spread(1 / (cells - 1))))
        narrow(inputs, width + part, peak)
    narrow(inputs, 2 * width, load(features.whole_vectors, 0))
    analysis.doubt = log_moves = 0.0
    for part in range(width):
        summary = _relu(product(inputs, 0, network.summary[part]))
        store(whole, width * _SUMMARY + part, summary)
        analysis.doubt += total(multiply(summary, load(network.rows, width * DOUBT + part)))
        log_moves += total(multiply(summary, load(network.rows, width * MOVES_LEFT + part)))
    analysis.moves_left = math.exp(min(log_moves, _MOST_LOG_MOVES))


@kernel
def _listen(step: Array, states: Array, inputs: Array, width: int) -> None:
    """A cell's inputs are its own state, its neighbours', and their contrast."""
    half = spread(0.5)
    for part in range(width):
        for cell in range(1, len(step)):
            up, down = width * step[cell, 0] + part, width * step[cell, 1] + part
            left, right = width * step[cell, 2] + part, width * step[cell, 3] + part
            upright = add(load(states, up), load(states, down))
            across = add(load(states, left), load(states, right))
            contrast = maximum(subtract(upright, across), subtract(across, upright))
            first = 3 * width * cell + part
            narrow(inputs, first, load(states, width * cell + part))
            narrow(inputs, first + width, multiply(add(upright, across), half))
            narrow(inputs, first + 2 * width, multiply(contrast, half))


@kernel
def _project(
    sources: Array, source: int, matrices: Array, inputs: Array, results: Array, result: int
) -> None:
    """One state times a square matrix."""
    width = len(matrices)
    for part in range(width):
        narrow(inputs, part, load(sources, width * source + part))
    for part in range(width):
        store(results, width * result + part, product(inputs, 0, matrices[part]))


@kernel
def price_moves(
    network: Network, features: Features, activations: Activations, moves: Array, count: int
) -> None:
    """After `read_board`: set each move's cost, -log of its probability."""
    width, rows, (states, arrivals, whole, inputs) = len(network.embed), network.rows, activations

    # 1. What a cell adds to every move that ends there.
    for cell in range(1, len(features.cells)):
        if features.cells[cell].arrivals:
            _project(states, cell, network.heads[TARGET], inputs, arrivals, cell)

    # 2. Each move's score. The moves of one box stand together.
    for index in range(count):
        narrow(inputs, width + index, load(features.move_vectors, index))
    _project(whole, _SUMMARY, network.heads[CONTEXT], inputs, whole, _CONTEXT)
    box, best = WALL, -math.inf
    for index in range(count):
        move = moves[index]
        if move.box != box:
            box = move.box
            _project(states, box, network.heads[SOURCE], inputs, whole, _DEPARTURE)
        terms = multiply(load(features.move_vectors, index), load(rows, width * LINEAR))
        for part in range(width):
            hidden = add(
                load(whole, width * _CONTEXT + part), load(whole, width * _DEPARTURE + part)
            )
            hidden = add(hidden, load(arrivals, width * move.target + part))
            stand = load(states, width * move.stand + part)
            hidden = add(hidden, multiply(stand, load(rows, width * STAND + part)))
            hidden = add(hidden, product(inputs, width + index, network.move[part]))
            terms = add(terms, multiply(_relu(hidden), load(rows, width * SCORE + part)))
        move.cost = total(terms)
        best = max(best, move.cost)

    # 3. Their softmax.
    mass = 0.0
    for index in range(count):
        mass += math.exp(moves[index].cost - best)
    log_mass = math.log(mass)
    for index in range(count):
        moves[index].cost = best - moves[index].cost + log_mass
