"""A network as the policy and heuristic of one level."""

import functools
import math
import time
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...levels.floor import Boxes, Floor, Push, Walks
from ...levels.level import Level, Square, State
from ..search.protocols import MarkovPolicy
from .mixtures import log_sum_exp
from .model import Evaluation, PushModel, PushScores, StepModel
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
        self._evaluator = _evaluator(model, replace(level, start=_NO_START))
        self._seen: set[Hashable] = set()
        self.has_distance = model.has_distance
        self.evaluations = 0
        """Distinct inputs that this search needed, whether or not an earlier one had them."""
        self.network_seconds = 0.0

    def log_probabilities(self, state: State, actions: Sequence[Any]) -> Sequence[float]:
        logits, _, dead = self._evaluate(state)
        legal = [logits[action] for action in actions]
        shift = log_alive(dead) - log_sum_exp(legal)
        return [logit + shift for logit in legal]

    def distance(self, state: State) -> float:
        return max(self._evaluate(state).distance, 0.0)

    def _evaluate(self, state: State) -> Evaluation:
        evaluator = self._evaluator
        known = evaluator.states.get(state)
        if known is None:
            evaluation, seen_as, seconds = evaluator.evaluate(state)
            self.network_seconds += seconds
            _remember(evaluator.states, state, (evaluation, seen_as))
        else:
            evaluation, seen_as = known
        if seen_as not in self._seen:
            self.evaluations += 1
            if len(self._seen) >= _MOST_CACHED:
                self._seen.clear()
            self._seen.add(seen_as)
        return evaluation


class _StepEvaluator:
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


class Layout(NamedTuple):
    """The network's outputs for some boxes and one of the regions that they leave the player."""

    key: tuple[Boxes, Square]
    pushes: list[Push]
    scores: PushScores

    def push_weights(self, walks: Walks, temperature: float = 1.0) -> list[float]:
        """In proportion to each push's probability, for a player who has these `walks`."""
        logits = [
            logit - walk_cost * walks[square][0]
            for (square, _), logit, walk_cost in zip(
                self.pushes, self.scores.logits, self.scores.walk_costs, strict=True
            )
        ]
        most = max(logits, default=0.0)
        return [math.exp((logit - most) / temperature) for logit in logits]

    def push_probabilities(self, walks: Walks, temperature: float = 1.0) -> dict[Push, float]:
        weights = self.push_weights(walks, temperature)
        total = sum(weights)
        return {push: weight / total for push, weight in zip(self.pushes, weights, strict=True)}


class PushEvaluator:
    """Asks the network about each layout, and derives the rest from the player's walks."""

    def __init__(self, model: PushModel, planes: Planes) -> None:
        self._model, self._planes, self._floor = model, planes, planes.floor
        self._layouts: dict[tuple[Boxes, Square], Layout] = {}
        self.states: dict[State, tuple[Evaluation, Hashable]] = {}
        self.network_seconds = 0.0

    def layout(self, boxes: Boxes, walks: Walks) -> Layout:
        key = (boxes, min(walks))
        layout = self._layouts.get(key)
        if layout is None:
            pushes = self._floor.pushes(boxes, walks)
            planes = self._planes.of_layout(boxes, walks, pushes)
            places = self._planes.places(pushes)
            started = time.perf_counter()
            scores = self._model.evaluate(planes, self._planes.neighbours, places)
            self.network_seconds += time.perf_counter() - started
            layout = Layout(key, pushes, scores)
            _remember(self._layouts, key, layout)
        return layout

    def evaluate(self, state: State) -> tuple[Evaluation, Hashable, float]:
        walks, before = self._floor.walks(state), self.network_seconds
        layout = self.layout(state.boxes, walks)
        return _steps_from_pushes(walks, layout), layout.key, self.network_seconds - before


def _steps_from_pushes(walks: Walks, layout: Layout) -> Evaluation:
    """Each step gets the probability of the pushes whose shortest walk starts with it."""
    _, pushes, scores = layout
    if not pushes:
        return Evaluation([0.0] * 4, 0.0, scores.dead)
    weights, moves = [0.0] * 4, 0.0
    for (square, direction), weight, left in zip(
        pushes, layout.push_weights(walks), scores.distances, strict=True
    ):
        length, first_step = walks[square]
        weights[first_step if length else direction] += weight
        moves += weight * (length + 1 + left)
    total = sum(weights)
    steps = [math.log(weight / total + LEAST_STEP_WEIGHT) for weight in weights]
    return Evaluation(steps, moves / total, scores.dead)


def log_alive(dead: float) -> float:
    """What each step's log probability loses in a state that is dead with this probability."""
    return math.log(min(max(1 - dead, _LEAST_ALIVE), 1))


@functools.lru_cache(maxsize=2)
def _evaluator(model: StepModel | PushModel, board: Level) -> _StepEvaluator | PushEvaluator:
    """Outlives one search: hints, arrows and further seeds meet the same states again."""
    if isinstance(model, StepModel):
        return _StepEvaluator(model, board)
    return PushEvaluator(model, Planes(Floor(board)))


def _remember(cache: dict[Any, Any], key: Hashable, value: object) -> None:
    if len(cache) >= _MOST_CACHED:
        cache.clear()
    cache[key] = value
