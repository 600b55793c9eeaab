"""The eight ways to rotate and mirror a board, and a form that all copies of a board share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from .level import DOWN, LEFT, RIGHT, UP, Direction, Level, Square
from .lurd import LETTERS

_CLOCKWISE = (UP, RIGHT, DOWN, LEFT)
_Number = TypeVar("_Number", int, float)


class Symmetry(NamedTuple):
    """Left and right are swapped if `flipped`; then come `turns` quarter turns clockwise."""

    turns: int = 0
    flipped: bool = False

    def turned(self, by: int = 1) -> Symmetry:
        """This, and then quarter turns clockwise."""
        return Symmetry((self.turns + by) % 4, self.flipped)

    def mirrored(self) -> Symmetry:
        """This, and then left and right swapped."""
        return Symmetry(-self.turns % 4, not self.flipped)

    @property
    def inverse(self) -> Symmetry:
        return self if self.flipped else Symmetry(-self.turns % 4)

    def size(self, width: int, height: int) -> tuple[int, int]:
        return (height, width) if self.turns % 2 else (width, height)

    def point(self, x: _Number, y: _Number, width: int, height: int) -> tuple[_Number, _Number]:
        """Where a column and row of a board of that size go."""
        if self.flipped:
            x = width - 1 - x
        for _ in range(self.turns):
            x, y, width, height = height - 1 - y, x, height, width
        return x, y

    def square(self, square: Square, width: int, height: int) -> Square:
        x, y = self.point(square % width, square // width, width, height)
        return y * self.size(width, height)[0] + x

    def direction(self, direction: Direction) -> Direction:
        hour = _CLOCKWISE.index(direction)
        return _CLOCKWISE[(self.turns + (-hour if self.flipped else hour)) % 4]

    def moves(self, lurd: str) -> str:
        letters = "".join(LETTERS[self.direction(way)] for way in range(4))
        return lurd.translate(str.maketrans(LETTERS + LETTERS.upper(), letters + letters.upper()))

    def rows(self, rows: Sequence[str]) -> list[str]:
        """Rows of text, padded with spaces to one width."""
        width = max(map(len, rows), default=0)
        grid = [row.ljust(width)[:: -1 if self.flipped else 1] for row in rows]
        for _ in range(self.turns):
            grid = ["".join(column) for column in zip(*reversed(grid), strict=True)]
        return grid


UNTURNED = Symmetry()
SYMMETRIES = [Symmetry(turns, flipped) for flipped in (False, True) for turns in range(4)]


class Canonical(NamedTuple):
    """What a level shares with its turned, mirrored and differently decorated copies."""

    key: str
    """The bare board in the orientation that sorts first, as lines of XSB. It may be stored."""
    symmetry: Symmetry
    """Takes the level's moves to those of `key`'s board; its inverse takes them back."""

    def level(self) -> Level:
        return Level.from_rows(self.key.split("\n"))

    def moves_for(self, copy: Canonical, lurd: str) -> str:
        """Moves on this level, as they are played on another with the same key."""
        return copy.symmetry.inverse.moves(self.symmetry.moves(lurd))


def canonical(level: Level) -> Canonical:
    """Levels have the same key just when they are the same game, from the same start."""
    bare = level.without_decoration()
    columns = [square % bare.width for square in bare.floor]
    across = slice(min(columns) - 1, max(columns) + 2)
    down = slice(min(bare.floor) // bare.width - 1, max(bare.floor) // bare.width + 2)
    rows = [row[across] for row in bare.rows()[down]]
    return min(Canonical("\n".join(symmetry.rows(rows)), symmetry) for symmetry in SYMMETRIES)
