import statistics
from random import Random

import pytest

from pushwise import Monitor, UniformPolicy, bounds, levin_ts, luby_ts, multi_ts
from pushwise.solver.search.sampling import a006519
from tests.solver.search.worlds import BinaryTree, Graph, TablePolicy, recording


def mean_expansions(search, problem, policy, depth, runs=400):
    random = Random(1)
    counts = [search(problem, policy, None, depth, random).expansions for _ in range(runs)]
    return statistics.fmean(counts), statistics.stdev(counts) / runs**0.5


def success(graph, policy, depth, state=0):
    """π⁺: the exact chance of meeting a goal within `depth` steps."""
    if graph.is_goal(state) or depth == 0:
        return graph.is_goal(state)
    return sum(
        policy.table[state][action] * success(graph, policy, depth - 1, after)
        for action, after in graph.successors(state)
    )


def test_the_restart_sequence():
    assert [a006519(n) for n in range(1, 17)] == [1, 2, 1, 4, 1, 2, 1, 8, 1, 2, 1, 4, 1, 2, 1, 16]


@pytest.mark.parametrize(("search", "lengths"), [(luby_ts, [3, 6, 3, 12]), (multi_ts, [3] * 4)])
def test_each_step_is_one_expansion(search, lengths):
    monitor, seen = recording()
    assert search(BinaryTree(lambda _: False), UniformPolicy(), 4, 3, Random(0), monitor) is None
    assert [sum(focus.sample == k for focus in seen) for k in (1, 2, 3, 4)] == lengths
    assert monitor.expansions == sum(lengths)


def test_expected_expansions_are_within_the_bounds_on_random_graphs():
    checked = 0
    for seed in range(20):
        graph = Graph(seed)
        policy = TablePolicy(graph, seed)
        chances = {depth: float(success(graph, policy, depth)) for depth in range(1, 7)}
        if chances[4] < 0.05:
            continue
        checked += 1
        mean, error = mean_expansions(multi_ts, graph, policy, 4)
        assert mean - 3 * error <= bounds.multi_expected_bound(4, chances[4])
        mean, error = mean_expansions(luby_ts, graph, policy, 1)
        assert mean - 3 * error <= bounds.luby_expected_bound(chances)
    assert checked >= 10


def test_the_multi_bound_is_tight_on_a_needle_and_luby_pays_more():
    needle = BinaryTree(lambda state: state == (1, 0, 1, 1))
    mean, error = mean_expansions(multi_ts, needle, UniformPolicy(), 4)
    assert mean == pytest.approx(bounds.multi_expected_bound(4, 2**-4), abs=3 * error)
    luby_mean, _ = mean_expansions(luby_ts, needle, UniformPolicy(), 1, runs=100)
    assert levin_ts(needle, UniformPolicy()).expansions < mean < luby_mean
    assert luby_mean <= bounds.luby_expected_bound({4: 2**-4})


def test_many_goals_cost_levin_an_exponential_and_luby_a_polynomial():
    depth = 13
    problem = BinaryTree(lambda state: len(state) == depth and state[-1] == 1)
    assert 2**depth <= levin_ts(problem, UniformPolicy()).expansions <= 2 ** (depth + 1)
    mean, _ = mean_expansions(luby_ts, problem, UniformPolicy(), 1, runs=100)
    assert mean <= bounds.luby_expected_bound({depth: 0.5}) < 2**depth / 20


def test_a_start_with_no_step_ends_an_unlimited_search():
    graph = Graph(0)
    graph.edges[0] = []
    assert luby_ts(graph, UniformPolicy(), None, 1, Random(0), Monitor(time_limit=30)) is None
