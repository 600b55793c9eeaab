"""Finds some solution quickly, and as a rule shortens it."""

from ....levels.level import Direction, Level
from ...options import SolveOptions, is_tiny
from ...result import Answer
from ...search.monitor import Monitor
from ..board.cells import WARM_UP_LEVEL, Board
from ..board.growth import OutOfWork, load_growth
from ..board.walks import walk_moves
from ..guidance.weights import load_networks
from ..optimal import Weights, a_star
from ..runtime.jit import prepare
from ..shorten import polish
from .portfolio import Portfolio, Verdict
from .threads import side_by_side

_MOST_POLISH = 20_000_000
# These three were chosen on Boxoban's medium/valid.
_TINY_WORK = 300_000
_WEIGHTS = Weights(per_push_left=2.5, per_move_made=0.5)
_SHORT_ENOUGH = 85
"""Steps. A* has weighed them already, and polishing so few would add a third to the time."""


def solve_classic(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    prepare(warm_up, monitor)
    return _solve(level, options, monitor)


def warm_up() -> None:
    load_growth()
    a_star(Board.of(WARM_UP_LEVEL), False, _WEIGHTS, Monitor())
    _solve(WARM_UP_LEVEL, SolveOptions(), Monitor())


def _solve(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    if level.is_solved(level.start):
        return Answer([])
    board, networks = Board.of(level), load_networks(options.push_policy)
    if is_tiny(level):
        # It often falls to weighted A* in less time than the portfolio takes to set up.
        try:
            steps = a_star(board, False, _WEIGHTS, monitor, _TINY_WORK)
        except OutOfWork:
            pass
        else:
            if steps is None or len(steps) <= _SHORT_ENOUGH:
                return Answer(steps)
            return _polished(board, steps, monitor)
    moves = decide(Portfolio(board, networks, options.threads), monitor).moves
    if moves is None:
        return Answer(None)
    return _polished(board, walk_moves(board, moves, monitor), monitor)


def _polished(board: Board, steps: list[Direction], monitor: Monitor) -> Answer:
    """A long solution has more to gain, and a short one is not worth waiting for."""
    return Answer(polish(board, steps, min(len(steps) ** 3 // 200, _MOST_POLISH), monitor))


def decide(portfolio: Portfolio, monitor: Monitor) -> Verdict:
    """Most levels fall in the first turn, so threads start only after it."""
    verdict = portfolio.take_turn(monitor)
    if verdict is None and portfolio.threads > 1:
        return side_by_side(portfolio, monitor)
    while verdict is None:
        verdict = portfolio.take_turn(monitor)
    return verdict
