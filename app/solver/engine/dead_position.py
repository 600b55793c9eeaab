"""A quick proof that a position is lost."""

from app.levels.level import Level, State
from app.solver.engine.board.cells import Board
from app.solver.engine.classic.policy.weights import load_networks
from app.solver.engine.classic.portfolio import Portfolio
from app.solver.engine.classic.search import decide, rehearse
from app.solver.engine.runtime.jit import prepare
from app.solver.search.monitor import Monitor, Stopped

_EFFORT = 500_000
"""Expansions × cells × boxes: some tens of milliseconds at most."""


def is_dead(level: Level, state: State) -> bool:
    """True only if a short search proves that there is no solution; False proves nothing."""
    if level.is_solved(state):
        return False
    prepare(rehearse, Monitor())
    board = Board.of(level.starting_at(state))
    monitor = Monitor(max_expansions=4 + _EFFORT // (len(board.step) * board.box_count))
    try:
        return decide(Portfolio(board, load_networks()), monitor).moves is None
    except Stopped:
        return False
