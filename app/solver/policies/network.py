"""A network as the policy and heuristic of one level."""

import functools
import math
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from app.levels.level import Level, State
from app.solver.engine.runtime.jit import prepare
from app.solver.policies.mixtures import log_sum_exp
from app.solver.policies.model import Evaluation, Model
from app.solver.policies.planes import empty_grid, to_planes, with_state
from app.solver.search.monitor import Monitor
from app.solver.search.protocols import MarkovPolicy

_LEAST_ALIVE = 1e-4
_MOST_CACHED = 100_000


@functools.lru_cache(maxsize=2)
def _cache(model: Model, board: bytes, width: int) -> dict[State, Evaluation]:
    """Outlives one search: hints, arrows and further seeds meet the same states again."""
    return {}


def _rehearse() -> None:
    to_planes(np.zeros((0, 3, 3), np.uint8))


class NetworkPolicy(MarkovPolicy):
    """The softmax of the legal steps' logits, scaled by the chance that the state is not dead.

    The scaling never reaches zero, so it only postpones nodes and LevinTS's bound holds.
    """

    def __init__(self, model: Model, level: Level, monitor: Monitor | None = None) -> None:
        prepare(_rehearse, monitor or Monitor())
        self._model = model
        grid = empty_grid(level)
        rows, columns = model.input_size(level.height - 2, level.width - 2)
        self._padding = (
            (0, 0),
            (0, 0),
            (0, rows + 2 - level.height),
            (0, columns + 2 - level.width),
        )
        self._needs_padding = np.any(self._padding)
        self._grid = grid
        self._cache = _cache(model, grid.tobytes(), level.width)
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
            planes = to_planes(with_state(self._grid, state)[None])
            if self._needs_padding:
                planes = np.pad(planes, self._padding)
            started = time.perf_counter()
            evaluation = self._model.evaluate(planes)
            self.network_seconds += time.perf_counter() - started
            if len(self._cache) >= _MOST_CACHED:
                self._cache.clear()
            self._cache[state] = evaluation
        return evaluation
