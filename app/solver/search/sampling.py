"""multiTS and LubyTS (Algorithms 2 and 3 of the paper): sample the policy, and restart."""

import itertools
import math
from collections.abc import Iterable
from random import Random

from .branch import Branch
from .monitor import Focus, Monitor
from .protocols import Action, Policy, Problem, Solution


def a006519(n: int) -> int:
    """The largest power of two that divides n: 1, 2, 1, 4, 1, 2, 1, 8, …"""
    return n & -n


def multi_ts(
    problem: Problem,
    policy: Policy,
    nsims: int | None,
    d_max: int,
    random: Random,
    monitor: Monitor | None = None,
) -> Solution | None:
    """Up to `nsims` trajectories (None: no limit) of `d_max` steps. None proves nothing."""
    return _restart(problem, policy, (d_max for _ in _count(nsims)), random, monitor)


def luby_ts(
    problem: Problem,
    policy: Policy,
    nsims: int | None,
    d_min: int,
    random: Random,
    monitor: Monitor | None = None,
) -> Solution | None:
    """Like `multi_ts`, but trajectory k takes up to d_min · A006519(k) steps."""
    return _restart(problem, policy, (d_min * a006519(k) for k in _count(nsims)), random, monitor)


def _count(nsims: int | None) -> Iterable[int]:
    return itertools.count(1) if nsims is None else range(1, nsims + 1)


def _restart(
    problem: Problem, policy: Policy, depths: Iterable[int], random: Random, monitor: Monitor | None
) -> Solution | None:
    monitor = monitor or Monitor()
    if problem.is_goal(problem.start):
        return Solution([], 0.0, monitor.expansions)
    for sample, depth in enumerate(depths, 1):
        before = monitor.expansions
        if solution := _sample_trajectory(problem, policy, sample, depth, random, monitor):
            return solution
        if monitor.expansions == before:
            break  # Not even one step can be taken.
    return None


def _sample_trajectory(
    problem: Problem, policy: Policy, sample: int, depth: int, random: Random, monitor: Monitor
) -> Solution | None:
    state, context, log_prob = problem.start, None, 0.0
    actions: list[Action] = []
    states, log_probs = [state], [log_prob]

    def branch() -> Branch:
        return Branch(states, log_probs)

    while len(actions) < depth and (successors := list(problem.successors(state))):
        steps = policy.extend(state, [action for action, _ in successors], context)
        # Weights are relative, so probability that a policy holds back is shared out again.
        most = max(step_log_prob for step_log_prob, _ in steps)
        if most == -math.inf:
            break
        weights = [math.exp(step_log_prob - most) for step_log_prob, _ in steps]
        (index,) = random.choices(range(len(steps)), weights)
        (action, state), (step_log_prob, context) = successors[index], steps[index]
        actions.append(action)
        log_prob += step_log_prob
        states.append(state)
        log_probs.append(log_prob)
        monitor.expand(Focus(state, len(actions), sample=sample, sample_depth=depth), branch)
        if problem.is_goal(state):
            return Solution(actions, log_prob, monitor.expansions)
    return None
