"""Unfinished games: as the database keeps them, and as moves in a SOK file.

The database has actions, parted by spaces: steps that undo together, after `*` if they were not the
player's own; `!` for a restart; and, in reverse, `!N` for a start on the Nth square of the floor.
SOK has plain moves. In reverse they follow a jump from the player's square, such as `[rrd]`.
"""

import re
from typing import NamedTuple

from ..errors import MoveError
from ..levels.first_push import is_won
from ..levels.level import Level, State
from ..levels.lurd import LETTERS, MAX_MOVES, count_pushes, parse_moves, replay, to_directions
from ..levels.pulls import reverse_start, step_in_reverse
from ..levels.runs import expand_runs

RESTART, ASSISTED = "!", "*"
_IN_PROGRESS = ("Game in progress", "Reverse game in progress")
_JUMP = re.compile(r"\s*\[([^\[\]]*)\](.*)", re.DOTALL)


class SavedGame(NamedTuple):
    actions: str
    cursor: int


class Snapshot(NamedTuple):
    name: str
    actions: str
    """Of one attempt."""
    reverse: bool
    moves: int
    pushes: int
    saved: float


def in_progress(level: Level, game: SavedGame, reverse: bool) -> Snapshot | None:
    """The latest attempt up to its cursor. None if it is won or has no moves.

    Raises MoveError if it doesn't fit the level.
    """
    done = " ".join(game.actions.split()[: max(game.cursor, 0)])
    attempt = done[max(done.rfind(RESTART), 0) :]
    moves = to_moves(level, attempt, reverse)
    snapshot = to_snapshot(level, moves, ASSISTED in attempt, _IN_PROGRESS[reverse], 0.0)
    won = not reverse and is_won(level, replay(level, to_directions(moves))[1], snapshot.pushes)
    return snapshot if snapshot.moves and not won else None


def to_moves(level: Level, actions: str, reverse: bool) -> str:
    """One attempt as SOK has it. Raises MoveError if it doesn't fit the level."""
    moves = re.sub("[^udlrUDLR]", "", actions)
    if not reverse:
        return replay(level, to_directions(moves))[0]
    square = reverse_start(level).player
    if jump := re.match(f"{RESTART}([0-9]+)", actions):
        square = dict(enumerate(sorted(level.floor))).get(int(jump[1]), -1)
    (row, column), (top, left) = (divmod(at, level.width) for at in (square, level.start.player))
    path = "u" * (top - row) + "d" * (row - top) + "l" * (left - column) + "r" * (column - left)
    return f"[{path}]{_pulled(level, square, moves)}"


def to_snapshot(level: Level, moves: str, assisted: bool, name: str, saved: float) -> Snapshot:
    """Each step is an action. Raises MoveError if the moves don't fit the level."""
    start = []
    if jump := _JUMP.fullmatch(moves):
        square = level.start.player + sum(level.offsets[step] for step in parse_moves(jump[1]))
        parse_moves(jump[2])  # Checks them. In reverse their case matters, which this would lose.
        moves = _pulled(level, square, expand_runs(re.sub(r"[\s*,]", "", jump[2]), MAX_MOVES))
        start = [f"{RESTART}{sorted(level.floor).index(square)}"]
    else:
        moves = replay(level, parse_moves(moves))[0]
    actions = " ".join([*start, *(ASSISTED * assisted + letter for letter in moves)])
    return Snapshot(name, actions, bool(jump), len(moves), count_pushes(moves), saved)


def _pulled(level: Level, square: int, moves: str) -> str:
    """Moves in reverse from `square`, in upper case just where they pull a box."""
    if square not in level.floor - level.goals:
        raise MoveError("the game in reverse does not start on a free square")
    state, letters = State(square, level.goals), []
    for number, (letter, step) in enumerate(zip(moves, to_directions(moves), strict=True), 1):
        if (after := step_in_reverse(level, state, step, letter.isupper())) is None:
            raise MoveError(f"move {number} ({letter}) in reverse is blocked")
        letters.append(letter if after.boxes != state.boxes else LETTERS[step])
        state = after
    return "".join(letters)
