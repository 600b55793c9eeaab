"""Choosing solvers and running one, or two in a race, from the player's position."""

import math
from collections.abc import Callable
from functools import partial

from app.levels.level import Level
from app.solver.options import SolveOptions
from app.solver.result import Result
from app.ui.model.play.game import Position
from app.ui.model.search.search import Search
from app.ui.model.services import Services

PACES = (0, 1, 3, 10, 30, 100, 300, 1000, math.inf)
"""Expansions a second; 0 is step by step."""
LANES = ("search-a", "search-b")
_MEMORY = 1024


class Race:
    def __init__(self, services: Services, finished: Callable[[Search], None]) -> None:
        self._services, self._finished = services, finished
        self.setups = [SolveOptions(solver=name, max_memory=_MEMORY) for name in ("levin", "luby")]
        self.race = False
        self.searches: list[Search] = []
        self.origin: Position | None = None
        self._pace: float = 10
        self._hurried = False

    @property
    def running(self) -> bool:
        return any(search.result is None for search in self.searches)

    @property
    def winner(self) -> Search | None:
        """By the searches' own clocks, since both may end within one frame."""
        solved = [each for each in self.searches if each.result and each.result.status == "solved"]
        return min(solved, key=lambda search: search.seconds, default=None)

    @property
    def entrants(self) -> list[SolveOptions]:
        return self.setups[: 1 + self.race]

    @property
    def pace(self) -> float:
        return math.inf if self._hurried and self.running else self._pace

    def set_pace(self, pace: float) -> None:
        if pace != self.pace:
            self._pace, self._hurried = pace, False
            for search in self.searches:
                search.hold()

    def configure(self, slot: int, options: SolveOptions) -> None:
        self.clear()
        self.setups[slot] = options

    def toggle_race(self) -> None:
        self.clear()
        self.race = not self.race

    def start(self, level: Level, origin: Position, hurried: bool = False) -> None:
        """`hurried` is for someone who only wants the answer: `auto`, at full speed."""
        self.clear()
        jobs, level = self._services.jobs, level.starting_at(origin.state)
        entrants = [SolveOptions(max_memory=_MEMORY)] if hurried else self.entrants
        self.origin, self._hurried = origin, hurried
        self.searches = [Search(level, options, jobs.give_way) for options in entrants]
        for lane, search in zip(LANES, self.searches, strict=False):
            jobs.start(lane, search.run, partial(self._done, search), partial(self._failed, search))

    def step(self) -> None:
        self.set_pace(0)
        for search in self.searches:
            search.step()

    def cancel(self) -> None:
        self._services.jobs.cancel(*LANES)
        for search in self.searches:
            search.end("cancelled", "cancelled")

    def clear(self) -> None:
        self.cancel()
        self.searches, self.origin = [], None

    def advance(self, seconds: float) -> None:
        for search in self.searches:
            search.allow(math.inf if self.pace == math.inf else self.pace * seconds)

    def _done(self, search: Search, result: Result) -> None:
        search.result = result
        self._finished(search)

    def _failed(self, search: Search, message: str) -> None:
        search.end("error", message)
        self._services.complain(message)
