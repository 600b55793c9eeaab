"""Finds some solution quickly, then shortens it."""

from app.levels.level import Level
from app.solver.engine.board.cells import REHEARSAL, Board
from app.solver.engine.board.growth import load_growth
from app.solver.engine.board.walks import walk_moves
from app.solver.engine.classic.archive import load_archive
from app.solver.engine.classic.policy.weights import load_networks
from app.solver.engine.classic.portfolio import Portfolio, Verdict
from app.solver.engine.classic.threads import side_by_side
from app.solver.engine.runtime.jit import prepare
from app.solver.engine.shorten import polish
from app.solver.options import SolveOptions
from app.solver.result import Answer
from app.solver.search.monitor import Monitor

_MOST_POLISH = 20_000_000


def solve_classic(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    prepare(rehearse, monitor)
    return _solve(level, options, monitor)


def rehearse() -> None:
    load_growth()
    load_archive()
    _solve(REHEARSAL, SolveOptions(), Monitor())


def _solve(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    if level.is_solved(level.start):
        return Answer([])
    board = Board.of(level)
    portfolio = Portfolio(board, load_networks(options.push_policy), options.threads)
    moves = decide(portfolio, monitor).moves
    if moves is None:
        return Answer(None)
    steps = walk_moves(board, moves, monitor)
    # A long solution has more to gain, and a short one is not worth waiting for.
    return Answer(polish(board, steps, min(len(steps) ** 3 // 200, _MOST_POLISH), monitor))


def decide(portfolio: Portfolio, monitor: Monitor) -> Verdict:
    """Most levels fall in the first turn, so threads start only after it."""
    verdict = portfolio.take_turn(monitor)
    if verdict is None and portfolio.threads > 1:
        return side_by_side(portfolio, monitor)
    while verdict is None:
        verdict = portfolio.take_turn(monitor)
    return verdict
