"""The compiled searches over pushes, against exhaustive search and the generic searches."""

import functools
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from pushwise.errors import PushwiseError
from pushwise.levels.generator import generate_level
from pushwise.levels.level import DIRECTIONS, Level, State
from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.board.table import new_table
from pushwise.solver.engine.pushes import best_first
from pushwise.solver.engine.pushes.actions import (
    MARGIN,
    SHARPNESS,
    list_actions,
    new_push_policy,
    pack_start,
)
from pushwise.solver.options import SolveOptions
from pushwise.solver.search.best_first import levin_ts, phs_star
from pushwise.solver.search.monitor import Monitor
from pushwise.solver.search.protocols import MarkovPolicy
from pushwise.solver.solve import push_probabilities, solve
from tests.solver.engine.oracle import boards, reachable
from tests.solver.engine.test_limits import hall

LEVIN = SolveOptions(solver="levin", actions="pushes")


class Child(State):
    """Equal to the bare state, and carries what its parent thought was left to do."""

    moves_left = 0.0


class BoxMoves(MarkovPolicy):
    """The engine's actions as a Problem and a Policy, each state looked at with no history."""

    def __init__(self, level, options):
        self.level, self.board = level, Board.of(level)
        self.policy = new_push_policy(self.board, options, Monitor())
        self.start = Child(*named(level, level.start))
        self.is_goal = level.is_solved
        self.actions = functools.cache(self._actions)

    def _actions(self, state):
        board = Board.of(self.level.starting_at(state))
        keys, _, _, tally = new_table(2, 2, best_first.NODE)
        direction = self.policy.direction._replace(origin=board.start)
        pack_start(self.policy._replace(direction=direction, player=board.player), keys, tally)
        list_actions(self.policy, keys, tally, 1, 0)
        square = board.squares.item
        moves = self.policy.space.moves[: self.policy.space.analysis["count"]]
        # Two boxes may each come back to their square and leave the player in one region.
        actions = {}
        for box, target, player, cost in moves[["box", "target", "player", "cost"]].tolist():
            child = Child(square(player), state.boxes - {square(box)} | {square(target)})
            child.moves_left = max(float(self.policy.space.analysis["moves_left"]) - 1, 0)
            actions[box, child] = -cost
        return actions

    def successors(self, state):
        return [(action, action[1]) for action in self.actions(state)]

    def log_probabilities(self, state, actions):
        return [self.actions(state)[action] for action in actions]


def named(level, state):
    """With the player on the first square of their region."""
    return min(reachable(level.starting_at(state), pushing=False), key=lambda each: each.player)


def one_box_moves(level, state):
    """By single steps: every position that pushes of one box lead to."""
    found = set()
    for box in state.boxes:
        others, seen, pending = state.boxes - {box}, {state}, [state]
        while pending:
            before = pending.pop()
            for after in (level.step(before, direction) for direction in DIRECTIONS):
                if after and others < after.boxes and after not in seen:
                    seen.add(after)
                    pending.append(after)
        found |= {named(level, each) for each in seen}
    return found - {named(level, state)}


def cases(stride):
    return [
        (board.starting_at(state, pushed=True), pushes)
        for board, pushes, states in boards()
        for state in states[::stride]
        if not board.is_solved(state)
    ]


@pytest.mark.parametrize("solver", ["levin", "phs"])
def test_answers_agree_with_exhaustive_search_within_the_bound(solver):
    statuses = Counter()
    for level, pushes in cases(7):
        result = solve(level, replace(LEVIN, solver=solver))
        assert result.status == ("solved" if level.start in pushes else "unsolvable"), level.rows()
        statuses[result.status] += 1
        if solver == "levin" and result.solution:
            assert math.log(result.expansions) <= result.log_bound + 1e-9
    assert min(statuses.values()) > 100


def test_actions_are_legal_moves_of_one_box_and_their_probabilities_sum_to_one():
    for level, pushes in cases(60):
        actions = BoxMoves(level, replace(LEVIN, noise=0.1)).actions(level.start)
        assert {after for _, after in actions} <= one_box_moves(level, level.start), level.rows()
        if level.start in pushes:
            probabilities = [math.exp(each) for each in actions.values()]
            assert sum(probabilities) == pytest.approx(1)
            assert min(probabilities) >= 0.1 / len(actions)


@pytest.mark.parametrize("noise", [0, 0.9])
def test_levin_is_the_generic_search(noise):
    options, most = replace(LEVIN, noise=noise), 0
    for seed in range(14):
        level = generate_level(seed, 8, 9, 3 + seed % (2 if noise else 3))
        world, monitor = BoxMoves(level, options), Monitor()
        found, result = levin_ts(world, world, monitor), solve(level, options)
        assert result.log_bound == pytest.approx(math.log(len(found.actions) + 1) - found.log_prob)
        assert result.expansions == monitor.expansions, level.rows()
        most = max(most, result.expansions)
    assert most > (100 if noise else 6)


def test_phs_is_the_generic_search():
    options, differs = replace(LEVIN, solver="phs", noise=0.9), False
    for seed in range(14):
        level = generate_level(seed, 8, 9, 3 + seed % 2)
        world, monitor = BoxMoves(level, options), Monitor()
        phs_star(world, world, lambda state: state.moves_left, monitor)
        assert solve(level, options).expansions == monitor.expansions, level.rows()
        differs |= solve(level, replace(options, solver="levin")).expansions != monitor.expansions
    assert differs


def test_best_first_searches_get_the_samplers_policy_sharpened():
    level = generate_level(3, 9, 9, 4)
    plain, sharp = (
        np.array([p for *_, p in push_probabilities(level, level.start, options)])
        for options in (replace(LEVIN, solver="luby"), LEVIN)
    )
    expected = plain**SHARPNESS * np.where(plain == plain.max(), 1, math.exp(-MARGIN))
    assert len(plain) > 3
    assert sharp == pytest.approx(expected / expected.sum(), rel=1e-3)


def test_a_sampler_draws_by_the_probabilities():
    level = Level.from_rows(["#######", "#     #", "#@$ . #", "#     #", "#     #", "#######"])
    options = replace(LEVIN, solver="multi", noise=0.9, sims=1, depth=1)
    (chance,) = [
        p for _, to, p in push_probabilities(level, level.start, options) if to in level.goals
    ]
    wins = sum(solve(level, replace(options, seed=seed)).status == "solved" for seed in range(600))
    assert 0.1 < chance < 0.5
    assert abs(wins - 600 * chance) < 4 * math.sqrt(600 * chance * (1 - chance))


def test_luby_restarts_at_its_lengths_and_repeats_for_a_seed():
    options, seen = replace(LEVIN, solver="luby", policy="uniform", sims=8, depth=1), []
    level = hall(20, 12)
    result = solve(level, options, on_progress=seen.append, progress_interval=0)
    lengths = Counter(each.focus.sample for each in seen if not each.note)
    assert list(lengths.values()) == [1, 2, 1, 4, 1, 2, 1, 8]
    assert (result.status, result.detail) == ("budget", "used all its samples")
    options = replace(LEVIN, solver="luby", noise=0.3)
    first, again, other = (solve(level, replace(options, seed=seed)).solution for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("solver", ["levin", "multi"])
def test_a_board_too_large_for_one_window_is_searched_whole(solver):
    level, options = hall(60, 5), replace(LEVIN, solver=solver, max_expansions=2000)
    actions = push_probabilities(level, level.start, options)
    assert {box for box, _, _ in actions} == level.start.boxes
    assert len(actions) > 10_000
    assert sum(probability for *_, probability in actions) == pytest.approx(1)
    assert solve(level, options).status == "solved"


def test_a_result_says_what_it_counts():
    level = generate_level(1, 8, 8, 2)
    units = [solve(level, replace(LEVIN, actions=unit)).actions for unit in ("pushes", "steps")]
    assert [*units, solve(level).actions] == ["pushes", "steps", "pushes"]


def test_a_step_policy_is_refused():
    with pytest.raises(PushwiseError, match="push-policy"):
        replace(LEVIN, policy="mine.onnx")
