"""Small pictures of a collection's levels, made as they scroll into view."""

import time
from pathlib import Path
from typing import NamedTuple

import pygame

from ....levels.collection import Entry
from ....levels.level import Level, State
from ....levels.library.sets import SETS
from ....levels.symmetry import UNTURNED, Symmetry
from ....progress.boards import level_key
from ...art.palette import Colour, Palette
from ...model.camera import extent
from ...model.library.source import Source
from ...model.play.motion import still
from .painter import whole_board

_KEPT, _LEGIBLE_TILE = 240, 12
_SECONDS_A_FRAME = 0.004


class Thumbnail(NamedTuple):
    entry: Entry
    key: str
    caption: str
    picture: pygame.Surface


class Thumbnails:
    """Only a few are made in one frame, so that scrolling stays smooth."""

    def __init__(self) -> None:
        self._made: dict[int, Thumbnail] = {}
        self._look: tuple[Source, Palette, tuple[int, int]] | None = None
        self._spent = 0.0
        self.missing = False

    def begin_frame(self, source: Source, palette: Palette, size: tuple[int, int]) -> None:
        if self._look != (source, palette, size):
            self._look = (source, palette, size)
            self._made.clear()
        self._spent, self.missing = 0.0, False

    def get(self, index: int) -> Thumbnail | None:
        assert self._look
        thumbnail = self._made.pop(index, None)
        if thumbnail is None:
            if self._spent > _SECONDS_A_FRAME:
                self.missing = True
                return None
            began, (source, palette, size) = time.perf_counter(), self._look
            thumbnail = _thumbnail(source, source.collection[index], palette, size)
            self._spent += time.perf_counter() - began
        self._made[index] = thumbnail
        if len(self._made) > _KEPT:
            del self._made[next(iter(self._made))]
        return thumbnail


def _caption(source: Source, entry: Entry) -> str:
    """The title, unless it is only a number; then the file, if that tells anything."""
    if not entry.title.removeprefix("Level ").removeprefix(f"{source.title} ").isdigit():
        return entry.title
    return "" if source.is_pasted or source.spec in SETS else Path(source.file_of(entry)).name


def _thumbnail(source: Source, entry: Entry, palette: Palette, size: tuple[int, int]) -> Thumbnail:
    if entry.level is None:
        return Thumbnail(entry, "", _caption(source, entry), pygame.Surface((0, 0)))
    level = entry.level
    picture = miniature(level, level.start, palette, palette.panel, size)
    return Thumbnail(entry, level_key(level), _caption(source, entry), picture)


def miniature(
    level: Level,
    state: State,
    palette: Palette,
    backdrop: Colour,
    size: tuple[int, int],
    view: Symmetry = UNTURNED,
) -> pygame.Surface:
    """No larger than `size`."""
    columns, rows = view.size(*map(len, extent(level)))
    largest = max(size[1] // 7, _LEGIBLE_TILE)
    painter = whole_board(level, palette, max(min(size[0] // columns, size[1] // rows, largest), 1))
    painter.paint_ground(backdrop)
    painter.paint_pose(still(level, state))
    picture = pygame.transform.flip(painter.surface, view.flipped, False)
    picture = pygame.transform.rotate(picture, -90 * view.turns)
    if picture.width > size[0] or picture.height > size[1]:
        return pygame.transform.smoothscale(picture, picture.get_rect().fit((0, 0, *size)).size)
    return picture
