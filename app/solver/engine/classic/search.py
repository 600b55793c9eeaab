"""Finds some solution quickly, and as a rule shortens it."""

import math
from contextlib import suppress
from random import Random

from ....levels.level import Direction, Level, Square
from ...options import SolveOptions, is_tiny
from ...result import Answer
from ...search.monitor import Monitor
from ..blind.search import BlindSearch
from ..board.cells import WARM_UP_LEVEL, Board
from ..board.growth import OutOfWork, load_growth
from ..board.walks import walk_moves
from ..guidance.weights import Networks, load_networks
from ..piecemeal.greedy import solve_greedily
from ..piecemeal.parts import find_parts, solve_by_parts
from ..runtime.jit import prepare
from ..shorten.draft import polish
from ..tiny.search import solve_tiny
from .attempt import Attempt, level_ends
from .portfolio import Portfolio, Verdict
from .strategies import MAIN
from .threads import side_by_side
from .walking import solve_by_walking

_MOST_POLISH = 20_000_000
_LARGE_FLOOR, _TURNS_FOR_A_PART = 300, 24
_TINY_WORK = 300_000
_SHORT_ENOUGH = 85
"""Steps, chosen on Boxoban's medium/valid. A* has weighed them, and polishing takes longer."""
_TINY_LEVEL = Level.from_rows(["#####", "#@$.#", "#####"])


def solve_classic(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    prepare(warm_up, monitor)
    return _solve(level, options, monitor)


def warm_up() -> None:
    load_growth()
    solve_tiny(Board.of(_TINY_LEVEL), math.inf, Monitor())
    _solve(WARM_UP_LEVEL, SolveOptions(), Monitor())
    board = Board.of(WARM_UP_LEVEL)
    solve_by_walking(board, math.inf, Random(0), Monitor(), 1)
    settings = MAIN.settings(board, load_networks(), None)
    main = Attempt(board, level_ends(board), settings, Monitor(), 1)
    with suppress(OutOfWork):
        main.run(1, Monitor())
    BlindSearch(board, main.patterns, Monitor(), 1).run(main.search.table, math.inf, Monitor())


def _solve(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    if level.is_solved(level.start):
        return Answer([])
    networks = load_networks(options.push_policy)
    if steps := _piecemeal(level, networks, monitor):
        return Answer(steps)
    board = Board.of(level)
    if is_tiny(level):
        # It often falls to weighted A* in less time than the portfolio takes to set up.
        try:
            steps = solve_tiny(board, _TINY_WORK, monitor)
        except OutOfWork:
            pass
        else:
            if steps is None or len(steps) <= _SHORT_ENOUGH:
                return Answer(steps)
            return Answer(_polished(board, steps, monitor))
    moves = decide(Portfolio(board, networks, options.threads), monitor).moves
    if moves is None:
        return Answer(None)
    return Answer(_polished(board, walk_moves(board, moves, monitor), monitor))


def _piecemeal(level: Level, networks: Networks, monitor: Monitor) -> list[Direction] | None:
    """On a large board, before any table is made for the whole of it."""

    def solve_part(part: Level, finish: Square | None) -> list[Direction] | None:
        board = Board.of(part, finish)
        portfolio = Portfolio(board, networks)
        for _ in range(_TURNS_FOR_A_PART):
            if verdict := portfolio.take_turn(monitor):
                steps = verdict.moves and walk_moves(board, verdict.moves, monitor)
                return _polished(board, steps, monitor) if steps else None
        return None

    if len(level.floor) < _LARGE_FLOOR:
        return None
    if steps := solve_greedily(level, monitor):
        return steps
    parts = find_parts(level)
    if len(parts) == 1 and 2 * len(parts[0]) > len(level.floor):
        return None
    return solve_by_parts(level, parts, solve_part)


def _polished(board: Board, steps: list[Direction], monitor: Monitor) -> list[Direction]:
    """A long solution has more to gain, and a short one is not worth waiting for."""
    return polish(board, steps, min(len(steps) ** 3 // 200, _MOST_POLISH), monitor)


def decide(portfolio: Portfolio, monitor: Monitor) -> Verdict:
    """Most levels fall in the first turn, so threads start only after it."""
    verdict = portfolio.take_turn(monitor)
    if verdict is None and portfolio.threads > 1:
        return side_by_side(portfolio, monitor)
    while verdict is None:
        verdict = portfolio.take_turn(monitor)
    return verdict
