"""A network as the policy and heuristic of one level."""

import functools
import math
import time
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...levels.level import Level, Square, State
from ..search.protocols import MarkovPolicy
from .floor import Boxes, Floor, Push, Walks
from .mixtures import log_sum_exp
from .model import Evaluation, PushModel, StepModel
from .planes import Planes

LEAST_STEP_WEIGHT = 1e-30
"""Added to each step's share of the pushes, so that no legal step is impossible."""

_NO_START = State(0, frozenset())
_LEAST_ALIVE = 1e-4
_MOST_CACHED = 100_000


class NetworkPolicy(MarkovPolicy):
    """The softmax of the legal steps' logits, scaled by the chance that the state is not dead.

    The scaling never reaches zero, so it only postpones nodes and LevinTS's bound holds.
    """

    def __init__(self, model: StepModel | PushModel, level: Level) -> None:
        self._judge = _judge(model, replace(level, start=_NO_START))
        self._seen: set[Hashable] = set()
        self.has_distance = model.has_distance
        self.evaluations = 0
        """Distinct inputs that this search needed, whether or not an earlier one had them."""
        self.network_seconds = 0.0

    def log_probabilities(self, state: State, actions: Sequence[Any]) -> Sequence[float]:
        logits, _, dead = self._evaluate(state)
        legal = [logits[action] for action in actions]
        shift = math.log(min(max(1 - dead, _LEAST_ALIVE), 1)) - log_sum_exp(legal)
        return [logit + shift for logit in legal]

    def distance(self, state: State) -> float:
        return max(self._evaluate(state).distance, 0.0)

    def _evaluate(self, state: State) -> Evaluation:
        judge = self._judge
        known = judge.states.get(state)
        if known is None:
            evaluation, seen_as, seconds = judge.evaluate(state)
            self.network_seconds += seconds
            _remember(judge.states, state, (evaluation, seen_as))
        else:
            evaluation, seen_as = known
        if seen_as not in self._seen:
            self.evaluations += 1
            if len(self._seen) >= _MOST_CACHED:
                self._seen.clear()
            self._seen.add(seen_as)
        return evaluation


class _StepJudge:
    """Asks the network about each state."""

    def __init__(self, model: StepModel, board: Level) -> None:
        self._model = model
        self._size = model.input_size(board.height - 2, board.width - 2)
        self._planes = Planes(Floor(board))
        self.states: dict[State, tuple[Evaluation, Hashable]] = {}

    def evaluate(self, state: State) -> tuple[Evaluation, Hashable, float]:
        """Also what the network saw of the state, and the seconds that it took."""
        planes = self._planes.of_state(state, *self._size)
        started = time.perf_counter()
        return self._model.evaluate(planes), state, time.perf_counter() - started


class _Layout(NamedTuple):
    """What the network made of some boxes and one of the regions that they leave the player."""

    offers: list[tuple[Push, float, float, float]]
    """Each push with its logit, walk cost and distance."""
    dead: float


class _PushJudge:
    """Asks the network about each layout, and derives the rest from the player's walks."""

    def __init__(self, model: PushModel, board: Level) -> None:
        self._model = model
        self._floor = Floor(board)
        self._planes = Planes(self._floor)
        self._layouts: dict[tuple[Boxes, Square], _Layout] = {}
        self.states: dict[State, tuple[Evaluation, Hashable]] = {}

    def evaluate(self, state: State) -> tuple[Evaluation, Hashable, float]:
        walks = self._floor.walks(state)
        key, seconds = (state.boxes, min(walks)), 0.0
        layout = self._layouts.get(key)
        if layout is None:
            pushes = self._floor.pushes(state.boxes, walks)
            planes = self._planes.of_layout(state.boxes, walks, pushes)
            places = self._planes.places(pushes)
            started = time.perf_counter()
            *scores, dead = self._model.evaluate(planes, self._planes.neighbours, places)
            seconds = time.perf_counter() - started
            layout = _Layout(list(zip(pushes, *scores, strict=True)), dead)
            _remember(self._layouts, key, layout)
        return _steps_from_pushes(walks, layout), key, seconds


def _steps_from_pushes(walks: Walks, layout: _Layout) -> Evaluation:
    """Each step gets the probability of the pushes whose shortest walk starts with it."""
    if not layout.offers:
        return Evaluation([0.0] * 4, 0.0, layout.dead)
    offers = layout.offers
    most = max(
        [logit - walk_cost * walks[square][0] for (square, _), logit, walk_cost, _ in offers]
    )
    weights, moves = [0.0] * 4, 0.0
    for (square, direction), logit, walk_cost, left in offers:
        length, first_step = walks[square]
        weight = math.exp(logit - walk_cost * length - most)
        weights[first_step if length else direction] += weight
        moves += weight * (length + 1 + left)
    total = sum(weights)
    steps = [math.log(weight / total + LEAST_STEP_WEIGHT) for weight in weights]
    return Evaluation(steps, moves / total, layout.dead)


@functools.lru_cache(maxsize=2)
def _judge(model: StepModel | PushModel, board: Level) -> _StepJudge | _PushJudge:
    """Outlives one search: hints, arrows and further seeds meet the same states again."""
    return _StepJudge(model, board) if isinstance(model, StepModel) else _PushJudge(model, board)


def _remember(cache: dict[Any, Any], key: Hashable, value: object) -> None:
    if len(cache) >= _MOST_CACHED:
        cache.clear()
    cache[key] = value
