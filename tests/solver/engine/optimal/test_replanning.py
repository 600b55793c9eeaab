"""The guided search under a limit on pushes, alone and as a worker."""

import itertools
import math

import pytest

from pushwise import Level, SolveOptions, open_collection, solve
from pushwise.levels.floor import walk
from pushwise.levels.lurd import count_pushes, replay, to_directions
from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.board.walks import walk_moves
from pushwise.solver.engine.classic.attempt import Attempt, level_ends
from pushwise.solver.engine.classic.strategies import MAIN
from pushwise.solver.engine.guidance.weights import load_networks
from pushwise.solver.engine.optimal.bracket import Bracket
from pushwise.solver.engine.optimal.proving import Proofs
from pushwise.solver.engine.optimal.replanning import by_planning
from pushwise.solver.search.monitor import Monitor

BY_PUSHES = SolveOptions(solver="optimal", metric="pushes")


def entries():
    return list(open_collection("hard"))[::4]


def with_penalties(level):
    bracket = Bracket(level, "pushes", Monitor())
    sum(itertools.islice(Proofs(bracket, 1).by_penalties(), 30))
    return bracket


def attempt(level, finish=None, **settings):
    board = Board.of(level, finish)
    chosen = MAIN.settings(board, load_networks(), None)._replace(**settings)
    moves = Attempt(board, level_ends(board), chosen, Monitor(), 1).run(math.inf, Monitor())
    return moves and replay(level, walk_moves(board, moves, Monitor()))


def test_a_limit_of_the_fewest_pushes_is_met_and_one_below_is_not():
    for entry in entries():
        fewest = solve(entry.level, BY_PUSHES).pushes
        penalty = with_penalties(entry.level).penalties.after([])
        lurd, end = attempt(entry.level, most_pushes=fewest, push_price=1, penalty=penalty)
        assert count_pushes(lurd) == fewest and entry.level.is_solved(end)
        assert attempt(entry.level, most_pushes=fewest - 1, penalty=penalty) is None


def test_what_is_left_of_the_penalties_never_exceeds_what_is_left_of_a_solution():
    raised = 0
    for entry in entries():
        penalties, lurd = with_penalties(entry.level).penalties, entry.solutions[0]
        raised += penalties.after([]).due.sum() > 0
        for made in range(0, len(lurd), 5):
            assert penalties.after(to_directions(lurd[:made])).bound <= count_pushes(lurd[made:])
    assert raised > 0


def test_a_search_leaves_the_player_where_it_is_asked_to():
    for entry in entries():
        finish = replay(entry.level, to_directions(entry.solutions[0]))[1].player
        assert walk(entry.level, attempt(entry.level, finish)[1], finish) is not None


@pytest.mark.parametrize("metric", ["moves", "pushes"])
def test_planning_alone_shortens_a_solution(metric):
    level = Level.from_rows(["#" * 8, "#      #", "#      #", "#@$   .#", "#      #", "#" * 8])
    bracket = Bracket(level, metric, Monitor())
    bracket.offer(to_directions("RdrUluRRurDldR"))
    sum(itertools.islice(by_planning(bracket, load_networks()), 200))
    assert replay(level, bracket.best)[0] == "RRRR"
