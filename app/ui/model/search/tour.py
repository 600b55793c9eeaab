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
        "A node is a way of playing so far. A policy gives it a probability π; this one knows "
        "nothing. LevinTS expands the node of least cost d₀/π, where d₀ is its steps plus one. "
        "Press N a few times and watch the fringe.",
        "That took {count} expansions.",
    ),
    Stop(
        "With no knowledge",
        _UNIFORM,
        100,
        "The same search, faster. With equal odds for every step it spreads out in all directions.",
        "It took {count} expansions to find {moves} moves. LevinTS promises no more than the "
        "solution's own cost d₀/π, here {bound}.",
    ),
    Stop(
        "With a learnt policy",
        _LEVIN,
        10,
        "Now a network gives the odds. Good steps keep π high, so their nodes stay cheap.",
        "{count} expansions, after {before} with no knowledge. The promise is {bound}: the better "
        "the policy, the tighter it is.",
    ),
    Stop(
        "Confident, and wrong",
        _STUBBORN,
        1000,
        "This policy is almost sure that no box should go down. So it tries all else first.",
        "{count} expansions, and a promise of {bound}. No step has probability 0, so it got there.",
    ),
    Stop(
        "Noise to the rescue",
        replace(_STUBBORN, noise=_NOISE),
        300,
        f"The same policy, with {_NOISE:.0%} of equal odds mixed in. No step is very dear now.",
        "{count} expansions, after {before} without noise, and the promise is down to {bound}.",
    ),
    Stop(
        "LubyTS",
        SolveOptions(solver="luby", depth=2, noise=0.1),
        30,
        "LubyTS keeps no fringe. It plays the learnt policy by chance and starts over, with runs "
        "of 1, 2, 1, 4, 1, 2, 1, 8… times a base length, as it can't know a solution's length.",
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
        race.start(TOUR_LEVEL, self._start, entrants=[self.stop.options])
        self._searches[self.place] = race.searches[0]
        if self.stop.pace is None:
            race.pause()

    def end(self) -> None:
        self._come_back()
