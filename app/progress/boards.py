"""How the database knows a level: as one copy, and as a board that all its copies share."""

import hashlib
import textwrap
from functools import lru_cache
from typing import NamedTuple

from ..errors import LevelError
from ..levels.level import Level
from ..levels.symmetry import Symmetry, canonical


class Board(NamedTuple):
    key: str
    """The same for copies that are turned, mirrored or decorated in another way."""
    turns: int
    flipped: bool
    """With `turns`, what takes this copy's moves to those of the canonical copy."""

    def moves_for(self, copy: "Board", moves: str) -> str:
        """Moves on this copy, as they are played on another."""
        if self == copy:
            return moves
        return copy._symmetry.inverse.moves(self._symmetry.moves(moves))

    @property
    def _symmetry(self) -> Symmetry:
        return Symmetry(self.turns, bool(self.flipped))


@lru_cache(maxsize=256)
def board_of(level: Level) -> Board:
    text, symmetry = canonical(level)
    return Board(_digest(text), *symmetry)


def level_key(level: Level) -> str:
    """The same for every copy of a level, whatever its title, file or orientation."""
    return board_of(level).key


@lru_cache(maxsize=256)
def copy_key(level: Level) -> str:
    """The same only for copies that are drawn alike, whatever their indentation."""
    return _digest(board_text(level))


def board_text(level: Level) -> str:
    return textwrap.dedent("\n".join(level.rows())).strip("\n")


def stored_level(text: str, title: str = "") -> Level | None:
    """None for a board that is damaged."""
    try:
        return Level.from_rows(text.split("\n"), title)
    except LevelError:
        return None


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
