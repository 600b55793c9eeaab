"""What a guided search does with a position: prove it lost, or describe and score its moves."""

from typing import NamedTuple

import numpy as np

from ..board.cells import Board
from ..board.position import Position
from ..deadlocks.proof import Prover, new_prover, prove_lost
from ..runtime.arrays import Array, Record
from ..runtime.jit import kernel
from .direction import SearchDirection
from .features import ANALYSIS, Features, describe_cells, describe_whole, new_features, survey
from .moves import MOVE, list_moves, most_moves
from .network import Activations, network_work, new_activations, price_moves, read_board
from .weights import Network


class Workspace(NamedTuple):
    prover: Prover
    moves: Array
    features: Features
    activations: Activations
    analysis: Record


def new_workspace(board: Board, network: Network) -> Workspace:
    most = most_moves(board)
    return Workspace(
        new_prover(board),
        np.empty(most, MOVE),
        new_features(board, most),
        new_activations(board, network),
        np.zeros(1, ANALYSIS)[0],
    )


def workspace_bytes(space: Workspace) -> int:
    features = space.features.moves, space.features.cells
    large = *space.prover.corrals, *space.activations, space.moves, *features
    return sum(array.nbytes for array in large)


@kernel
def evaluate(space: Workspace, direction: SearchDirection, network: Network, tally: Record) -> None:
    """List and price the moves; `analysis.count` and `boxes` are 0 if the position is lost.

    Reads the position's `blocked` and `boxes`, and the analysis's player, last move and cursor.
    """
    analysis, end, pulls = space.analysis, direction.end, direction.pulls
    analysis.count = analysis.boxes = 0
    if not prove_lost(
        space.prover, direction.matching, end, pulls, analysis.player, analysis.last_target, tally
    ):
        describe(space, direction, tally)
        if analysis.count:
            score(space, network, tally)


@kernel
def describe(space: Workspace, direction: SearchDirection, tally: Record) -> None:
    """After the proofs: list the moves, and the features of them, the cells and the position."""
    prover, moves, features, _, analysis = space
    step, position, findings = prover.step, prover.position, prover.findings
    analysis.player = position.region[analysis.player]
    analysis.bound, analysis.regions = findings.bound, findings.regions
    analysis.fenced = findings.fence > 0
    analysis.boxes = findings.fence or _list_boxes(position, direction.end)
    survey(step, position, direction, features, analysis)
    describe_cells(step, position, direction, features, analysis)
    list_moves(space.prover, direction, moves, features, analysis, tally)
    describe_whole(position, len(direction.plan.stages), features.whole[0], analysis)
    tally.work += 4 * len(step)


@kernel
def score(space: Workspace, network: Network, tally: Record) -> None:
    """After `describe`: each move's cost, and the position's doubt and moves left."""
    prover, moves, features, activations, analysis = space
    read_board(network, prover.step, features, activations, analysis)
    price_moves(network, features, activations, moves, analysis.count)
    tally.work += network_work(network) * len(prover.step)


@kernel
def _list_boxes(position: Position, end: Array) -> int:
    """All may move. Those off their targets come first, for boards too large for one window."""
    count = 0
    for placed in range(2):
        for number in range(len(position.boxes)):
            if end[position.boxes[number]] == placed:
                position.movable[count] = position.boxes[number]
                count += 1
    return count
