"""What is known about the player's position: a dead end, a hint, the policy's arrows."""

from collections.abc import Sequence
from functools import partial
from threading import Event

from ....levels.first_push import is_won
from ....levels.level import Level, Square
from ....solver.explanation import Loss, explain_loss
from ....solver.options import SolveOptions
from ....solver.result import Result
from ..services import Services
from . import solver_queries
from .game import Position
from .routes import walk
from .stuck import plain_loss

LANES = ("proof", "hint", "arrows", "optimal")


class Coach:
    def __init__(self, services: Services, level: Level, position: Position) -> None:
        self._services, self._jobs, self._level = services, services.jobs, level
        self._position = position
        self._plan: solver_queries.Plan = {}
        self.from_file: Sequence[str] = ()
        """The solutions in the level's file."""
        self._asked = self._traced = False
        self.fatal: Position | None = None
        """The first position on the player's line that is proved lost."""
        self.is_safe_before = False
        """The position before `fatal` has been solved."""
        self.loss: Loss | None = None
        """Why the present position is lost, if a rule says."""
        self.hint: solver_queries.Push | None = None
        self.note = solver_queries.Note()
        self.arrows: tuple[float, ...] | None = None
        self.optimal: str | None = None
        self.least_moves = 0
        self._jobs.cancel(*LANES)
        self._examine()
        self.refresh_arrows()

    @property
    def thinking(self) -> bool:
        return self._jobs.busy("hint")

    @property
    def lost(self) -> bool:
        """Whether to say that the position can't be won."""
        return self.fatal is not None and (self._services.settings.warnings or self._asked)

    @property
    def culprits(self) -> set[Square]:
        """The boxes that the proof names, or else the one whose push lost the game."""
        state, fatal = self._position.state, self.fatal
        if self.loss and self.loss.boxes:
            return set(self.loss.boxes)
        before = fatal.previous if fatal else None
        return (
            set(fatal.state.boxes - before.state.boxes & state.boxes) if fatal and before else set()
        )

    def observe(self, position: Position) -> None:
        before, self._position = self._position, position
        if self.fatal and position.line(self.fatal.moves)[0] is not self.fatal:
            self.fatal, self._traced, self.is_safe_before = None, False, False
        if solver_queries.last_push(before) is not solver_queries.last_push(position):
            self.hint, self._asked = None, False
            self._jobs.cancel("proof", "hint")
            self._examine()
        self.refresh_arrows()

    def refresh_arrows(self) -> None:
        level, state = self._level, self._position.state
        self.arrows = None
        self._jobs.cancel("arrows")
        if self._services.settings.arrows and not is_won(level, state, self._position.pushes):
            self._jobs.start(
                "arrows",
                lambda _: solver_queries.probabilities(level, state, SolveOptions()),
                partial(setattr, self, "arrows"),
            )

    def ask_hint(self) -> None:
        self._asked = True
        if self.fatal or self.thinking or self._follow_plan():
            return
        level = self._level.starting_at(self._position.state, self._position.pushes > 0)
        if known := self._known_plan():
            quick = partial(solver_queries.quick_hint, level)
            self._jobs.start("hint", quick, partial(self._adopt, level, known))
        else:
            work = partial(solver_queries.hint, level, note=self.note)
            self._jobs.start("hint", work, partial(self._hinted, level))

    def drop_hint(self) -> None:
        self.hint = None
        self._jobs.cancel("hint")

    def find_optimal(self) -> None:
        if self.optimal is None:
            work = partial(solver_queries.ask, self._level, solver_queries.OPTIMAL)
            self._jobs.start("optimal", work, self._bounded)

    def _bounded(self, result: Result) -> None:
        self.optimal, self.least_moves = result.solution, result.lower_bound or 0
        self._services.store.add_bound(self._level, "moves", self.least_moves)

    def _known_plan(self) -> solver_queries.Plan | None:
        """Of a solution that passes this position. It spares a long search, and the compiling."""
        stored = (self._services.store.best(self._level, author) for author in ("solver", "player"))
        solutions = sorted(filter(None, (*stored, *self.from_file[:1])), key=len)
        plans = (solver_queries.plan(self._level, lurd) for lurd in solutions)
        return next(filter(self._next_push, plans), None)

    def _next_push(self, plan: solver_queries.Plan) -> solver_queries.Push | None:
        level, state = self._level, self._position.state
        push = plan.get(state.boxes)
        if push and walk(level, state, push.box - level.offsets[push.direction]) is not None:
            return push
        return None

    def _follow_plan(self) -> bool:
        """Hints stay with one solution, so that following them can't go round in circles."""
        self.hint = self._next_push(self._plan) or self.hint
        return self.hint is not None

    def _adopt(self, level: Level, known: solver_queries.Plan, found: str | None) -> None:
        self._plan = solver_queries.plan(level, found) if found else known
        self._follow_plan()

    def _hinted(self, level: Level, result: Result) -> None:
        if result.solution == "":
            self._services.tell("No box can be pushed and brought back.")
        elif result.solution is not None:
            self._adopt(level, {}, result.solution)
        elif result.status == "unsolvable":
            self._lose(solver_queries.last_push(self._position))
            self._prove(known=True)
        else:
            self._services.tell(
                f"No hint: the search {result.detail}. Nothing is proved: this may still be won."
            )

    def _examine(self) -> None:
        level, position = self._level, self._position
        self.loss = plain_loss(level, position.state)
        if self.fatal is None and self.loss:
            self._lose(solver_queries.first_dead(level, position, solver_queries.plainly_dead))
        # A window that is only looked at has no need to load the engine.
        if position.pushes and not self._traced:
            self._prove(known=self.fatal is not None)
        elif self._traced and not self.loss:
            keep = partial(setattr, self, "loss")
            self._jobs.start("proof", lambda _: explain_loss(level, position.state), keep)

    def _prove(self, known: bool) -> None:
        """The engine sees more than the plain rules, and often an earlier push to blame."""
        level, position, state = self._level, self.fatal or self._position, self._position.state

        def find(_: Event) -> tuple[Position, Loss | None] | None:
            if (loss := explain_loss(level, state)) or known:
                return solver_queries.first_dead(
                    level, position, solver_queries.provably_dead
                ), loss
            return None

        def found(proof: tuple[Position, Loss | None] | None) -> None:
            if proof:
                self.loss = self.loss or proof[1]
                self._lose(proof[0])
                self._jobs.start(
                    "proof", partial(solver_queries.trace_back, level, proof[0]), traced
                )

        def traced(trace: tuple[Position, bool]) -> None:
            self._traced, self.is_safe_before = True, trace[1]
            self._lose(trace[0])

        self._jobs.start("proof", find, found)

    def _lose(self, fatal: Position | None) -> None:
        warned = self.lost
        if fatal and (self.fatal is None or fatal.moves < self.fatal.moves):
            self.fatal = fatal
        if self.lost and not warned:
            self._services.cue("dead")
