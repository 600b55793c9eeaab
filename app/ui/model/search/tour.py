"""A guided tour of the Solver tab. Each stop runs a search, and reads its numbers off it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ....levels.level import DOWN, Level, State
from ....solver.options import SolveOptions
from ....solver.search.protocols import Action, MarkovPolicy
from ..figures import from_log
from ..play.game import Position
from .race import Race
from .search import Search

TOUR_LEVEL = Level.from_rows(
    ["########", "#      #", "#      #", "#@$ $  #", "# . .  #", "########"]
)
_DOUBT, _NOISE, _PATIENCE = 1e-6, 0.3, 20_000


class _Stubborn(MarkovPolicy):
    """Almost sure that no box should be pushed down."""

    def log_probabilities(self, state: State, actions: Sequence[Action]) -> Sequence[float]:
        has_box_below = state.player + TOUR_LEVEL.width in state.boxes
        weights = [_DOUBT if each == DOWN and has_box_below else 1 for each in actions]
        return [math.log(weight / sum(weights)) for weight in weights]


def stubborn(level: Level) -> MarkovPolicy:
    return _Stubborn()


class Stop(NamedTuple):
    title: str
    options: SolveOptions
    pace: float | None
    """None waits for the user to step."""
    text: str
    after: str
    """With the search's `count`, `moves`, `bound` and `runs`, and the count of the one `before`."""


_LEVIN = SolveOptions(solver="levin", max_expansions=_PATIENCE)
_UNIFORM, _STUBBORN = replace(_LEVIN, policy="uniform"), replace(_LEVIN, policy=stubborn)
STOPS = (
    Stop(
        "One node at a time",
        _UNIFORM,
        None,
        "A node is a way of playing so far. To expand it is to try each step from it, which makes "
        "its children. They wait their turn in the fringe: the cards under the board. Press N a "
        "few times, and watch them come in.",
        "That took {count} expansions.",
    ),
    Stop(
        "Why this node?",
        _UNIFORM,
        None,
        "A policy gives each step odds; their product is a node's probability π. LevinTS expands "
        "the node of least cost d₀/π, where d₀ is its steps plus one: short, likely ways go first. "
        "A node is cut if its board was expanded before with no less π. Press N, and compare the "
        "cards' costs.",
        "That took {count} expansions.",
    ),
    Stop(
        "With no knowledge",
        _UNIFORM,
        100,
        "The same search, faster. The uniform policy gives every step equal odds, so the search "
        "spreads out in all directions.",
        "It took {count} expansions to find {moves} moves. LevinTS never needs more than the "
        "solution's own cost d₀/π. That bound, here {bound}, is the chart's red line.",
    ),
    Stop(
        "With a learnt policy",
        _LEVIN,
        3,
        "Now a network gives the odds, shown as arrows on the board. Good steps keep π high, so "
        "their nodes stay cheap.",
        "{count} expansions, after {before} with no knowledge. The bound is {bound}: the better "
        "the policy, the lower it is.",
    ),
    Stop(
        "Confident, and wrong",
        _STUBBORN,
        1000,
        "This policy is almost sure that no box should go down, as both must. Those pushes cost "
        "so much that LevinTS tries nearly all else first.",
        "{count} expansions, and a bound of {bound}. No step has probability 0, so it got there.",
    ),
    Stop(
        "Noise to the rescue",
        replace(_STUBBORN, noise=_NOISE),
        300,
        f"The same policy, with {_NOISE:.0%} of equal odds mixed in. Now no step is very "
        "unlikely, so no mistake of the policy costs very much.",
        "{count} expansions, after {before} without noise, and the bound is down to {bound}.",
    ),
    Stop(
        "LubyTS",
        SolveOptions(solver="luby", depth=2, noise=0.1),
        3,
        "LubyTS keeps no fringe. It draws each step by the learnt policy's odds, and starts over "
        "when a run ends. As it can't know how long a solution is, its runs are 1, 2, 1, 4, 1, 2, "
        "1, 8… times a base length. Pause to see those to come.",
        "Run {runs} was long enough and lucky: {moves} moves, after {count} steps in all. Now try "
        "any level, with any solver.",
    ),
)


class Tour:
    def __init__(self, race: Race, start: Position, come_back: Callable[[], object]) -> None:
        self._race, self._start, self._come_back = race, start, come_back
        self._searches: dict[int, Search] = {}
        self.go_to(0)

    @property
    def stop(self) -> Stop:
        return STOPS[self.place]

    @property
    def outcome(self) -> str:
        search, earlier = self._searches[self.place], self._searches.get(self.place - 1)
        if (result := search.result) is None or result.status == "cancelled":
            return ""
        if result.solution is None:
            return f"It gave up after {result.expansions:,} expansions."
        is_known = earlier and earlier.result and earlier.result.solution
        return self.stop.after.format(
            count=f"{result.expansions:,}",
            before=f"{'' if is_known else 'over '}{earlier.expansions if earlier else 0:,}",
            moves=result.moves,
            bound=from_log(result.log_bound or 0),
            runs=search.progress.focus.sample,
        )

    def go_to(self, place: int) -> None:
        if place >= len(STOPS):
            self.end()
            return
        self.place, race = max(place, 0), self._race
        race.clear()
        race.fixed_pace = self.stop.pace or 3
        waits = self.stop.pace is None
        race.start(TOUR_LEVEL, self._start, entrants=[self.stop.options], paused=waits)
        self._searches[self.place] = race.searches[0]

    def end(self) -> None:
        self._come_back()
