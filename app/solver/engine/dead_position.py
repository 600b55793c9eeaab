"""A quick proof that a position is lost."""

from ...levels.level import Level, State
from ..search.monitor import Monitor, Stopped
from .board.cells import Board
from .classic.portfolio import Portfolio
from .classic.search import decide, warm_up
from .guidance.weights import load_networks
from .runtime.jit import prepare

_EFFORT = 500_000
"""Expansions × cells × boxes: some tens of milliseconds at most."""


def is_dead(level: Level, state: State) -> bool:
    """True only if a short search proves that there is no solution; False proves nothing."""
    if level.is_solved(state):
        return False
    prepare(warm_up, Monitor())
    board = Board.of(level.starting_at(state))
    monitor = Monitor(max_expansions=4 + _EFFORT // (len(board.step) * board.box_count))
    try:
        return decide(Portfolio(board, load_networks()), monitor).moves is None
    except Stopped:
        return False
