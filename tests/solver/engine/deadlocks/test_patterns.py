"""Learnt patterns against exhaustive search, on positions other than those that taught them."""

import random

import numpy as np
import pytest

from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.board.matching import new_matching
from pushwise.solver.engine.board.table import key_words, pack
from pushwise.solver.engine.deadlocks.patterns import (
    has_pattern,
    learn,
    learnt_so_far,
    new_patterns,
)
from pushwise.solver.engine.deadlocks.proof import new_prover
from pushwise.solver.engine.runtime.jit import in_place
from pushwise.solver.search.monitor import Monitor
from tests.solver.engine.oracle import boards, in_order, reachable


@in_place
def study(prover, patterns, keys, blocked, player, learning):
    pack(keys, 0, blocked, player)
    known = has_pattern(patterns, keys, 0)
    if learning and not known:
        learn(prover.step, patterns, prover.position, prover.routes, keys, 0)
    return known


def cut_after_learning(level, pulls, lessons, states):
    board = Board.of(level)
    prover, keys = new_prover(board), np.zeros((1, key_words(board)), np.int64)
    end = board.ends(pulls)[1]
    live = new_matching(board, end, pulls, prover.routes, Monitor()).live
    patterns = new_patterns(board, end, live, pulls)
    cell_of = {square: cell for cell, square in enumerate(board.squares.tolist())}

    def look(patterns, state, learning):
        blocked = np.zeros_like(end)
        blocked[[0, *map(cell_of.get, state.boxes)]] = 1
        return study(prover, patterns, keys, blocked, cell_of[state.player], learning)

    for state in lessons:
        look(patterns, state, True)
    return {state for state in states if look(learnt_so_far(patterns), state, False)}


@pytest.mark.parametrize("pulls", [False, True])
def test_no_pattern_cuts_a_position_on_a_solution(pulls):
    rng, new_cuts, kept = random.Random(0), 0, 0
    for level, pushes, states in boards():
        level = level.starting_at(states[0])
        good = in_order(reachable(level) if pulls else pushes)
        good = rng.sample(good, min(300, len(good)))
        lessons = states[::2] + good[:20]
        cut = cut_after_learning(level, pulls, lessons, states + good)
        assert not cut & (set(reachable(level)) if pulls else set(pushes)), level.rows()
        new_cuts += len(cut - set(lessons))
        kept += len(good)
    assert new_cuts > 300
    assert kept > 5000
