"""The push policy's network. Cells pass messages to their neighbours; a move reads its own cells.

A cell hears the sum of its four neighbours and the contrast between its two axes, which no turn or
mirror of the board changes. Walls are silent. training/push_policy has the same network in torch.
"""

import math

from app.solver.engine.board.cells import WALL, Board
from app.solver.engine.classic.policy.features import MOVE_FEATURES, Features
from app.solver.engine.classic.policy.weights import (
    CONTEXT,
    DOUBT,
    EMBED,
    FIRST_LAYER,
    LAYERS,
    LINEAR,
    MOVE,
    MOVES_LEFT,
    SCORE,
    SOURCE,
    STAND,
    SUMMARY,
    TARGET,
)
from app.solver.engine.runtime.arrays import Array, Record
from app.solver.engine.runtime.jit import kernel
from app.solver.engine.runtime.vectors import (
    LANES,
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

CELL_WORK = 16
_STATE, _NEIGHBOURS, _CONTRAST = range(3)
_MOVE_INPUTS = len(MOVE_FEATURES)
_MOST_LOG_MOVES = 10.0


def new_activations(board: Board) -> Array:
    """Three rows for each cell, and for a spare one that makes up a pair and holds the summary."""
    return new_vectors(3 * len(board.step) + 3)


@kernel
def _relu(vector: Vector) -> Vector:
    return maximum(vector, spread(0))


@kernel
def _apply(weights: Array, first: int, inputs: Array, row: int, count: int) -> Vector:
    """The first `count` numbers of a row of `inputs`, times the matrix at row `first`."""
    sums = spread(0)
    for lane in range(count):
        sums = add(sums, multiply(spread(inputs[row, lane]), load(weights, first + lane)))
    return sums


@kernel
def read_board(
    weights: Array, step: Array, features: Features, activations: Array, scene: Record
) -> None:
    """Give each cell its state, and the scene its `doubt` and `moves_left`."""
    cells = len(step)

    # 1. Each cell's state starts from its features.
    for cell in range(1, cells):
        state = _relu(_apply(weights, EMBED, features.cell_vectors, cell, LANES))
        store(activations, 3 * cell + _STATE, state)

    # 2. It learns of cells one step farther away with each layer.
    for layer in range(LAYERS):
        _listen(step, activations)
        _update(weights, FIRST_LAYER + layer * 3 * LANES, activations, cells)

    # 3. The summary of the whole board judges the position.
    mean = peak = spread(0)
    for cell in range(1, cells):
        state = load(activations, 3 * cell + _STATE)
        mean, peak = add(mean, state), maximum(peak, state)
    spare = 3 * cells
    store(activations, spare, multiply(mean, spread(1 / (cells - 1))))
    store(activations, spare + 1, peak)
    store(activations, spare + 2, load(features.whole_vectors, 0))
    summary = spread(0)
    for part in range(3):
        first = SUMMARY + part * LANES
        summary = add(summary, _apply(weights, first, activations, spare + part, LANES))
    summary = _relu(summary)
    store(activations, spare, summary)
    scene.doubt = total(multiply(summary, load(weights, DOUBT)))
    log_moves = total(multiply(summary, load(weights, MOVES_LEFT)))
    scene.moves_left = math.exp(min(log_moves, _MOST_LOG_MOVES))


@kernel
def _listen(step: Array, activations: Array) -> None:
    half = spread(0.5)
    for cell in range(1, len(step)):
        upright = add(load(activations, 3 * step[cell, 0]), load(activations, 3 * step[cell, 1]))
        across = add(load(activations, 3 * step[cell, 2]), load(activations, 3 * step[cell, 3]))
        contrast = maximum(subtract(upright, across), subtract(across, upright))
        store(activations, 3 * cell + _NEIGHBOURS, multiply(add(upright, across), half))
        store(activations, 3 * cell + _CONTRAST, multiply(contrast, half))


@kernel
def _update(weights: Array, first: int, activations: Array, cells: int) -> None:
    """Two cells at a time, so that each weight is loaded once for both."""
    for cell in range(1, cells, 2):
        row = 3 * cell
        one = other = spread(0)
        for part in range(3):
            for lane in range(LANES):
                weight = load(weights, first + part * LANES + lane)
                one = add(one, multiply(spread(activations[row + part, lane]), weight))
                other = add(other, multiply(spread(activations[row + 3 + part, lane]), weight))
        store(activations, row, add(load(activations, row), _relu(one)))
        store(activations, row + 3, add(load(activations, row + 3), _relu(other)))


@kernel
def price_moves(
    weights: Array, features: Features, activations: Array, moves: Array, count: int
) -> None:
    """After `read_board`: set each move's cost, -log of its probability."""
    cells = len(features.cells)

    # 1. What a cell adds to every move that ends there.
    for cell in range(1, cells):
        if features.cells[cell].arrivals:
            arrival = _apply(weights, TARGET, activations, 3 * cell, LANES)
            store(activations, 3 * cell + _NEIGHBOURS, arrival)

    # 2. Each move's score. The moves of one box stand together.
    context = departure = _apply(weights, CONTEXT, activations, 3 * cells, LANES)
    box, best = WALL, -math.inf
    for index in range(count):
        move = moves[index]
        if move.box != box:
            box = move.box
            departure = add(context, _apply(weights, SOURCE, activations, 3 * box, LANES))
        hidden = add(departure, load(activations, 3 * move.target + _NEIGHBOURS))
        hidden = add(hidden, multiply(load(activations, 3 * move.stand), load(weights, STAND)))
        hidden = add(hidden, _apply(weights, MOVE, features.move_vectors, index, _MOVE_INPUTS))
        linear = multiply(load(features.move_vectors, index), load(weights, LINEAR))
        move.cost = total(add(multiply(_relu(hidden), load(weights, SCORE)), linear))
        best = max(best, move.cost)

    # 3. Their softmax.
    mass = 0.0
    for index in range(count):
        mass += math.exp(moves[index].cost - best)
    log_mass = math.log(mass)
    for index in range(count):
        moves[index].cost = best - moves[index].cost + log_mass
