"""Moves from the clipboard: to be played back, or to go on with from the player's position."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from ....errors import MoveError
from ....levels.first_push import is_won
from ....levels.level import Direction
from ....levels.lurd import count_pushes, parse_moves, replay
from ..session import Session
from ..wording import score
from .game import Position
from .play import Play

LONGEST_MOVES = 200_000
"""Characters of text, and moves: more than any real solution."""


class _Line(NamedTuple):
    origin: Position
    lurd: str
    wins: bool


def play_back(session: Session, text: str) -> None:
    """From the start if they win from there; else from the player's position if they can."""
    game = session.play.game
    try:
        steps = _steps(text, "That is neither a level nor moves")
        lines = _lines(session.play, steps, (game.position, game.start), "this level")
    except MoveError as error:
        session.services.complain(str(error))
        return
    line = max(lines, key=lambda line: (line.wins, line.wins and not line.origin.moves))
    session.replay("Pasted moves", line.origin, line.lurd)


def go_on(session: Session, text: str) -> None:
    """Make them at once, as one action."""
    play, services = session.play, session.services
    try:
        lines = _lines(play, _steps(text, "That is not moves"), (play.game.position,), "from here")
    except MoveError as error:
        services.complain(str(error))
        return
    lurd = max(lines, key=lambda line: line.wins).lurd
    play.add_moves(lurd)
    services.tell(f"Pasted {score(lurd)}. One undo takes them back.")


def _steps(text: str, refusal: str) -> list[Direction]:
    try:
        steps = parse_moves(text) if len(text) <= LONGEST_MOVES else None
    except MoveError as error:
        raise MoveError(f"{refusal}: {error}") from error
    if steps is None or len(steps) > LONGEST_MOVES:
        raise MoveError(f"That is more than {LONGEST_MOVES:,} moves.")
    if not steps:
        raise MoveError("There are no moves to paste.")
    return steps


def _lines(
    play: Play, steps: list[Direction], origins: Sequence[Position], place: str
) -> list[_Line]:
    """Each way to take the steps that is legal. Raises MoveError if there is none."""
    # They may also have been noted down from the view, which can be rotated or mirrored.
    unturned = list(map(play.camera.symmetry.inverse.direction, steps))
    lines, problems = [], []
    for way, origin in product((steps, unturned), origins):
        try:
            lurd, end = replay(play.level.starting_at(origin.state), way)
            wins = is_won(play.level, end, origin.pushes + count_pushes(lurd))
            lines.append(_Line(origin, lurd, wins))
        except MoveError as error:
            problems.append(error)
    if not lines:
        raise MoveError(f"Those moves don't fit {place}: {problems[len(origins) - 1]}.")
    return lines
