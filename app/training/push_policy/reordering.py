"""Other orders of a solution's moves: to join those of one box, and to see which can be first."""

import numpy as np

from ...solver.engine.board.cells import WALL, Board, Cell
from ...solver.engine.board.position import Position, new_position
from ...solver.engine.board.routes import Routes, explore_box, map_regions, new_routes
from ...solver.engine.runtime.arrays import Array, copy
from ...solver.engine.runtime.jit import in_place

BOX, TARGET, PLAYER = range(3)
"""The columns of an array of moves."""


class Referee:
    """Plays arrays of moves on a board."""

    def __init__(self, board: Board, pulls: bool = False) -> None:
        position = new_position(board)
        position.allowed[:] = 1
        self._tools = board.step, position, new_routes(len(board.step)), pulls

    def allows(self, blocked: Array, player: Cell, moves: Array) -> bool:
        """Are the moves legal from here? Corrects the names of their regions."""
        return _play(*self._tools, blocked, player, moves)


@in_place
def _play(
    step: Array,
    position: Position,
    routes: Routes,
    pulls: bool,
    start: Array,
    player: Cell,
    moves: Array,
) -> bool:
    blocked, region = position.blocked, position.region
    copy(start, blocked)
    for row in range(len(moves)):
        box, target, after = moves[row, BOX], moves[row, TARGET], WALL
        if not blocked[box]:
            return False
        map_regions(step, position, routes.cuts)
        for index in range(
            1, explore_box(step, routes, box, region[player], position.allowed, pulls)
        ):
            if routes.stops[index].cell == target and after != moves[row, PLAYER]:
                after = routes.stops[index].player
        blocked[box] = 0
        if after == WALL:
            return False
        blocked[target], moves[row, PLAYER], player = 1, after, after
    return True


def tidy(board: Board, moves: Array) -> Array:
    """Join two moves of one box wherever the moves between them allow it."""
    referee = Referee(board)

    def joined(first: int, blocked: Array, player: Cell) -> Array | None:
        later = np.flatnonzero(moves[first + 1 :, BOX] == moves[first, TARGET])
        for second in first + 1 + later[:1]:
            between, move = moves[first + 1 : second], moves[second : second + 1].copy()
            move[0, BOX] = moves[first, BOX]
            neither = [[between]] if move[0, BOX] == move[0, TARGET] else []
            for parts in (*neither, [move, between], [between, move]):
                trial = np.concatenate([*parts, moves[second + 1 :]])
                if referee.allows(blocked, player, trial):
                    return np.concatenate([moves[:first], trial])
        return None

    before = len(moves) + 1
    while len(moves) < before:
        before, first, blocked, player = len(moves), 0, board.start.copy(), board.player
        while first < len(moves):
            if (shorter := joined(first, blocked, player)) is not None:
                moves = shorter
                continue
            box, target, player = moves[first].tolist()
            blocked[box], blocked[target], first = 0, 1, first + 1
    return moves


def brought_forward(
    referee: Referee, blocked: Array, player: Cell, moves: Array, row: int
) -> Array | None:
    """The same solution with this row's move made first, if it can be."""
    if row == 0:
        return moves
    trial = np.concatenate([moves[row : row + 1], moves[:row], moves[row + 1 :]])
    # One move later the position is the solution's own again, and the rest needs no test.
    tested = trial[: row + 2]
    if not referee.allows(blocked, player, tested):
        return None
    return trial if row + 1 == len(moves) or tested[-1, PLAYER] == moves[row + 1, PLAYER] else None
