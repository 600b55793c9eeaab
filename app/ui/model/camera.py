"""Which part of a board is in view, how large, and which way round."""

import math
from functools import lru_cache
from typing import NamedTuple

from ...levels.level import Level, Square
from ...levels.symmetry import UNTURNED, Symmetry
from .play.motion import Point

_FOLLOW_MARGIN = 2.5
"""Squares kept in view around the player."""


class Framing(NamedTuple):
    """In pixels, from the corner of the view."""

    tile: int
    left: int
    top: int


@lru_cache(maxsize=4)
def extent(level: Level) -> tuple[range, range]:
    """The columns and rows worth showing. Boxoban pads its rooms with solid lines of wall."""
    columns, rows = range(level.width), range(level.height)
    open_squares = [at for at in range(level.width * level.height) if at not in level.walls]
    xs, ys = {at % level.width for at in open_squares}, {at // level.width for at in open_squares}
    return columns[max(min(xs) - 1, 0) : max(xs) + 2], rows[max(min(ys) - 1, 0) : max(ys) + 2]


class Camera:
    """Shows the whole board until it is zoomed. It never pans past the board's edge.

    Cells, squares and points are the board's own, whichever way round it is shown.
    """

    def __init__(self, columns: int, rows: int, shown: tuple[range, range] | None = None) -> None:
        self.board = (columns, rows)
        self._extent = shown or (range(columns), range(rows))
        self._view, self._largest = (1, 1), 1
        self.turn_to(UNTURNED)

    @classmethod
    def of(cls, level: Level) -> "Camera":
        return cls(level.width, level.height, extent(level))

    def turn_to(self, symmetry: Symmetry) -> None:
        self.symmetry, (columns, rows) = symmetry, self._extent
        corners = [symmetry.point(columns[end], rows[end], *self.board) for end in (0, -1)]
        across, down = (range(min(ends), max(ends) + 1) for ends in zip(*corners, strict=True))
        self._shown = (across, down)
        self.fit()

    def fit(self) -> None:
        self._zoom = 1.0
        columns, rows = self._shown
        self._centre = ((columns.start + columns.stop) / 2, (rows.start + rows.stop) / 2)

    @property
    def zoomed(self) -> bool:
        return self._zoom > 1

    def frame(self, width: int, height: int, largest_tile: int) -> Framing:
        self._view, self._largest = (width, height), largest_tile
        self._look_at(*self._centre)
        return self.framing

    @property
    def framing(self) -> Framing:
        tile = max(1, min(int(self._fitting_tile * self._zoom), self._largest))
        (width, height), (x, y) = self._view, self._centre
        return Framing(tile, round(width / 2 - x * tile), round(height / 2 - y * tile))

    def cell_at(self, x: float, y: float) -> tuple[int, int]:
        """The column and row under a pixel, which may be off the board."""
        tile, left, top = self.framing
        seen = math.floor((x - left) / tile), math.floor((y - top) / tile)
        return self.symmetry.inverse.point(*seen, *self.symmetry.size(*self.board))

    def square_at(self, x: float, y: float) -> Square | None:
        (column, row), (columns, rows) = self.cell_at(x, y), self.board
        return row * columns + column if 0 <= column < columns and 0 <= row < rows else None

    def zoom(self, factor: float, anchor: tuple[float, float] | None = None) -> None:
        """The square under the pixel `anchor` stays there."""
        middle = (self._view[0] / 2, self._view[1] / 2)
        dx, dy = (anchor[0] - middle[0], anchor[1] - middle[1]) if anchor else (0, 0)
        before = self.framing.tile
        self._zoom = min(max(self._zoom * factor, 1), self._largest / self._fitting_tile)
        shift = 1 / before - 1 / self.framing.tile
        self._look_at(self._centre[0] + dx * shift, self._centre[1] + dy * shift)

    def pan(self, dx: float, dy: float) -> None:
        tile = self.framing.tile
        self._look_at(self._centre[0] - dx / tile, self._centre[1] - dy / tile)

    def follow(self, target: Point) -> None:
        """Pan just enough to keep a square in view."""
        centre, target = [], self.symmetry.point(*target, *self.board)
        for middle, wanted, pixels in zip(self._centre, target, self._view, strict=True):
            reach = max(pixels / 2 / self.framing.tile - _FOLLOW_MARGIN, 0)
            centre.append(min(max(middle, wanted + 0.5 - reach), wanted + 0.5 + reach))
        self._look_at(*centre)

    @property
    def _fitting_tile(self) -> float:
        (width, height), (columns, rows) = self._view, self._shown
        return min(max(width, 1) / len(columns), max(height, 1) / len(rows), self._largest)

    def _look_at(self, x: float, y: float) -> None:
        def kept(middle: float, axis: int) -> float:
            squares = self._shown[axis]
            half = min(self._view[axis] / 2 / self.framing.tile, len(squares) / 2)
            return min(max(middle, squares.start + half), squares.stop - half)

        self._centre = kept(x, 0), kept(y, 1)
