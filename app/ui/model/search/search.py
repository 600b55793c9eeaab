"""One search being watched: its pace, and what it has shown so far.

`run`, `observe` and what they call belong to the search's thread; the rest to the main thread.
"""

import math
import time
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import replace
from threading import Event

from ....levels.first_push import needs_push
from ....levels.level import Level, Square
from ....solver.options import POLICY_SOLVERS, SolveOptions, is_tiny
from ....solver.policies.users import Code
from ....solver.result import Result, Status
from ....solver.search.branch import Branch, Fringe, Trace
from ....solver.search.monitor import Focus, Observer, Progress
from ..play import solver_queries
from .actions import (
    Sight,
    after_box_move,
    box_moves,
    move_between,
    ranked,
    takes_steps,
)
from .tree import Node, Tree

FRINGE_SHOWN = 16
_RUNS_SHOWN = 64
_CURVE_SPACING = 1.04
"""The chart is logarithmic, so a few hundred points cover any search."""
_TRACED, _REPORTED, _REPORTED_IN_A_HURRY = 2048, 256, 16
"""After n expansions, one in n/_TRACED joins the tree, and a compiled search reports one in
n/_REPORTED. So the cost of being watched grows only with the logarithm of a search's size."""
_USUAL_DEPTH = 64
"""A deeper branch costs more to trace, so it is traced less often."""
_LOOKING_SHARE = 0.2
"""The most of its time that a running search spends on showing its current node."""


class Search(Observer):
    def __init__(
        self, level: Level, options: SolveOptions, give_way: Callable[[], None], hurried: bool
    ) -> None:
        self.level, self.options, self._give_way = level, options, give_way
        self.progress = Progress(0, 0.0, Focus(), "Loading the solver.")
        self.round_trip = needs_push(level)
        """The level starts solved, so it is searched anew after each first push."""
        self.tree = Tree()
        self.sight: Sight | None = None
        """The node being expanded, as of the latest frame; in the end, the goal."""
        self.fringe: Fringe | None = None
        """While the search is paused."""
        self.paused = False
        self.log_bound: float | None = None
        """Of the solution, once this search or the same one before it has found it."""
        self.solution: list[Node] = []
        self.heat: Counter[Square] = Counter()
        """Expansions, by where the player stood or the moved box came to rest."""
        self.curve: list[tuple[int, float]] = []
        """Expansions, with the log of the highest cost so far, or else of the fringe's size."""
        self.runs: deque[int] = deque(maxlen=_RUNS_SHOWN)
        """The lengths allowed to a sampler's latest runs."""
        self.result: Result | None = None
        self._allowed = 1.0
        self._reported = _REPORTED_IN_A_HURRY if hurried else _REPORTED
        self._woken, self._cancel = Event(), Event()
        self._node_wanted = True
        self._highest_cost = self._next_look = self._overcounted = 0.0
        self._latest: Node | None = None

    @property
    def current(self) -> Node | None:
        return self.sight.node if self.sight else None

    @property
    def expansions(self) -> int:
        return (self.result or self.progress).expansions

    @property
    def seconds(self) -> float:
        """By the search's own clock, which stands still while the window holds it."""
        return max((self.result or self.progress).seconds - self._overcounted, 0)

    @property
    def visible(self) -> bool:
        """LAMA is another program, which tells only its count and waits for nobody."""
        return self.options.solver != "lama"

    @property
    def traced(self) -> bool:
        """Whether it has a tree, and so a heat map and numbers for its nodes."""
        return self.visible and not self.round_trip

    def allow(self, expansions: float, watched: bool) -> None:
        """Call once a frame. What the search is too slow to use is not saved up."""
        self._node_wanted, self.paused = watched, False
        if expansions:
            self._allowed = min(self._allowed, self.progress.expansions + 1) + expansions
            self._woken.set()

    def hold(self, paused: bool) -> None:
        self.paused = paused
        self._allowed = max(self.progress.expansions, 1)

    def step(self) -> None:
        self._allowed = max(self._allowed // 1, self.progress.expansions) + 1
        self._woken.set()

    def end(self, status: Status, detail: str) -> None:
        """Close the record without waiting for the thread, which may be compiling."""
        self.result = self.result or Result(
            solver=self.options.solver,
            status=status,
            expansions=self.expansions,
            seconds=self.progress.seconds,
            detail=detail,
        )
        self._woken.set()

    def look_at(self, node: Node) -> Sight:
        """Asks the policy, so not for the main thread."""
        state = node.state if takes_steps(self.options) else after_box_move(self.level, node)
        if self.options.solver not in POLICY_SOLVERS or self.level.is_solved(state):
            return Sight(node, (), state)
        # Only the odds of a mixture, or of a user's code, can depend on the way to a node.
        needs_path = len(self.options.policies) > 1 or self._runs_code
        path = [each.state for each in (node.line() if needs_path else [node])]
        return Sight(node, ranked(solver_queries.odds(self.level, path, self.options)), state)

    def run(self, cancel: Event) -> Result:
        self._cancel = cancel
        if self.options.solver == "auto":
            self.options = replace(self.options, solver=solver_queries.suited(self.level))
        result = solver_queries.ask(self.level, self.options, cancel, self, 0)
        if self._latest and not cancel.is_set():
            if result.solution is not None:
                self.solution = self._goal(self._latest, result.solution).line()
            self.sight = self.look_at(self.solution[-1] if self.solution else self._latest)
        return result

    def __call__(self, progress: Progress) -> None:
        """A round trip reports this way, and leaves the time spent here on its clock."""
        self._overcounted += self.observe(progress, None)

    def observe(self, progress: Progress, trace: Trace | None) -> float:
        began, consulting = time.perf_counter(), 0.0
        self._give_way()
        earlier, self.progress = self.progress.focus, progress
        if progress.note:
            return 0.0
        expansions, focus = progress.expansions, progress.focus
        self._chart(expansions, focus, earlier)
        held = self._held  # Read once, so that the search never waits at a node that is not shown.
        seen = held or (self._node_wanted and began >= self._next_look)
        gap = expansions * max(focus.depth, _USUAL_DEPTH) // (_TRACED * _USUAL_DEPTH)
        due = expansions - self.tree.top.work > gap
        branch = None
        if trace and (seen or due or self.level.is_solved(focus.state)):
            traced = time.perf_counter()
            node = self._grow(branch := trace(), expansions, focus)
            self.fringe = self._fringe_at(branch) if held else None
            if seen:
                asked = time.perf_counter()
                self.sight, self._node_wanted = self.look_at(node), False
                answered = time.perf_counter()
                self._next_look = traced + (answered - traced) / _LOOKING_SHARE
                # A step network keeps its answer for the search, so that time is the search's.
                is_kept = takes_steps(self.options) and not self._runs_code
                consulting = answered - asked if is_kept else 0.0
        while held and self._held and not self._cancel.is_set():
            self.fringe = self.fringe or self._fringe_at(branch)
            self._woken.wait(0.05)
            self._woken.clear()
        self.stride = max(min(self._allowed - expansions, 1 + expansions // self._reported), 1)
        return time.perf_counter() - began - consulting if self.visible else 0.0

    @property
    def _held(self) -> bool:
        return self.visible and self.progress.expansions + 1 > self._allowed

    @property
    def _runs_code(self) -> bool:
        return any(callable(each) or Code.named(str(each)) for each in self.options.sources)

    def _fringe_at(self, branch: Branch | None) -> Fringe | None:
        """Only in a pause: a search that merely keeps its pace doesn't pay for it."""
        return branch.fringe(FRINGE_SHOWN) if self.paused and branch and branch.fringe else None

    def _chart(self, expansions: int, focus: Focus, earlier: Focus) -> None:
        if focus.sample_depth and focus.sample != earlier.sample:
            self.runs.append(focus.sample_depth)
        if focus.log_cost is not None and self._highest_cost < focus.log_cost < math.inf:
            self._highest_cost = focus.log_cost
        if expansions and (not self.curve or expansions >= self.curve[-1][0] * _CURVE_SPACING):
            costed = focus.log_cost is not None
            value = self._highest_cost if costed else math.log(max(focus.fringe, 1))
            self.curve.append((expansions, value))

    def _grow(self, branch: Branch, expansions: int, focus: Focus) -> Node:
        new = expansions - self.tree.top.work
        node = self._latest = self.tree.add(branch, new)
        node.log_cost = focus.log_cost
        if takes_steps(self.options):
            self.heat[focus.state.player] += new
        elif node.parent and node.index:
            self.heat[move_between(node.parent.state, focus.state, steps=False).target] += new
        return node

    def _goal(self, last: Node, lurd: str) -> Node:
        """`classic` joins two half solutions and shortens them, so its tree lacks the result."""
        if self.options.solver != "classic" and self.level.is_solved(last.state):
            return self.tree.keep(last)
        return self.tree.graft(box_moves(self.level, lurd, singly=is_tiny(self.level)))
