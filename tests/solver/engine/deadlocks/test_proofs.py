"""Each rule alone against exhaustive search. Each must also be seen to cut something."""

import itertools
import random
from collections import Counter

import numpy as np
import pytest

from pushwise.levels.level import DIRECTIONS
from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.board.matching import IMPOSSIBLE, match, new_matching
from pushwise.solver.engine.board.regions import label_regions
from pushwise.solver.engine.board.table import TALLY
from pushwise.solver.engine.deadlocks.corral_search import is_shut
from pushwise.solver.engine.deadlocks.freeze import find_freeze
from pushwise.solver.engine.deadlocks.pi_corrals import choose_corral
from pushwise.solver.engine.deadlocks.proof import new_prover
from pushwise.solver.engine.deadlocks.squares import closes_square
from pushwise.solver.engine.runtime.jit import in_place
from pushwise.solver.search.monitor import Monitor
from tests.solver.engine.oracle import boards, in_order, reachable


@in_place
def apply_rules(prover, matching, end, pulls, player, tally):
    step, position, routes, corrals = prover.step, prover.position, prover.routes, prover.corrals
    blocked, region, live = position.blocked, position.region, matching.live
    label_regions(step, blocked, region, position.size, position.queue)
    player = region[player]
    dead_cell = square = shut = False
    for box in position.boxes:
        dead_cell |= not live[box]
        square |= closes_square(step, blocked, end, box)
    for cell in range(1, len(step)):
        if region[cell] == cell and cell != player and not pulls:
            shut |= is_shut(step, position, player, cell, live, end, corrals, tally)
    bound = match(matching, blocked, position.boxes, tally, 1 << 60)
    frozen = find_freeze(step, position, player, live, end, pulls, routes)
    fence = 0 if frozen or pulls else choose_corral(step, position, player, end)
    return dead_cell, square, shut, bound, frozen, fence


def judge(level, states, pulls=False):
    """For each state: the rules that cut it, the lower bound, the fence, the allowed squares."""
    board = Board.of(level)
    prover, tally = new_prover(board), np.zeros(1, TALLY)[0]
    end = board.start if pulls else board.goal
    matching, position = new_matching(board, end, pulls, prover.routes, Monitor()), prover.position
    cell_of = {square: cell for cell, square in enumerate(board.squares.tolist())}
    for state in states:
        position.boxes[:] = [cell_of[box] for box in state.boxes]
        position.blocked[:] = 0
        position.blocked[[0, *position.boxes]] = 1
        dead_cell, square, shut, bound, frozen, fence = apply_rules(
            prover, matching, end, pulls, cell_of[state.player], tally
        )
        verdicts = {
            "dead cell": dead_cell,
            "square": square and not pulls,
            "shut corral": shut,
            "matching": bound == IMPOSSIBLE,
            "frozen": frozen,
            "corral without pushes": fence < 0,
        }
        yield (
            state,
            {rule for rule, cut in verdicts.items() if cut},
            bound,
            set(board.squares[position.movable[: max(fence, 0)]].tolist()),
            set(board.squares[position.allowed > 0].tolist()),
        )


def pushes_from(level, state):
    for walked in reachable(level.starting_at(state), pushing=False):
        for after in (level.step(walked, direction) for direction in DIRECTIONS):
            if after and after.boxes != state.boxes:
                yield after


@pytest.fixture(scope="module")
def judged():
    return [
        (level, pushes, *row) for level, pushes, states in boards() for row in judge(level, states)
    ]


def test_no_rule_cuts_a_solvable_position(judged):
    cuts = Counter()
    for level, pushes, state, rules, *_ in judged:
        assert not (rules and state in pushes), (rules, level.rows(state))
        cuts.update(rules)
    assert sum(state in pushes for _, pushes, state, *_ in judged) > 4000
    assert len(cuts) == 6, cuts


def test_the_matching_is_the_cheapest_and_a_lower_bound():
    for level, pushes, states in boards():
        board = Board.of(level)
        routes = new_prover(board).routes
        distance = new_matching(board, board.goal, False, routes, Monitor()).distance.T.tolist()
        of_square = dict(zip(board.squares.tolist(), distance, strict=True))
        for state, _, bound, *_ in judge(level, states):
            cheapest = min(
                sum(of_square[box][goal] for goal, box in enumerate(order))
                for order in itertools.permutations(state.boxes)
            )
            assert bound == (cheapest if cheapest < 1000 else IMPOSSIBLE)
            assert bound <= pushes.get(state, 1000)


def test_a_fence_keeps_a_best_push_and_allowed_cells_keep_every_good_one(judged):
    fenced = 0
    for level, pushes, state, _, _, fence, allowed in judged:
        if state in pushes:
            good = [after for after in pushes_from(level, state) if after in pushes]
            assert all(after.boxes - state.boxes <= allowed for after in good), level.rows(state)
            if fence:
                fenced += 1
                best = min(pushes[after] for after in good if after.player in fence)
                assert best == pushes[state] - 1, level.rows(state)
    assert fenced > 300


def test_no_backward_rule_cuts_a_position_that_the_start_leads_to():
    rng, cuts, kept = random.Random(1), Counter(), 0
    for level, _, states in boards():
        level = level.starting_at(states[0])
        ahead = reachable(level)
        sample = rng.sample(in_order(ahead), min(30, len(ahead)))
        for state, rules, *_ in judge(level, sample + states, pulls=True):
            assert not (rules and state in ahead), (rules, level.rows(), level.rows(state))
            cuts.update(rules)
            kept += state in ahead
    assert kept > 3000
    assert set(cuts) == {"dead cell", "matching", "frozen"}
