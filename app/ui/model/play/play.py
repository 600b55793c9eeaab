"""One level being played, forwards or in reverse: its animation, and saving as it goes."""

import time
from collections.abc import Callable

from ....levels.level import Direction, Level, Square
from ....levels.lurd import LETTERS
from ....levels.symmetry import Symmetry
from ....progress.games import Snapshot
from ....progress.solutions import Author, Solution
from ..camera import Camera
from ..services import Services
from .coach import Coach
from .game import Game, Position, states_between
from .motion import Motion
from .reverse import ReverseGame, meeting
from .routes import BoxRoutes, walk

CELEBRATION_SECONDS = 2.0


class Play:
    def __init__(self, services: Services, level: Level) -> None:
        self._services, self.level = services, level
        self.game = Game.restored(level, services.store.game(level))
        self.reverse = ReverseGame.restored(level, services.store.game(level, reverse=True))
        self.shown = self.game
        """The one of the two that the player sees and moves in."""
        self.motion = Motion(level, self.game.state)
        self.camera = Camera.of(level)
        self.camera.turn_to(services.store.view(level))
        self.coach = Coach(services, level, self.game.position)
        self.selection: BoxRoutes | None = None
        self.celebration: float | None = None
        """Seconds since the winning push landed, while the celebration lasts."""
        self.new_best = False
        if Game(level).won:
            services.store.add_solution(level, "", "player")
        self.read_records()
        if self.game.won:
            self.coach.find_optimal()

    @property
    def in_reverse(self) -> bool:
        return self.shown is self.reverse

    def read_records(self) -> None:
        store = self._services.store
        self.own_best = store.best(self.level, "player")
        self.solver_best = store.best(self.level, "solver")

    def delete_solution(self, solution: Solution) -> None:
        self._services.store.delete_solution(self.level, solution)
        self.new_best = False
        self.read_records()

    def turn_view(self, symmetry: Symmetry) -> None:
        self.camera.turn_to(symmetry)
        self._services.store.save_view(self.level, symmetry)

    def set_reverse(self, on: bool) -> None:
        """The other game waits where it is."""
        if on == self.in_reverse:
            return
        if on and self.game.won:  # There would be nothing to pull the boxes to.
            self.restart()
        self.shown = self.reverse if on else self.game
        self.selection = self.celebration = None
        self._show_at_once()

    def step(self, direction: Direction, pull: bool = False) -> None:
        letter = LETTERS[direction].upper() if pull else LETTERS[direction]
        if not self.shown.won and not self._change(lambda: self.shown.play(letter)):
            self.motion.facing = direction

    def undo(self) -> None:
        # Undoing the restart that follows a meeting must not bring the meeting about again.
        self._change(self.shown.undo, may_meet=False)

    def redo(self) -> None:
        self._change(self.shown.redo)

    def undo_push(self) -> None:
        self._change(self.shown.undo_push)

    def redo_push(self) -> None:
        self._change(self.shown.redo_push)

    def seek(self, moves: int) -> None:
        self._change(lambda: self.shown.seek(moves), animate=False)

    def restart(self) -> None:
        self._change(self.shown.restart, animate=False)

    def next_area(self) -> None:
        self._change(self.reverse.next_area)

    def rescue(self) -> None:
        """Go back to just before the push that lost the game."""
        if (fatal := self.coach.fatal) and fatal.moves:
            if not self.coach.is_safe_before:
                self._services.tell("This is before the loss that is proved. It may be lost too.")
            self._change(lambda: self.game.seek(fatal.moves - 1))

    def take_over(self, origin: Position, lurd: str, assisted: bool) -> None:
        """Go on from a replayed line. Each step undoes alone."""

        def follow() -> None:
            self.game.go_to(origin)
            for letter in lurd:
                self.game.play(letter, assisted)

        self.set_reverse(False)
        self._change(follow, animate=False, may_meet=False)

    def add_moves(self, lurd: str) -> None:
        """Someone else's, from where the player stands."""
        self._change(lambda: self.game.play(lurd, assisted=True), animate=False)

    def take_snapshot(self, name: str) -> None:
        game, position = self.shown, self.shown.position
        counts = (position.moves, position.pushes)
        snapshot = Snapshot(name, game.attempt, self.in_reverse, *counts, time.time())
        self._services.store.save_snapshot(self.level, snapshot)

    def restore(self, snapshot: Snapshot) -> None:
        self.set_reverse(bool(snapshot.reverse))
        self._change(lambda: self.shown.resume(snapshot.actions), animate=False)

    def click(self, square: Square | None) -> None:
        """Bring the chosen box there, choose a box, or go there."""
        game, chosen, self.selection = self.shown, self.selection, None
        if square is None or game.won:
            return
        if chosen and square in chosen.targets:
            self._change(lambda: game.play(chosen.moves(square)))
        elif square in game.state.boxes:
            if not chosen or chosen.box != square:
                self.selection = BoxRoutes(self.level, game.state, square, self.in_reverse)
        elif chosen:
            return
        elif (steps := walk(self.level, game.state, square)) is not None:
            self._change(lambda: game.move(steps))
        elif self.in_reverse:
            self._change(lambda: self.reverse.jump(square))

    def advance(self, seconds: float) -> bool:
        """True while there is something to animate."""
        if self.motion.moving:
            self.motion.advance(seconds)
            self.camera.follow(self.motion.pose.player)
        elif self.celebration is not None:
            self.celebration += seconds
            if self.celebration > CELEBRATION_SECONDS:
                self.celebration = None
        else:
            return False
        return True

    def _change(
        self, action: Callable[[], object], animate: bool = True, may_meet: bool = True
    ) -> bool:
        """Do something to the game in view, and all that follows. False if nothing changed."""
        game, before = self.shown, self.shown.position
        action()
        after, services = game.position, self._services
        if after is before:
            return False
        self.selection = self.celebration = None
        if game.won:
            self._win(after)
        else:
            services.cue(self._sound(before, after))
        services.store.save_game(self.level, game.saved, self.in_reverse)
        states = states_between(before, after) if animate else None
        if states:
            self.motion.follow(states, after.moves < before.moves, services.step_seconds)
        if not (states and services.settings.animation):
            self._show_at_once()
        if not self.in_reverse:
            self.coach.observe(after)
        if may_meet and not game.won:
            self._finish_if_met()
        return True

    def _show_at_once(self) -> None:
        self.motion.jump(self.shown.state)
        self.camera.follow(self.motion.pose.player)

    def _finish_if_met(self) -> None:
        """The reverse game is then restarted, so that it won't finish the next attempt too."""
        met = meeting(self.level, self.game.position, self.reverse.position)
        if met is None:
            return

        def finish() -> None:
            self.game.seek(met.forward.moves)
            self.game.play(met.rest)

        self.reverse.restart()
        self._services.store.save_game(self.level, self.reverse.saved, reverse=True)
        animate = not self.in_reverse
        self.set_reverse(False)
        self._change(finish, animate and met.forward is self.game.position)
        self._services.tell("Your pulls met the forward game, and are now its last pushes.")

    def _win(self, position: Position) -> None:
        earlier = self.own_best
        author: Author = "solver" if position.assisted else "player"
        self._services.store.add_solution(self.level, position.lurd, author)
        self.read_records()
        self.new_best = earlier is not None and self.own_best != earlier
        self.celebration = 0.0 if self._services.settings.animation else None
        self._services.cue("win")
        self.coach.find_optimal()

    def _sound(self, before: Position, after: Position) -> str:
        if after.moves < before.moves:
            return "undo"
        targets = self.game.state.boxes if self.in_reverse else self.level.goals
        if (after.state.boxes - before.state.boxes) & targets:
            return "goal"
        return "push" if after.pushes > before.pushes else "step"
