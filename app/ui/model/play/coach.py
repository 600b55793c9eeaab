"""What is known about the player's position: a dead end, a hint, the policy's arrows."""

from functools import partial
from threading import Event

from ....levels.first_push import is_won
from ....levels.level import Level, Square
from ....solver.options import SolveOptions
from ....solver.result import Result
from ..services import Services
from . import solver_queries
from .game import Position
from .routes import walk
from .stuck import stuck_boxes

LANES = ("proof", "hint", "arrows", "optimal")


class Coach:
    def __init__(self, services: Services, level: Level, position: Position) -> None:
        self._services, self._jobs, self._level = services, services.jobs, level
        self._position = position
        self._plan: dict[frozenset[Square], solver_queries.Push] = {}
        self._asked = self._traced = False
        self.fatal: Position | None = None
        """The first position on the player's line that is proved lost."""
        self.hint: solver_queries.Push | None = None
        self.note = solver_queries.Note()
        self.arrows: tuple[float, ...] | None = None
        self.optimal: str | None = None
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
        """The boxes that are plainly stuck, or else the one whose push lost the game."""
        state, fatal = self._position.state, self.fatal
        if stuck := stuck_boxes(self._level, state):
            return stuck
        before = fatal.previous if fatal else None
        return (
            set(fatal.state.boxes - before.state.boxes & state.boxes) if fatal and before else set()
        )

    def observe(self, position: Position) -> None:
        before, self._position = self._position, position
        if self.fatal and position.line(self.fatal.moves)[0] is not self.fatal:
            self.fatal, self._traced = None, False
        if _last_push(before) is not _last_push(position):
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
        self._jobs.start(
            "hint",
            lambda cancel: solver_queries.ask(level, solver_queries.HINT, cancel, self.note),
            partial(self._hinted, level),
        )

    def drop_hint(self) -> None:
        self.hint = None
        self._jobs.cancel("hint")

    def find_optimal(self) -> None:
        if self.optimal is None:
            self._jobs.start(
                "optimal",
                lambda cancel: (
                    solver_queries.ask(self._level, solver_queries.OPTIMAL, cancel).solution
                ),
                partial(setattr, self, "optimal"),
            )

    def _follow_plan(self) -> bool:
        """Hints stay with one solution, so that following them can't go round in circles."""
        level, state = self._level, self._position.state
        push = self._plan.get(state.boxes)
        if push and walk(level, state, push.box - level.offsets[push.direction]) is not None:
            self.hint = push
        return self.hint is not None

    def _hinted(self, level: Level, result: Result) -> None:
        if result.solution == "":
            self._services.tell("No box can be pushed and brought back.")
        elif result.solution is not None:
            self._plan = solver_queries.plan(level, result.solution)
            self._follow_plan()
        elif result.status == "unsolvable":
            self._lose(_last_push(self._position))
            self._prove(known=True)
        else:
            self._services.tell(f"No hint: the search {result.detail}.")

    def _examine(self) -> None:
        level, position = self._level, self._position
        if self.fatal is None and solver_queries.plainly_dead(level, position.state):
            self._lose(solver_queries.first_dead(level, position, solver_queries.plainly_dead))
        # A window that is only looked at has no need to load the engine.
        if position.pushes and not self._traced:
            self._prove(known=self.fatal is not None)

    def _prove(self, known: bool) -> None:
        """The engine sees more than the plain rules, and often an earlier push to blame."""
        level, position = self._level, self.fatal or self._position

        def work(_: Event) -> Position | None:
            if known or solver_queries.provably_dead(level, position.state):
                return solver_queries.first_dead(level, position, solver_queries.provably_dead)
            return None

        def done(fatal: Position | None) -> None:
            self._traced = fatal is not None
            self._lose(fatal)

        self._jobs.start("proof", work, done)

    def _lose(self, fatal: Position | None) -> None:
        warned = self.lost
        if fatal and (self.fatal is None or fatal.moves < self.fatal.moves):
            self.fatal = fatal
        if self.lost and not warned:
            self._services.cue("dead")


def _last_push(position: Position) -> Position:
    """Walking can't change whether a position can be won."""
    while position.previous and position.letter.islower():
        position = position.previous
    return position
