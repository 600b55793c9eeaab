"""One search being watched: its pace, and what it has shown so far.

`run` and what it calls belong to the search's thread; the rest to the main thread.
"""

import math
import time
from collections import Counter, deque
from collections.abc import Callable
from functools import partial
from threading import Event
from typing import NamedTuple

from app.levels.level import Level, Square, State
from app.solver.options import POLICY_SOLVERS, SolveOptions
from app.solver.result import Result, Status
from app.solver.search.monitor import Focus, Progress
from app.ui.model.play import solver_queries

_RUNS_SHOWN = 64
_STEPS_TRACED = 300
_EVERY_SLICE = 1e-9
_CURVE_SPACING = 1.04
"""The chart is logarithmic, so a few hundred points cover any search."""


class _Hurry(Exception):
    """A compiled search that reports every node is slow, so at full speed it starts again in
    whole slices. It is deterministic: what it has shown so far stays true."""


class Ghost(NamedTuple):
    state: State
    arrows: tuple[float, ...] | None = None


class Search:
    def __init__(self, level: Level, options: SolveOptions, give_way: Callable[[], None]) -> None:
        self.level, self.options, self._give_way = level, options, give_way
        self.progress = Progress(0, 0.0, Focus(), "Loading the solver.")
        self.ghost = Ghost(level.start)
        self.visits: Counter[Square] = Counter()
        """How often the player stood on each square in an expanded node."""
        self.curve: list[tuple[int, float]] = []
        """Expansions, with the log of the highest cost so far, or else of the fringe's size."""
        self.runs: deque[int] = deque(maxlen=_RUNS_SHOWN)
        """The lengths allowed to a sampler's latest runs."""
        self.result: Result | None = None
        self._reports, self._allowed = 0, 1.0
        self._woken = Event()
        self._ghost_wanted = True
        self._highest_cost = 0.0
        uniform_levin = (options.solver, options.policy) == ("levin", "uniform")
        self._single_steps = uniform_levin or options.solver in ("auto", "classic", "optimal")
        self._began: float | None = None

    @property
    def expansions(self) -> int:
        return self.result.expansions if self.result else self.progress.expansions

    @property
    def seconds(self) -> float:
        if self.result:
            return self.result.seconds
        return 0.0 if self._began is None else time.perf_counter() - self._began

    def allow(self, steps: float) -> None:
        """Call once a frame. Steps that the search is too slow to use are not saved up."""
        self._ghost_wanted = True
        if steps:
            self._allowed = min(self._allowed, self._reports + 1) + steps
            self._woken.set()

    def hold(self) -> None:
        self._allowed = max(self._reports, 1)

    def step(self) -> None:
        self._allowed = max(self._allowed // 1, self._reports) + 1
        self._woken.set()

    def end(self, status: Status, detail: str) -> None:
        """Close the record without waiting for the thread, which may be compiling."""
        self.result = self.result or Result(
            solver=self.options.solver,
            status=status,
            expansions=self.expansions,
            seconds=self.seconds,
            detail=detail,
        )
        self._woken.set()

    def run(self, cancel: Event) -> Result:
        ask = partial(
            solver_queries.ask, self.level, self.options, cancel, partial(self._report, cancel)
        )
        try:
            return ask(0)
        except _Hurry:
            self._single_steps = False
            return ask(_EVERY_SLICE)

    def _report(self, cancel: Event, progress: Progress) -> None:
        self._give_way()
        earlier, self.progress = self.progress.focus, progress
        if progress.note:
            return
        self._began = time.perf_counter() - progress.seconds
        self._reports += 1
        self._trace(progress.expansions, progress.focus, earlier)
        held = self._reports + 1 > self._allowed
        if progress.focus.state and (held or self._ghost_wanted):
            self._ghost_wanted = False
            self.ghost = self._ghost(progress.focus.state)
        while self._reports + 1 > self._allowed and not cancel.is_set():
            self._woken.wait(0.05)
            self._woken.clear()
        if self._single_steps and self._allowed == math.inf and self._reports >= _STEPS_TRACED:
            raise _Hurry

    def _trace(self, expansions: int, focus: Focus, earlier: Focus) -> None:
        if focus.state:
            self.visits[focus.state.player] += 1
        if focus.sample_depth and focus.sample != earlier.sample:
            self.runs.append(focus.sample_depth)
        if focus.log_cost is not None and self._highest_cost < focus.log_cost < math.inf:
            self._highest_cost = focus.log_cost
        if expansions and (not self.curve or expansions >= self.curve[-1][0] * _CURVE_SPACING):
            costed = focus.log_cost is not None
            value = self._highest_cost if costed else math.log(max(focus.fringe, 1))
            self.curve.append((expansions, value))

    def _ghost(self, state: State) -> Ghost:
        if self.options.solver not in POLICY_SOLVERS:
            return Ghost(state)
        return Ghost(state, solver_queries.probabilities(self.level, state, self.options))
