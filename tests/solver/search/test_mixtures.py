import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from pushwise import BayesMixture, LocalMixture, UniformPolicy, VaryingMixture, bounds, levin_ts
from pushwise.solver.policies.mixtures import with_noise
from tests.solver.search.worlds import Graph, TablePolicy, recording

worlds = st.builds(Graph, st.integers(0, 10**6), st.booleans())
weight_lists = st.lists(st.integers(1, 9), min_size=1, max_size=4)


def setting(graph, weights):
    assume(any(graph.solutions()))
    policies = [TablePolicy(graph, seed) for seed in range(len(weights))]
    return policies, [weight / sum(weights) for weight in weights]


@given(worlds, weight_lists)
def test_bayes_is_the_weighted_sum_over_whole_paths(graph, weights):
    policies, priors = setting(graph, weights)
    solution = levin_ts(graph, BayesMixture(policies, weights))
    path = graph.follow(solution.actions)
    expected = sum(a * policy.probability(path) for a, policy in zip(priors, policies, strict=True))
    assert math.exp(solution.log_prob) == pytest.approx(expected)
    for path in graph.solutions():
        log_probs = [math.log(policy.probability(path)) for policy in policies]
        bound = bounds.bayes_log_bound(len(path), log_probs, priors)
        assert math.log(solution.expansions) <= bound + 1e-9


@given(worlds, weight_lists)
def test_local_mixing_is_the_weighted_sum_at_each_step(graph, weights):
    policies, rates = setting(graph, weights)
    solution = levin_ts(graph, LocalMixture(policies, weights))
    expected = math.prod(
        sum(rate * policy.probability([step]) for rate, policy in zip(rates, policies, strict=True))
        for step in graph.follow(solution.actions)
    )
    assert math.exp(solution.log_prob) == pytest.approx(expected)
    for path in graph.solutions():
        steps = [[math.log(policy.probability([step])) for policy in policies] for step in path]
        assert math.log(solution.expansions) <= bounds.local_log_bound(steps, rates) + 1e-9


@given(worlds, st.sampled_from([0.25, 1.0, 2.0]))
def test_varying_rate_pays_a_polynomial_price(graph, gamma):
    (first, second), _ = setting(graph, [1, 1])
    solution = levin_ts(graph, VaryingMixture(first, second, gamma))
    expected = 1.0
    for t, step in enumerate(graph.follow(solution.actions), 1):
        kept = (t / (t + 1)) ** gamma
        expected *= (1 - kept) * first.probability([step]) + kept * second.probability([step])
    assert math.exp(solution.log_prob) == pytest.approx(expected)
    for path in graph.solutions():
        bound = bounds.varying_log_bound(len(path), math.log(second.probability(path)), gamma)
        assert math.log(solution.expansions) <= bound + 1e-9


def test_the_bounds_on_worked_examples():
    half, tenth = math.log(0.5), math.log(0.1)
    assert math.exp(bounds.bayes_log_bound(3, [half, tenth], [0.1, 0.9])) == pytest.approx(4 / 0.09)
    steps = [[half, tenth], [tenth, half]]
    assert math.exp(bounds.local_log_bound(steps, [0.5, 0.5])) == pytest.approx(3 * 16)
    assert math.exp(bounds.varying_log_bound(3, half, 2)) == pytest.approx(16 * 8)
    assert bounds.multi_expected_bound(10, 0.25) == 40
    assert bounds.luby_expected_bound({1: 0, 4: 0.5}) == pytest.approx(4 + 8 * 9.1)


UNIFORM = UniformPolicy()


@pytest.mark.parametrize(
    ("policy", "cuts"),
    [
        (LocalMixture([UNIFORM, UNIFORM]), True),
        (with_noise(UNIFORM, 0.01), True),
        (BayesMixture([UNIFORM, UNIFORM]), False),
        (VaryingMixture(UNIFORM, UNIFORM), False),
        (with_noise(BayesMixture([UNIFORM, UNIFORM]), 0.01), False),
    ],
)
def test_only_markovian_mixtures_get_state_cuts(policy, cuts):
    graph = Graph(0)
    graph.edges, graph.goals = [[0, 1], [0, 2], [0, 3], []], {3}
    monitor, seen = recording()
    levin_ts(graph, policy, monitor)
    assert (len(seen) == 4) is cuts
