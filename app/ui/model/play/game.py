"""A game in progress, with unlimited undo and redo."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from ....errors import MoveError
from ....levels.first_push import is_won
from ....levels.level import Direction, Level, State
from ....levels.lurd import LETTERS, play, to_directions
from ....progress.games import ASSISTED, RESTART, SavedGame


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
    """A timeline of steps and restarts, with a cursor. Steps taken as one action undo as one.

    An attempt is the part of the timeline from one restart to the next.
    """

    def __init__(self, level: Level, start: State | None = None) -> None:
        self.level = level
        self.start = Position(start or level.start)
        self._timeline = [self.start]
        self._entries: list[str] = []
        """The saved text of each step or restart. One that begins an action begins with a space."""
        self._cursor = 0

    @classmethod
    def restored(cls, level: Level, saved: SavedGame) -> Self:
        """Replay a saved game as far as it is legal."""
        game, ends = cls(level), [0]
        for action in saved.actions.split():
            if not game._apply(action):
                break
            ends.append(game._cursor)
        game._cursor = ends[min(max(saved.cursor, 0), len(ends) - 1)]
        return game

    @property
    def saved(self) -> SavedGame:
        """The cursor counts actions, so one that it stands in is saved as two."""
        done, undone = (
            "".join(self._entries[: self._cursor]),
            "".join(self._entries[self._cursor :]),
        )
        if not self._between_actions:
            undone = _opening(self._timeline[self._cursor + 1].assisted) + undone
        return SavedGame((done + undone).lstrip(), done.count(" "))

    @property
    def position(self) -> Position:
        return self._timeline[self._cursor]

    @property
    def state(self) -> State:
        return self.position.state

    @property
    def won(self) -> bool:
        return is_won(self.level, self.state, self.position.pushes)

    @property
    def can_undo(self) -> bool:
        return self._cursor > 0

    @property
    def can_redo(self) -> bool:
        return self._cursor < len(self._entries)

    @property
    def last(self) -> Position:
        """The end of this attempt, with all of it redone."""
        timeline = self._timeline
        end = bisect_right(
            range(len(timeline)), self._first, key=lambda at: at - timeline[at].moves
        )
        return timeline[end - 1]

    @property
    def attempt(self) -> str:
        """The actions of this attempt so far, for `resume`."""
        actions = "".join(self._entries[max(self._first - 1, 0) : self._cursor]).split()
        return " ".join(action for action in actions if action != RESTART)

    def move(self, steps: Iterable[Direction], assisted: bool = False) -> bool:
        return self.play("".join(LETTERS[step] for step in steps), assisted)

    def play(self, lurd: str, assisted: bool = False) -> bool:
        """Take all the steps as one action, or none if one is blocked."""
        try:
            line = self._after(lurd, assisted).line(self.position.moves)[1:]
        except MoveError:
            return False
        if entries := [position.letter for position in line]:
            self._record([_opening(assisted) + entries[0], *entries[1:]], line)
        return bool(entries)

    def restart(self) -> bool:
        if self.position is self.start:
            return False
        self._record([f" {RESTART}"], [self.start])
        return True

    def resume(self, attempt: str) -> None:
        """Restart, and play those actions as far as they are legal."""
        self.restart()
        all(map(self._apply, attempt.split()))

    def go_to(self, position: Position) -> None:
        """Come to a position from any attempt, even one that the timeline has since lost."""
        if position is not self.position:
            self.resume(" ".join(_opening(at.assisted) + at.letter for at in position.line()[1:]))

    def undo(self) -> None:
        self._cursor -= self.can_undo
        while not self._between_actions:
            self._cursor -= 1

    def redo(self) -> None:
        self._cursor += self.can_redo
        while not self._between_actions:
            self._cursor += 1

    def undo_push(self) -> None:
        """Go back to just before the latest push, or else to the start."""
        self._seek_pushes(self.position.pushes, -1)

    def redo_push(self) -> None:
        """Go on to just after the next push, or else to the end."""
        self._seek_pushes(self.position.pushes + 1, 0)

    def seek(self, moves: int) -> None:
        """Go to that move of this attempt, even in the middle of an action."""
        self._cursor = self._first + min(max(moves, 0), self.last.moves)

    @property
    def _first(self) -> int:
        return self._cursor - self.position.moves

    @property
    def _between_actions(self) -> bool:
        return not self.can_redo or self._entries[self._cursor].startswith(" ")

    def _seek_pushes(self, pushes: int, shift: int) -> None:
        first, end = self._first, self._first + self.last.moves + 1
        at = bisect_left(self._timeline, pushes, first, end, key=lambda at: at.pushes)
        self.seek(at - first + shift)

    def _apply(self, action: str) -> bool:
        if action == RESTART:
            return self.restart()
        return self.play(action.lstrip(ASSISTED), action.startswith(ASSISTED))

    def _after(self, lurd: str, assisted: bool) -> Position:
        return self.position.after(self.level, to_directions(lurd), assisted)

    def _record(self, entries: list[str], positions: list[Position]) -> None:
        self._entries[self._cursor :] = entries
        self._timeline[self._cursor + 1 :] = positions
        self._cursor = len(self._entries)


def _opening(assisted: bool) -> str:
    return " " + ASSISTED * assisted


def states_between(before: Position, after: Position) -> list[State] | None:
    """The states walked through, forwards or backwards, if one position leads to the other."""
    early, late = sorted((before, after), key=lambda position: position.moves)
    line = late.line(early.moves)
    if line[0] is not early:
        return None
    states = [position.state for position in line]
    return states if early is before else states[::-1]
