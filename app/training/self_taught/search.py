"""The searches that the `levin` method learns from: LevinTS with a walk and a push as one action.

The network is asked once a layout either way, so this finds like solutions in less time than a
search over steps, and they have no needless steps.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ...levels.floor import Boxes, Floor, Push, Walks
from ...levels.level import Level, Square, State
from ...solver.policies.model import PushModel
from ...solver.policies.network import LEAST_STEP_WEIGHT, PushEvaluator, log_alive
from ...solver.policies.planes import Planes
from ...solver.search.best_first import levin_ts
from ...solver.search.monitor import Monitor, Stopped
from ...solver.search.protocols import MarkovPolicy


class Attempt(NamedTuple):
    planes: Planes
    start: State
    solution: list[Push]
    """Empty if none was found."""
    expansions: int
    in_vain: list[State]
    """Expanded states from which the search knows no way to its solution. Most are dead."""


def attempt(level: Level, model: PushModel, max_expansions: int) -> Attempt:
    planes, monitor, solution = Planes(Floor(level)), Monitor(max_expansions), None
    space = _PushSpace(level, planes.floor, PushEvaluator(model, planes))
    with suppress(Stopped):
        solution = levin_ts(space, space, monitor)
    pushes: list[Any] = solution.actions if solution else []
    in_vain = space.cut_off_from(level.goals) if pushes else []
    return Attempt(planes, level.start, pushes, monitor.expansions, in_vain)


class _PushSpace(MarkovPolicy):
    """Both the problem and its policy, which need the same walks."""

    def __init__(self, level: Level, floor: Floor, evaluator: PushEvaluator) -> None:
        self.start, self.is_goal = level.start, level.is_solved
        self._floor, self._evaluator = floor, evaluator
        self._walks: dict[State, Walks] = {}
        self._arrivals: dict[Boxes, list[tuple[Square, State]]] = defaultdict(list)
        """For each push that leads to these boxes: where it leaves the player, and its source."""

    def successors(self, state: State) -> list[tuple[Push, State]]:
        walks = self._walks[state] = self._floor.walks(state)
        pushes = self._evaluator.layout(state.boxes, walks).pushes
        successors = [(push, self._floor.after(state.boxes, push)) for push in pushes]
        for _, (player, boxes) in successors:
            self._arrivals[boxes].append((player, state))
        return successors

    def log_probabilities(self, state: State, actions: Sequence[Any]) -> list[float]:
        walks = self._walks[state]
        layout = self._evaluator.layout(state.boxes, walks)
        per_step = log_alive(layout.scores.dead)
        return [
            math.log(probability + LEAST_STEP_WEIGHT) + per_step * (walks[square][0] + 1)
            for (square, _), probability in layout.push_probabilities(walks).items()
        ]

    def cut_off_from(self, goals: Boxes) -> list[State]:
        """The expanded states with no path to the goal among the pushes seen so far."""
        queue = [source for _, source in self._arrivals[goals]]
        alive = set(queue)
        for state in queue:
            for player, source in self._arrivals[state.boxes]:
                if source not in alive and player in self._walks[state]:
                    alive.add(source)
                    queue.append(source)
        layouts = {(state.boxes, min(self._walks[state])) for state in alive}
        return [
            state
            for state, walks in self._walks.items()
            if (state.boxes, min(walks)) not in layouts
        ]
