"""Looks at one position: applies every proof, then lists its moves and prices them."""

from typing import NamedTuple

import numpy as np

from ..board.cells import Board
from ..board.matching import IMPOSSIBLE, match
from ..board.position import Position, new_position
from ..board.regions import label_regions
from ..board.routes import Routes, new_routes
from ..deadlocks.corral_search import Corrals, is_shut, new_corrals
from ..deadlocks.freeze import is_frozen
from ..deadlocks.pi_corrals import choose_corral
from ..runtime.arrays import Array, Record
from ..runtime.jit import in_place, kernel
from ..runtime.slices import SLICE_WORK
from .direction import SearchDirection
from .features import (
    ANALYSIS,
    Features,
    describe_cells,
    describe_whole,
    new_features,
    survey,
)
from .moves import MOVE, list_moves, most_moves
from .network import (
    CELL_WORK,
    Activations,
    new_activations,
    price_moves,
    read_board,
)

_MOST_CORRALS = 8


class Workspace(NamedTuple):
    """For one board: the cache in `corrals` holds only for its goal."""

    step: Array
    position: Position
    routes: Routes
    corrals: Corrals
    moves: Array
    features: Features
    activations: Activations
    analysis: Record


def new_workspace(board: Board) -> Workspace:
    return Workspace(
        board.step,
        new_position(board),
        new_routes(len(board.step)),
        new_corrals(board),
        np.empty(most_moves(board), MOVE),
        new_features(board, most_moves(board)),
        new_activations(board, most_moves(board)),
        np.zeros(1, ANALYSIS)[0],
    )


def workspace_bytes(space: Workspace) -> int:
    large = (
        *space.corrals,
        *space.activations,
        space.moves,
        space.features.moves,
        space.features.cells,
    )
    return sum(array.nbytes for array in large)


@in_place
def examine(space: Workspace, direction: SearchDirection, network: Record, tally: Record) -> None:
    """List and price the moves; `analysis.count` and `boxes` are 0 if the position is lost.

    Reads the position's `blocked` and `boxes`, and the analysis's player, last move and cursor.
    """
    step, position, routes, corrals, moves, features, activations, analysis = space
    live, end, pulls = direction.matching.live, direction.end, direction.pulls
    analysis.count = analysis.boxes = 0
    tally.work += 50 + 3 * len(step)

    # 1. Lost if boxes are frozen in the wrong place, or can't each have a target.
    if is_frozen(step, position, analysis.player, live, end, pulls, routes):
        return
    most_work = tally.work + SLICE_WORK
    analysis.bound = match(direction.matching, position.blocked, position.boxes, tally, most_work)
    if analysis.bound == IMPOSSIBLE:
        return

    # 2. Lost if a corral can't be opened. A PI-corral's fence is all that needs to move.
    region = position.region
    analysis.regions = label_regions(step, position.blocked, region, position.size, position.queue)
    analysis.player, fence = region[analysis.player], 0
    if analysis.regions > 1 and not pulls:
        fence = choose_corral(step, position, analysis.player, end)
        if fence < 0 or _has_shut_corral(step, position, live, end, corrals, analysis, tally):
            return
    analysis.fenced, analysis.boxes = fence > 0, fence or _list_boxes(position, end)

    # 3. List the moves, and describe them and the board.
    survey(step, position, direction, features.sites, analysis)
    describe_cells(step, position, direction, features, analysis)
    list_moves(step, position, direction, routes, moves, features, analysis, tally)
    tally.work += 4 * len(step)

    # 4. Ask the network.
    if analysis.count:
        describe_whole(position, len(direction.plan.stages), features.whole[0], analysis)
        read_board(network, step, features, activations, analysis)
        price_moves(network, features, activations, moves, analysis.count)
        tally.work += CELL_WORK * len(step)


@kernel
def _has_shut_corral(
    step: Array,
    position: Position,
    live: Array,
    goal: Array,
    corrals: Corrals,
    analysis: Record,
    tally: Record,
) -> bool:
    """Tries the corrals beside the last move, or the first few if that is not known."""
    tried = 0
    for place in range(4 if analysis.last_target else len(step)):
        cell = step[analysis.last_target, place] if analysis.last_target else place
        corral = position.region[cell]
        is_new = analysis.last_target or corral == cell
        if corral and corral != analysis.player and is_new and tried < _MOST_CORRALS:
            tried += 1
            if is_shut(step, position, analysis.player, corral, live, goal, corrals, tally):
                return True
    return False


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
