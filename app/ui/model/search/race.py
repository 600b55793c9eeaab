"""Choosing solvers and running one, or two in a race, from the player's position."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count

from ....levels.level import Level
from ....solver.options import MIXES, POLICY_SOLVERS, SolveOptions, is_tiny
from ....solver.result import Result
from ..play.game import Position
from ..play.solver_queries import SPARE_CORES
from ..services import Services
from ..wording import duration
from .inspection import Inspection
from .parameters import policy_name, solver_name
from .search import Search
from .setup import Setup, built_in_policies, is_push_policy

PACES = (1, 3, 10, 30, 100, 300, 1000, math.inf)
"""Expansions a second."""
SIDES = ("Left", "Right")
_USUAL_PACE = 10
_AUTO = SolveOptions(max_memory=1024, threads=SPARE_CORES)
_SETUP_CHANGED = "The search has stopped, as its setup has changed."


class Race:
    def __init__(self, services: Services, finished: Callable[[Search], None]) -> None:
        self._services, self._finished = services, finished
        self.setups = [Setup(replace(_AUTO, solver=name)) for name in ("levin", "luby")]
        self.own_policies: list[str] = []
        """The files that the user has opened."""
        self.paired = False
        """Two solvers race; otherwise the first runs alone."""
        self.side = 0
        """Of a race: the solver that the panel is about."""
        self.searches: list[Search] = []
        self.inspections: list[Inspection] = []
        self.origin: Position | None = None
        self.paused = False
        self.hurried = False
        """The user only wants the answer: `auto`, at full speed."""
        self.unseen = False
        """A search has ended since the user last looked."""
        self._watched_at: Position | None = None
        self._lanes: list[str] = []
        self._serial = count()
        self._bounds: dict[tuple[Level, SolveOptions], float | None] = {}
        self.fixed_pace: float | None = None
        """In place of the user's own, for a while."""

    @property
    def running(self) -> bool:
        return any(search.result is None for search in self.searches)

    @property
    def pausable(self) -> bool:
        return any(search.result is None and search.visible for search in self.searches)

    @property
    def winner(self) -> Search | None:
        """By expansions, the paper's measure. None while a search that is behind may yet win."""
        solved = [each for each in self.searches if each.result and each.result.status == "solved"]
        best = min(solved, key=lambda search: (search.expansions, search.seconds), default=None)
        going = (each for each in self.searches if each.result is None)
        return None if best and any(each.expansions < best.expansions for each in going) else best

    @property
    def victor(self) -> Search | None:
        """The winner of a race, unless it is a tie, or the other was stopped while it could win."""
        if len(self.searches) < 2 or (winner := self.winner) is None:
            return None
        other = self._rival_of(winner)
        status = other.result.status if other.result else None
        is_tie = status == "solved" and other.expansions == winner.expansions
        is_open = status == "cancelled" and other.expansions < winner.expansions
        return None if is_tie or is_open else winner

    @property
    def verdict(self) -> str:
        """Of a race, once one side has a solution that the other can't beat."""
        if len(self.searches) < 2 or (winner := self.winner) is None:
            return ""
        other, side = self._rival_of(winner), self.searches.index(winner)
        name = self.names[side] if len(set(self.names)) == 2 else SIDES[side]
        status, count = other.result.status if other.result else None, f"{winner.expansions:,}"
        if status == "cancelled" and self.victor is None:
            return f"No verdict: {name} took {count} expansions, and the other was stopped earlier."
        if status not in (None, "solved", "cancelled"):
            spent = f"{count} expansions in {duration(winner.seconds)}"
            return f"{name} wins: {spent}; the other found no solution."
        outcome = f"{name} wins" if self.victor else "A tie"
        rival = f"{'over ' * (status != 'solved')}{other.expansions:,}"
        times = f"{duration(winner.seconds)} against {duration(other.seconds)}"
        units = " Their actions differ." * (winner.options.unit != other.options.unit)
        return f"{outcome}: {count} expansions against {rival}; {times}.{units}"

    @property
    def only_wants_the_answer(self) -> bool:
        """Otherwise the solution is shown on the tree that found it."""
        if len(self.searches) != 1:
            return False
        return self.hurried or not (self._services.settings.tree and self.searches[0].traced)

    @property
    def names(self) -> list[str]:
        """Of the searches: their solvers, or their policies where only those differ."""
        solvers = [solver_name(each.options.solver) for each in self.searches]
        policies = [policy_name(each.options) for each in self.searches]
        return policies if len(set(solvers)) < len(set(policies)) else solvers

    @property
    def setup(self) -> Setup:
        return self.setups[self.side]

    @property
    def entrants(self) -> list[Setup]:
        return self.setups[: 1 + self.paired]

    @property
    def inspection(self) -> Inspection | None:
        return self.inspections[self.side % len(self.inspections)] if self.inspections else None

    @property
    def pace(self) -> float:
        if self.hurried and self.running:
            return math.inf
        stored = self.fixed_pace or self._services.settings.pace
        return stored if stored in PACES else _USUAL_PACE

    def set_pace(self, pace: float) -> None:
        if pace != self.pace:
            self.hurried, self.fixed_pace = False, None
            self._services.configure(pace=float(pace))
            self._hold()

    def configure(self, slot: int, setup: Setup) -> None:
        self._give_up(_SETUP_CHANGED)
        self.setups[slot] = setup
        named = (*built_in_policies(), *self.own_policies)
        used = (*setup.options.policies, setup.options.push_policy)
        self.own_policies += [name for name in used if name not in named]

    def use_policy(self, path: str) -> None:
        """For the solver that the panel is about if it can use it, or else for LevinTS."""
        options, for_pushes = self.setup.options, is_push_policy(path)
        if options.solver not in (*POLICY_SOLVERS, *["classic"] * for_pushes):
            options = replace(options, solver="levin")
        if for_pushes:
            self.configure(self.side, Setup(options, "pushes").with_push_policy(path))
        else:
            self.configure(self.side, Setup(replace(options, policy=path, mix=MIXES[0])))

    def use_policies(self, names: Sequence[str]) -> None:
        """From the command line. A race then sets the first against the second, or against ours."""
        self.setups[1] = self.setups[0]
        for place, name in reversed(list(enumerate(names))):
            self.side = min(place, 1)
            self.use_policy(name)

    def toggle_pairing(self) -> None:
        """A race is fair with one thread each."""
        self._give_up(_SETUP_CHANGED)
        self.paired, self.side = not self.paired, 0
        threads = 1 if self.paired else SPARE_CORES
        self.setups = [setup.changed(threads=threads) for setup in self.setups]

    def start(
        self,
        level: Level,
        origin: Position,
        hurried: bool = False,
        entrants: Sequence[SolveOptions] = (),
        paused: bool = False,
    ) -> None:
        """With the solvers that are set up, unless `entrants` are given."""
        self._give_up("The earlier search has stopped, to make way for this one.")
        jobs, level = self._services.jobs, level.starting_at(origin.state, origin.pushes > 0)
        entrants = [_AUTO] if hurried else entrants or [each.on(level) for each in self.entrants]
        self.origin, self.hurried = origin, hurried
        self.searches = [Search(level, options, jobs.give_way, hurried) for options in entrants]
        if paused:
            self.pause()
        # Fresh lanes: a cancelled search may be slow to leave its own, as when it loads Numba.
        self._lanes = [f"search {next(self._serial)}" for _ in entrants]
        for lane, search in zip(self._lanes, self.searches, strict=True):
            search.log_bound = self._bounds.get((level, search.options))
            search.wants_cuts = (paused or self.pace < math.inf) and is_tiny(level)
            self.inspections.append(Inspection(search, jobs, f"{lane} odds"))
            jobs.start(lane, search.run, partial(self._done, search), partial(self._failed, search))

    def pause(self) -> None:
        if not self.paused and self.pausable:
            self.paused = True
            self._hold()

    def resume(self) -> None:
        self.paused = False

    def step(self) -> None:
        self.pause()
        for inspection in self.inspections:
            inspection.search.step()
            inspection.choose(None)

    def cancel(self) -> None:
        self._services.jobs.cancel(*self._lanes)
        for search in self.searches:
            search.end("cancelled", "cancelled")
        self.paused = False

    def clear(self) -> None:
        self.cancel()
        self.searches, self.inspections, self.origin, self.unseen = [], [], None, False

    def leave_level(self) -> None:
        self._give_up("The search has stopped, as you have left its level.")

    def advance(self, seconds: float, position: Position, watched: bool) -> None:
        """A search is put away only when its end has been seen and the player has moved on."""
        if watched:
            self.unseen, self._watched_at = False, position
        elif position not in (self.origin, self._watched_at) and not (self.running or self.unseen):
            self.clear()
        for inspection in self.inspections:
            if watched:
                inspection.advance(seconds)
            if not self.paused:
                allowed = math.inf if self.pace == math.inf else self.pace * seconds
                inspection.search.allow(allowed, watched)

    def _rival_of(self, search: Search) -> Search:
        return self.searches[1 - self.searches.index(search)]

    def _give_up(self, news: str) -> None:
        """A search never ends unasked without a word."""
        if self.running:
            self._services.tell(news)
        self.clear()

    def _hold(self) -> None:
        for search in self.searches:
            search.hold(self.paused)

    def _done(self, search: Search, result: Result) -> None:
        search.result = result
        search.log_bound = self._bounds[search.level, search.options] = result.log_bound
        inspection = self.inspections[self.searches.index(search)]
        if search.solution:
            inspection.choose(None)
            inspection.walk_solution()
        self._ended(search)

    def _failed(self, search: Search, message: str) -> None:
        search.end("error", message)
        self._ended(search)

    def _ended(self, search: Search) -> None:
        self.unseen = True
        self.paused &= self.pausable
        self._finished(search)
