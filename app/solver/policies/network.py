"""A network as the policy and heuristic of one level."""

import functools
import math
import time
from collections.abc import Sequence
from typing import Any

from app.levels.level import Level, Square, State
from app.solver.policies.floor import Floor
from app.solver.policies.mixtures import log_sum_exp
from app.solver.policies.model import Evaluation, Model
from app.solver.policies.planes import Planes
from app.solver.search.protocols import MarkovPolicy

_LEAST_ALIVE = 1e-4
_MOST_CACHED = 100_000


@functools.lru_cache(maxsize=2)
def _cache(
    model: Model, floor: frozenset[Square], goals: frozenset[Square], width: int
) -> dict[State, Evaluation]:
    """Outlives one search: hints, arrows and further seeds meet the same states again."""
    return {}


class NetworkPolicy(MarkovPolicy):
    """The softmax of the legal steps' logits, scaled by the chance that the state is not dead.

    The scaling never reaches zero, so it only postpones nodes and LevinTS's bound holds.
    """

    def __init__(self, model: Model, level: Level) -> None:
        self._model = model
        self._size = model.input_size(level.height - 2, level.width - 2)
        self._planes = Planes(Floor(level))
        self._cache = _cache(model, level.floor, level.goals, level.width)
        self.has_distance = model.has_distance
        self._seen: set[State] = set()
        self.evaluations = 0
        """Distinct states that this search asked about, whether or not an earlier one had."""
        self.network_seconds = 0.0

    def log_probabilities(self, state: State, actions: Sequence[Any]) -> Sequence[float]:
        logits, _, dead = self._evaluate(state)
        legal = [logits[action] for action in actions]
        shift = math.log(min(max(1 - dead, _LEAST_ALIVE), 1)) - log_sum_exp(legal)
        return [logit + shift for logit in legal]

    def distance(self, state: State) -> float:
        return max(self._evaluate(state).distance, 0.0)

    def _evaluate(self, state: State) -> Evaluation:
        if state not in self._seen:
            self.evaluations += 1
            if len(self._seen) >= _MOST_CACHED:
                self._seen.clear()
            self._seen.add(state)
        evaluation = self._cache.get(state)
        if evaluation is None:
            planes = self._planes.of_state(state, *self._size)[None]
            started = time.perf_counter()
            evaluation = self._model.evaluate(planes)
            self.network_seconds += time.perf_counter() - started
            if len(self._cache) >= _MOST_CACHED:
                self._cache.clear()
            self._cache[state] = evaluation
        return evaluation
