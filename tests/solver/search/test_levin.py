import math
import runpy
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from pushwise import MarkovPolicy, Monitor, Stopped, UniformPolicy, bounds, levin_ts, phs_star
from pushwise.solver.search.best_first import best_first_search
from tests.solver.search.worlds import BinaryTree, Graph, TablePolicy, recording

seeds = st.integers(0, 10**6)


@given(seeds, st.booleans())
def test_finds_the_cheapest_solution_within_its_bound(seed, tree):
    graph = Graph(seed, tree)
    policy = TablePolicy(graph, seed)
    costs = [(len(path) + 1) / policy.probability(path) for path in graph.solutions()]
    solution = levin_ts(graph, policy)
    if not costs:
        assert solution is None
        return
    path = graph.follow(solution.actions)
    assert (len(path) + 1) / policy.probability(path) == pytest.approx(min(costs))
    assert solution.expansions <= min(costs)
    assert bounds.levin_log_bound(len(path), solution.log_prob) == pytest.approx(
        math.log(min(costs))
    )


@given(seeds, st.booleans())
def test_expands_in_best_first_order_and_repeats_a_state_only_if_more_likely(seed, tree):
    graph = Graph(seed, tree)
    monitor, seen = recording()
    levin_ts(graph, TablePolicy(graph, seed), monitor)
    costs = [focus.log_cost for focus in seen]
    assert costs == sorted(costs)
    best = {}
    for focus in seen:
        log_prob = math.log(focus.depth + 1) - focus.log_cost
        assert log_prob > best.get(focus.state, -math.inf) - 1e-12
        best[focus.state] = log_prob


@given(seeds)
def test_cuts_save_expansions_and_keep_the_cost(seed):
    graph = Graph(seed)
    assume(any(graph.solutions()))
    policy = TablePolicy(graph, seed)
    with_cuts = levin_ts(graph, policy)
    policy.is_markovian = False
    without = levin_ts(graph, policy)
    assert with_cuts.expansions <= without.expansions
    assert with_cuts.log_prob == pytest.approx(without.log_prob)


class Chain:
    start = 0

    def is_goal(self, state):
        return state == 5000

    def successors(self, state):
        return [("on", state + 1)]


def test_a_forced_chain_meets_the_bound_exactly():
    solution = levin_ts(Chain(), UniformPolicy())
    assert solution.expansions == 5001
    assert bounds.levin_log_bound(5000, solution.log_prob) == math.log(5001)


class ChainAndBin(BinaryTree):
    """Left of the root is an endless chain; right of it, a binary tree."""

    def successors(self, state):
        return super().successors(state)[: 1 if state[:1] == (0,) else 2]


def test_chain_and_bin_traps_probability_order_but_not_levin():
    problem = ChainAndBin(lambda state: state == (1, 1, 0))
    assert levin_ts(problem, UniformPolicy()).expansions <= 4 * 2**3
    monitor, seen = recording(max_expansions=500)
    with pytest.raises(Stopped):
        best_first_search(
            problem, UniformPolicy(), lambda d0, log_prob, h: -log_prob, None, monitor
        )
    assert seen[-1].state == (0,) * 498


def test_a_needle_in_a_haystack_takes_breadth_first_effort():
    solution = levin_ts(BinaryTree(lambda state: state == (1,) * 10), UniformPolicy())
    assert solution.expansions == 2**11 - 1


def test_cuts_collapse_a_tree_whose_left_child_is_the_root():
    class Slippery(Chain):
        def is_goal(self, state):
            return state == 40

        def successors(self, state):
            return [("left", 0), ("right", state + 1)]

    assert levin_ts(Slippery(), UniformPolicy()).expansions == 41


def test_steps_of_probability_zero_are_never_taken():
    class Never(MarkovPolicy):
        def log_probabilities(self, state, actions):
            return [-math.inf, 0.0] if len(state) < 3 else [-math.inf] * 2

    assert levin_ts(BinaryTree(lambda state: 0 in state), Never()) is None


def test_phs_uses_the_heuristic():
    goal = (1, 0) * 5
    problem = BinaryTree(lambda state: state == goal)

    def distance(state):
        return len(goal) - len(state) if state == goal[: len(state)] else 10_000

    solution = phs_star(problem, UniformPolicy(), distance)
    assert (solution.actions, solution.expansions) == (list(goal), 11)


def test_phs_survives_a_confidently_wrong_first_step_only_with_its_cap():
    class Fork(BinaryTree):
        def successors(self, state):
            return super().successors(state)[state[:1] == (1,) :]

    class Wrong(MarkovPolicy):
        def log_probabilities(self, state, actions):
            odds = [1 / len(actions)] * len(actions) if state else [0.95, 0.05]
            return [math.log(each) for each in odds]

    def search(**cap):
        problem = Fork(lambda state: state == (1,) * 30)
        monitor = Monitor(max_expansions=5000)
        return phs_star(problem, Wrong(), lambda state: max(30 - len(state), 0), monitor, **cap)

    assert search().actions == [1] * 30
    with pytest.raises(Stopped):
        search(max_exponent=math.inf)


def test_the_documented_example_runs(capsys):
    runpy.run_path(str(Path(__file__).parents[3] / "docs/examples/sliding_tiles.py"))
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    uniform, guided = [(int(words[3]), int(words[-1])) for words in lines]
    assert guided[0] * 3 < uniform[0] <= uniform[1]
    assert guided[0] <= guided[1]
