"""The paper's three ways to mix policies. They differ only in how they weigh the next step."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from ..search.protocols import Action, Context, Policy, State
from .uniform import UniformPolicy


def log_sum_exp(terms: Sequence[float]) -> float:
    most = max(terms)
    if most == -math.inf:
        return most
    return most + math.log(sum([math.exp(term - most) for term in terms]))


class _Path(NamedTuple):
    depth: int
    log_posterior: Sequence[float]
    """Each policy's share of the credit for the last step."""
    contexts: Sequence[Context]


class _Mixture(ABC):
    is_markovian = False

    def __init__(self, policies: Sequence[Policy], weights: Sequence[float] | None = None) -> None:
        weights = [1.0] * len(policies) if weights is None else weights
        if not policies or len(weights) != len(policies) or min(weights) <= 0:
            raise ValueError("a mixture takes one or more policies, and a weight above 0 for each")
        self._policies = policies
        log_priors = [math.log(weight / sum(weights)) for weight in weights]
        self._root = _Path(0, log_priors, [None] * len(policies))

    @abstractmethod
    def _log_weights(self, path: _Path) -> Sequence[float]: ...

    def extend(
        self, state: State, actions: Sequence[Action], context: Context
    ) -> Sequence[tuple[float, Context]]:
        path = context or self._root
        log_weights = self._log_weights(path)
        by_policy = [
            policy.extend(state, actions, own)
            for policy, own in zip(self._policies, path.contexts, strict=True)
        ]
        steps: list[tuple[float, Context]] = []
        for by_action in zip(*by_policy, strict=True):
            terms = [
                weight + each for weight, (each, _) in zip(log_weights, by_action, strict=True)
            ]
            log_prob = log_sum_exp(terms)
            if self.is_markovian:
                steps.append((log_prob, None))
            else:
                # A step that no policy allows, and that only noise takes, tells nothing of them.
                is_allowed = log_prob > -math.inf
                posterior = [term - log_prob for term in terms] if is_allowed else log_weights
                contexts = [own for _, own in by_action]
                steps.append((log_prob, _Path(path.depth + 1, posterior, contexts)))
        return steps


class BayesMixture(_Mixture):
    """π(path) = Σ α_i π_i(path), with `weights` as the priors α."""

    def _log_weights(self, path: _Path) -> Sequence[float]:
        return path.log_posterior


class LocalMixture(_Mixture):
    """π(a | n) = Σ ε_i π_i(a | n), with `weights` as the fixed rates ε."""

    def __init__(self, policies: Sequence[Policy], weights: Sequence[float] | None = None) -> None:
        super().__init__(policies, weights)
        self.is_markovian = all(policy.is_markovian for policy in policies)

    def _log_weights(self, path: _Path) -> Sequence[float]:
        return self._root.log_posterior


class VaryingMixture(_Mixture):
    """At step t from 1, π = ε_t π_first + (1 − ε_t) π_second, with 1 − ε_t = (t/(t + 1))^γ."""

    def __init__(self, first: Policy, second: Policy, gamma: float = 1.0) -> None:
        if not gamma > 0:
            raise ValueError("gamma must be above 0")
        super().__init__([first, second])
        self._gamma = gamma

    def _log_weights(self, path: _Path) -> Sequence[float]:
        log_second = -self._gamma * math.log1p(1 / (path.depth + 1))
        return [math.log(-math.expm1(log_second)), log_second]


def with_noise(policy: Policy, epsilon: float) -> Policy:
    """Fixed-rate mixing with the uniform policy, as in the starred rows of the paper's table."""
    if epsilon == 0:
        return policy
    if epsilon == 1:
        return UniformPolicy()
    return LocalMixture([UniformPolicy(), policy], [epsilon, 1 - epsilon])
