"""A quick proof that a position is lost, and the boxes and squares that it rests on."""

from typing import Literal, NamedTuple

import numpy as np

from ...levels.floor import reach
from ...levels.level import Level, Square, State
from ..search.monitor import Monitor, Stopped
from .board.cells import WALL, Board
from .board.matching import Matching, new_matching
from .board.table import TALLY
from .classic import search as classic
from .classic.portfolio import Portfolio
from .deadlocks import rules
from .deadlocks.freeze import blame_fewest
from .deadlocks.patterns import find_pattern, new_patterns
from .deadlocks.proof import Prover, new_prover, prove_lost
from .guidance.weights import load_networks
from .runtime.arrays import Array
from .runtime.jit import prepare

Rule = Literal[
    "dead square",
    "frozen",
    "goal cut off",
    "box cut off",
    "matching",
    "corral",
    "pattern",
    "search",
]
_NAMES: dict[int, Rule] = {
    rules.FROZEN_BOX: "frozen",
    rules.GOAL_CUT_OFF: "goal cut off",
    rules.BOX_CUT_OFF: "box cut off",
    rules.MATCHING: "matching",
    rules.PI_CORRAL: "corral",
    rules.SHUT_CORRAL: "corral",
}
_EFFORT = 500_000
"""Expansions × cells × boxes: some tens of milliseconds at most."""


class Deadlock(NamedTuple):
    """Why a position is lost. What `boxes` and `squares` hold depends on the rule.

    - dead square: boxes that could reach no goal even on an empty board.
    - frozen: boxes that can never move, one of them off a goal; none can be left out.
    - goal cut off: boxes that can never move, and the empty goal that they keep all others from.
    - box cut off: boxes that can never move, and the one off a goal that they keep from all goals.
    - matching: boxes that can reach fewer goals than they are many, and the empty ones of those.
    - corral: boxes that the player can never get past or finish, and the floor behind them.
    - pattern: boxes that can't all reach goals, even if the others were taken away.
    - search: nothing; every way of going on was tried.
    """

    rule: Rule
    boxes: frozenset[Square]
    squares: frozenset[Square]
    area: frozenset[Square]
    """The player's side of `boxes`: where they could walk if there were no others."""


def find_deadlock(level: Level, state: State) -> Deadlock | None:
    """A proof that there is no solution from `state`. None proves nothing."""
    if level.is_solved(state):
        return None
    prepare(warm_up, Monitor())
    board = Board.of(level.starting_at(state))
    prover = _prover_at_start(board)
    matching = new_matching(board, board.goal, False, prover.routes, Monitor())
    if found := _by_rule(board, prover, matching):
        rule, blamed = found
    elif _is_exhausted(board):
        rule, blamed = _by_pattern(board, prover, matching)
    else:
        return None
    evidence = frozenset(board.squares[1:][blamed[1:] != 0].tolist())
    boxes = evidence & state.boxes
    area = reach(level, State(state.player, boxes))
    return Deadlock(rule, boxes, evidence - boxes, frozenset(area))


def is_dead(level: Level, state: State) -> bool:
    return find_deadlock(level, state) is not None


def warm_up() -> None:
    classic.warm_up()
    board = Board.of(Level.from_rows(["#######", "#@$$..#", "#######"]))
    prover = _prover_at_start(board)
    matching = new_matching(board, board.goal, False, prover.routes, Monitor())
    _by_rule(board, prover, matching)
    _by_pattern(board, prover, matching)


def _prover_at_start(board: Board) -> Prover:
    prover = new_prover(board)
    prover.position.blocked[:], prover.position.boxes[:] = board.start, board.start.nonzero()[0][1:]
    return prover


def _by_rule(board: Board, prover: Prover, matching: Matching) -> tuple[Rule, Array] | None:
    if (on_dead_cells := board.start > matching.live)[1:].any():
        return "dead square", on_dead_cells
    tally = np.zeros(1, TALLY)[0]
    rule = prove_lost(prover, matching, board.goal, False, board.player, WALL, tally)
    if rule == rules.FROZEN_BOX:
        blame_fewest(board.step, prover.position, board.player, matching.live, board.goal)
    return (_NAMES[rule], prover.position.blamed) if rule else None


def _is_exhausted(board: Board) -> bool:
    monitor = Monitor(max_expansions=4 + _EFFORT // (len(board.step) * board.box_count))
    try:
        return classic.decide(Portfolio(board, load_networks()), monitor).moves is None
    except Stopped:
        return False


def _by_pattern(board: Board, prover: Prover, matching: Matching) -> tuple[Rule, Array]:
    patterns = new_patterns(board, board.goal, matching.live, False)
    patterns.trial[:] = board.start
    if find_pattern(board.step, patterns, prover.position, prover.routes, board.player):
        return "pattern", patterns.trial
    return "search", np.zeros_like(board.start)
