"""One level being played: the game, its animation, the chosen box, and saving as it goes."""

from app.levels.level import Direction, Level, Square
from app.levels.lurd import to_directions
from app.progress.store import Author
from app.ui.model.camera import Camera
from app.ui.model.play.coach import Coach
from app.ui.model.play.game import Game, Position, states_between
from app.ui.model.play.motion import Motion
from app.ui.model.play.routes import BoxRoutes, walk
from app.ui.model.services import Services

CELEBRATION_SECONDS = 2.0


class Play:
    def __init__(self, services: Services, level: Level) -> None:
        self._services, self.level = services, level
        self.game = Game.restored(level, services.store.game(level))
        self.motion = Motion(level, self.game.state)
        self.camera = Camera.of(level)
        self.coach = Coach(services, level, self.game.position)
        self.selection: BoxRoutes | None = None
        self.celebration: float | None = None
        """Seconds since the winning push landed, while the celebration lasts."""
        self.new_best = False
        if level.is_solved(level.start):
            services.store.add_solution(level, "", "player")
        self.read_records()
        if self.game.won:
            self.coach.find_optimal()

    def read_records(self) -> None:
        store = self._services.store
        self.own_best = store.best(self.level, "player")
        self.solver_best = store.best(self.level, "solver")

    def step(self, direction: Direction) -> None:
        if not self.game.won and not self._move([direction]):
            self.motion.facing = direction

    def undo(self) -> None:
        before = self.game.position
        self.game.undo()
        self._moved(before)

    def redo(self) -> None:
        before = self.game.position
        self.game.redo()
        self._moved(before)

    def restart(self) -> None:
        before = self.game.position
        self.game.restart()
        self._moved(before, animate=False)

    def rescue(self) -> None:
        """Go back to just before the push that lost the game."""
        before, fatal = self.game.position, self.coach.fatal
        if fatal and fatal.moves:
            self.game.rewind(fatal.moves - 1)
            self._moved(before)

    def take_over(self, origin: Position, lurd: str, assisted: bool) -> None:
        """Go on from a replayed line that starts here or at the start. Each step undoes alone."""
        before = self.game.position
        if origin is not before:
            self.game.restart()
        for direction in to_directions(lurd):
            self.game.move([direction], assisted)
        self._moved(before, animate=False)

    def click(self, square: Square | None) -> None:
        """Push the chosen box there, choose a box, or walk there."""
        chosen, self.selection = self.selection, None
        if square is None or self.game.won:
            return
        if chosen and square in chosen.targets:
            self._move(chosen.steps(square))
        elif square in self.game.state.boxes:
            if not chosen or chosen.box != square:
                self.selection = BoxRoutes(self.level, self.game.state, square)
        elif not chosen:
            self._move(walk(self.level, self.game.state, square) or [])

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

    def _move(self, steps: list[Direction]) -> bool:
        before = self.game.position
        moved = self.game.move(steps)
        self._moved(before)
        return moved

    def _moved(self, before: Position, animate: bool = True) -> None:
        after, animation = self.game.position, self._services.settings.animation
        if after is before:
            return
        self.selection = self.celebration = None
        if self.game.won:
            self._win(after)
        else:
            self._services.cue(self._sound(before, after))
        self._services.store.save_game(self.level, self.game.saved)
        states = states_between(before, after) if animate else None
        if states:
            self.motion.follow(states, backwards=after.moves < before.moves)
        if not (states and animation):
            self.motion.jump(after.state)
            self.camera.follow(self.motion.pose.player)
        self.coach.observe(after)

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
        if (after.state.boxes - before.state.boxes) & self.level.goals:
            return "goal"
        return "push" if after.pushes > before.pushes else "step"
