"""A game in progress, with unlimited undo and redo."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from app.errors import MoveError
from app.levels.level import Direction, Level, State
from app.levels.lurd import play, to_directions
from app.progress.store import SavedGame

_RESTART, _ASSISTED = "!", "*"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Position:
    """A state, and the way to it from the start."""

    state: State
    previous: Position | None = None
    letter: str = ""
    moves: int = 0
    pushes: int = 0
    assisted: bool = False
    """Some step on the way here was not the player's own."""

    def line(self, since: int = 0) -> list[Position]:
        """The positions from move `since` to this one."""
        line = [self]
        while line[-1].previous and line[-1].moves > since:
            line.append(line[-1].previous)
        return line[::-1]

    @property
    def lurd(self) -> str:
        return "".join(position.letter for position in self.line())

    def after(self, level: Level, steps: Iterable[Direction], assisted: bool = False) -> Position:
        """Where the steps lead. Raises MoveError if one is blocked."""
        here, assisted = self, assisted or self.assisted
        for letter, state in play(level.starting_at(self.state), steps):
            pushes = here.pushes + letter.isupper()
            here = Position(state, here, letter, here.moves + 1, pushes, assisted)
        return here


class Game:
    """A timeline of actions. A step, a whole clicked path and a restart each undo as one."""

    def __init__(self, level: Level) -> None:
        self.level = level
        self.start = Position(level.start)
        self._timeline = [self.start]
        self._actions: list[str] = []
        self._cursor = 0

    @classmethod
    def restored(cls, level: Level, saved: SavedGame) -> Game:
        """Replay a saved game as far as it is legal."""
        game = cls(level)
        for action in saved.actions.split():
            try:
                steps = None if action == _RESTART else to_directions(action.lstrip(_ASSISTED))
            except MoveError:
                break
            if not (game.restart() if steps is None else game.move(steps, action[0] == _ASSISTED)):
                break
        game._cursor = min(max(saved.cursor, 0), game._cursor)
        return game

    @property
    def saved(self) -> SavedGame:
        return SavedGame(" ".join(self._actions), self._cursor)

    @property
    def position(self) -> Position:
        return self._timeline[self._cursor]

    @property
    def state(self) -> State:
        return self.position.state

    @property
    def won(self) -> bool:
        return self.level.is_solved(self.state)

    @property
    def can_undo(self) -> bool:
        return self._cursor > 0

    @property
    def can_redo(self) -> bool:
        return self._cursor < len(self._actions)

    def move(self, steps: Iterable[Direction], assisted: bool = False) -> bool:
        """Take all the steps as one action, or none if one is blocked."""
        try:
            reached = self.position.after(self.level, steps, assisted)
        except MoveError:
            return False
        letters = "".join(position.letter for position in reached.line(self.position.moves)[1:])
        if letters:
            self._record(_ASSISTED * assisted + letters, reached)
        return bool(letters)

    def restart(self) -> bool:
        if self.position is self.start:
            return False
        self._record(_RESTART, self.start)
        return True

    def undo(self) -> None:
        self._cursor -= self.can_undo

    def redo(self) -> None:
        self._cursor += self.can_redo

    def rewind(self, moves: int) -> None:
        """Go back to the position after that many moves, even in the middle of an action."""
        line = self.position.line()
        while self.position.moves > moves:
            self.undo()
        rest = line[self.position.moves + 1 : moves + 1]
        if rest:
            self.move(to_directions("".join(step.letter for step in rest)), rest[-1].assisted)

    def _record(self, action: str, reached: Position) -> None:
        self._actions[self._cursor :] = [action]
        self._cursor += 1
        self._timeline[self._cursor :] = [reached]


def states_between(before: Position, after: Position) -> list[State] | None:
    """The states walked through, forwards or backwards, if one position leads to the other."""
    early, late = sorted((before, after), key=lambda position: position.moves)
    line = late.line(early.moves)
    if line[0] is not early:
        return None
    states = [position.state for position in line]
    return states if early is before else states[::-1]
