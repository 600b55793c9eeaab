"""Playing a level from its end: boxes start on their goals and are pulled off them."""

from collections import defaultdict
from typing import NamedTuple

from ....errors import MoveError
from ....levels.level import Level, Square, State
from ....levels.lurd import LETTERS, to_directions
from ....levels.pulls import areas, reverse_start, step_in_reverse
from ....levels.symmetry import UNTURNED
from ....progress.games import RESTART
from .game import Game, Position
from .routes import reach, walk


class ReverseGame(Game):
    """A capital letter is a step that pulls the box behind the player, and counts as a push.

    A solution can end anywhere, so until the first pull the player may jump to any free square.
    """

    def __init__(self, level: Level) -> None:
        super().__init__(level, reverse_start(level))

    @property
    def won(self) -> bool:
        """It is the forward game that is won, when the two meet."""
        return False

    def jump(self, square: Square) -> bool:
        free = square in self.level.floor - self.level.goals
        if self.position.pushes or not free or square == self.state.player:
            return False
        # Counted along the floor, as a square's own number changes with the level's indentation.
        index = sorted(self.level.floor).index(square)
        self._record([f" {RESTART}{index}"], [Position(State(square, self.level.goals))])
        return True

    def next_area(self) -> bool:
        here, starts = reach(self.level, self.state), areas(self.level)
        index = next((index for index, start in enumerate(starts) if start in here), -1)
        others = [start for start in (*starts[index + 1 :], *starts) if start not in here]
        return bool(others) and self.jump(others[0])

    def _apply(self, action: str) -> bool:
        index = action.removeprefix(RESTART)
        if index != action and index.isdecimal() and int(index) < len(self.level.floor):
            square = sorted(self.level.floor)[int(index)]
            return self.jump(square) or square == self.state.player
        return super()._apply(action)

    def _after(self, lurd: str, assisted: bool) -> Position:
        here = self.position
        for letter, direction in zip(lurd, to_directions(lurd), strict=True):
            if (
                state := step_in_reverse(self.level, here.state, direction, letter.isupper())
            ) is None:
                raise MoveError("the way is blocked")
            pulls = state.boxes != here.state.boxes
            letter = letter if pulls else letter.lower()
            here = Position(state, here, letter, here.moves + 1, here.pushes + pulls)
        return here


class Meeting(NamedTuple):
    forward: Position
    rest: str
    """The moves that win from there."""


def meeting(level: Level, forward: Position, reverse: Position) -> Meeting | None:
    """The shortest win that joins the two games' lines where only a walk parts them."""
    if not reverse.pushes:
        return None
    pulls = defaultdict(list)
    for position in reverse.line():
        if position.letter.isupper():
            pulls[position.state.boxes].append(position)
    found = []
    # Each position just after a push stands for the walk that follows it.
    for ahead in (position for position in forward.line() if not position.letter.islower()):
        for behind in pulls.get(ahead.state.boxes, ()):
            if (steps := walk(level, ahead.state, behind.state.player)) is not None:
                undone = UNTURNED.turned(2).moves(behind.lurd.lstrip(LETTERS)[::-1])
                found.append(Meeting(ahead, "".join(LETTERS[step] for step in steps) + undone))
    return min(found, key=lambda met: met.forward.moves + len(met.rest), default=None)
