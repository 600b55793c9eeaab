"""LURD notation: a letter for each step, in upper case when the step pushes a box."""

from collections.abc import Iterable, Iterator

from app.errors import MoveError
from app.levels.level import Direction, Level, State

LETTERS = "udlr"
"""Indexed by Direction."""


def to_directions(lurd: str) -> list[Direction]:
    """The steps of a plain LURD string, whatever its case."""
    for position, letter in enumerate(lurd, 1):
        if letter not in "udlrUDLR":
            raise MoveError(f"move {position}: {letter!r} is not one of l, u, r, d")
    return [LETTERS.index(letter) for letter in lurd.lower()]


def play(level: Level, directions: Iterable[Direction]) -> Iterator[tuple[str, State]]:
    """Each step's letter and the state after it. Raises MoveError at a blocked step."""
    state = level.start
    for position, direction in enumerate(directions, 1):
        letter, after = LETTERS[direction], level.step(state, direction)
        if after is None:
            raise MoveError(f"move {position} ({letter}) is blocked")
        yield (letter.upper() if after.player in state.boxes else letter), after
        state = after


def replay(level: Level, directions: Iterable[Direction]) -> tuple[str, State]:
    """The steps as LURD in the right case, and the state they end in."""
    letters, state = [], level.start
    for letter, after in play(level, directions):
        letters.append(letter)
        state = after
    return "".join(letters), state


def count_pushes(lurd: str) -> int:
    return sum(map(str.isupper, lurd))


def parse_moves(text: str) -> list[Direction]:
    return to_directions("".join(text.split()))
