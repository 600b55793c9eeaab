"""Small pictures of a collection's levels, made as they scroll into view."""

import time
from pathlib import Path
from typing import NamedTuple

import pygame

from ....levels.collection import Entry
from ....levels.library.sets import SETS
from ....progress.store import level_key
from ...art.palette import Palette
from ...model.camera import extent
from ...model.library.source import Source
from ...model.play.motion import still
from .painter import whole_board

_KEPT = 240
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
    columns, rows = extent(level)
    tile = max(min(size[0] // len(columns), size[1] // len(rows), size[1] // 7), 1)
    painter = whole_board(level, palette, tile)
    picture = painter.surface
    painter.paint_ground(palette.panel)
    painter.paint_pose(still(level, level.start))
    if picture.width > size[0] or picture.height > size[1]:
        picture = pygame.transform.smoothscale(picture, picture.get_rect().fit((0, 0, *size)).size)
    return Thumbnail(entry, level_key(level), _caption(source, entry), picture)
