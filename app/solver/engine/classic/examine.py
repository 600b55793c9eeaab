"""Applies every pruning rule to a position of `classic`, and picks the boxes to move."""

from typing import NamedTuple

from app.solver.engine.board.cells import Board
from app.solver.engine.board.matching import IMPOSSIBLE, match
from app.solver.engine.board.position import Position, new_position
from app.solver.engine.board.regions import label_regions
from app.solver.engine.board.routes import Routes, new_routes
from app.solver.engine.classic.moves import Heading, Moves, new_moves, survey
from app.solver.engine.deadlocks.corral_search import Corrals, is_shut, new_corrals
from app.solver.engine.deadlocks.freeze import is_frozen
from app.solver.engine.deadlocks.pi_corrals import choose_corral
from app.solver.engine.runtime.arrays import Record
from app.solver.engine.runtime.jit import kernel
from app.solver.engine.runtime.slices import SLICE_WORK


class Workspace(NamedTuple):
    board: Board
    position: Position
    routes: Routes
    moves: Moves
    corrals: Corrals


def new_workspace(board: Board) -> Workspace:
    routes = new_routes(len(board.step))
    return Workspace(board, new_position(board), routes, new_moves(board), new_corrals(board))


@kernel
def examine(space: Workspace, heading: Heading, fresh: bool, tally: Record) -> tuple[int, int]:
    """List the boxes to move in `movable`. Returns their count, 0 if lost, and `match`'s bound.

    Reads the position's `blocked` and `boxes`, and the scene's player and last move. Only a
    `fresh` position is searched for a corral that the last move has shut.
    """
    board, position, routes, moves, corrals = space
    step, scene, live = board.step, moves.scene, heading.matching.live
    player = scene.player
    tally.work += 50 + 3 * len(step)
    if is_frozen(step, position, player, live, heading.end, heading.pulls, routes):
        return 0, 0
    most_work = tally.work + SLICE_WORK
    bound = match(heading.matching, position.blocked, position.boxes, tally, most_work)
    if bound == IMPOSSIBLE:
        return 0, 0
    scene.regions = label_regions(
        step, position.blocked, position.region, position.size, position.queue
    )
    count = 0
    if scene.regions > 1 and not heading.pulls:
        count = choose_corral(step, position, player, heading.end)
        if count < 0:
            return 0, 0
        for side in range(4 if fresh else 0):
            corral = position.region[step[scene.last_target, side]]
            if corral == 0 or corral == player:
                continue
            if is_shut(step, position, player, corral, live, heading.end, corrals, tally):
                return 0, 0
    # Boxes off their targets come first, for boards too large to list all moves at once.
    for placed in range(0 if count else 2):
        for box in range(len(position.boxes)):
            if heading.end[position.boxes[box]] == placed:
                position.movable[count] = position.boxes[box]
                count += 1
    survey(step, position, heading, moves)
    return count, bound
