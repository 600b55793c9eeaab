"""A weighted A* over the player's steps. It asks no network, so it shares none of its blind spots.

Counting the walks keeps it at work on one spot, as a long chain of boxes needs.
"""

from collections.abc import Sequence
from random import Random

from ....levels.level import Direction
from ...search.monitor import Monitor
from ..a_star.search import AStar, Order
from ..a_star.subsets import NO_SUBSETS
from ..board.cells import Board, Cell
from ..board.matching import new_matching
from ..board.paths import Move
from ..board.routes import new_routes
from ..runtime.slices import check_clock

_STEPS_PER_PUSH_LEFT = 3, 10


def solve_by_walking(
    board: Board, work: float, random: Random, monitor: Monitor, memory_share: float
) -> list[Move] | None:
    """A solution, or None as a proof that there is none. Raises OutOfWork after `work`."""
    order = Order(1.0, 0.0, 0.0, random.uniform(*_STEPS_PER_PUSH_LEFT), walks_are_free=True)
    routes = new_routes(len(board.step))
    matching = new_matching(board, board.goal, False, routes, monitor)
    steps = AStar(board, matching, routes, order, monitor, NO_SUBSETS, memory_share).run(work)
    return None if steps is None else _as_moves(board, steps, monitor)


def _as_moves(board: Board, steps: Sequence[Direction], monitor: Monitor) -> list[Move]:
    step, blocked, player, moves = board.step.tolist(), board.start.tolist(), board.player, []
    for direction in steps:
        if blocked[player := step[player][direction]]:
            check_clock(monitor)
            target = step[player][direction]
            blocked[player], blocked[target] = 0, 1
            moves.append((player, target, _region_name(step, blocked, player)))
    return moves


def _region_name(step: list[list[Cell]], blocked: list[int], player: Cell) -> Cell:
    region, ring = {player}, {player}
    while ring := {near for cell in ring for near in step[cell] if not blocked[near]} - region:
        region |= ring
    return min(region)
