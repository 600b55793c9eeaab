"""The paper's guarantees on the number of expansions.

Bounds on LevinTS are natural logs, since they overflow a float on long paths. `depth` is a
solution's number of actions and `log_prob` is its log π.
"""

import math
from collections.abc import Mapping, Sequence

from .best_first import levin_cost


def levin_log_bound(depth: int, log_prob: float) -> float:
    """N ≤ d0/π."""
    return levin_cost(depth + 1, log_prob)


def bayes_log_bound(depth: int, log_probs: Sequence[float], priors: Sequence[float]) -> float:
    """N ≤ min d0/(α_i π_i): a Bayes mixture is within 1/α_i of each of its policies."""
    return min(
        levin_log_bound(depth, math.log(prior) + log_prob)
        for log_prob, prior in zip(log_probs, priors, strict=True)
    )


def local_log_bound(step_log_probs: Sequence[Sequence[float]], rates: Sequence[float]) -> float:
    """Fixed-rate mixing: each step is charged to the policy that makes it cheapest.

    `step_log_probs[t][i]` is policy i's log probability of the solution's step t.
    """
    log_prob = sum(
        max(math.log(rate) + each for rate, each in zip(rates, step, strict=True))
        for step in step_log_probs
    )
    return levin_log_bound(len(step_log_probs), log_prob)


def varying_log_bound(depth: int, log_prob: float, gamma: float) -> float:
    """N ≤ (depth + 1)^γ d0/π_2: the price of varying-rate mixing when π_2 alone is right."""
    return gamma * math.log(depth + 1) + levin_log_bound(depth, log_prob)


def multi_expected_bound(d_max: int, success: float) -> float:
    """E[N] ≤ d_max/π⁺, where π⁺ is the chance that one trajectory finds a goal."""
    return d_max / success if success else math.inf


def luby_expected_bound(success_by_depth: Mapping[int, float]) -> float:
    """E[N] ≤ min d + (d/π⁺_d)(log2(d/π⁺_d) + 6.1) for d_min = 1, given π⁺_d for some depths d."""
    return min(
        (d + d / p * (math.log2(d / p) + 6.1) for d, p in success_by_depth.items() if p),
        default=math.inf,
    )
