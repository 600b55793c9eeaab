"""Small pictures of a collection's levels, made as they scroll into view."""

import time
from typing import NamedTuple

import pygame

from app.levels.collection import Collection, Entry
from app.progress.store import level_key
from app.ui.art.palette import Palette
from app.ui.model.camera import extent
from app.ui.model.play.motion import still
from app.ui.views.board.painter import whole_board

_KEPT = 240
_SECONDS_A_FRAME = 0.004


class Thumbnail(NamedTuple):
    entry: Entry
    key: str
    picture: pygame.Surface


class Thumbnails:
    """Only a few are made in one frame, so that scrolling stays smooth."""

    def __init__(self) -> None:
        self._made: dict[int, Thumbnail] = {}
        self._look: tuple[Collection, Palette, tuple[int, int]] | None = None
        self._spent = 0.0
        self.missing = False

    def begin_frame(self, collection: Collection, palette: Palette, size: tuple[int, int]) -> None:
        if self._look != (collection, palette, size):
            self._look = (collection, palette, size)
            self._made.clear()
        self._spent, self.missing = 0.0, False

    def get(self, index: int) -> Thumbnail | None:
        assert self._look
        thumbnail = self._made.pop(index, None)
        if thumbnail is None:
            if self._spent > _SECONDS_A_FRAME:
                self.missing = True
                return None
            began, (collection, palette, size) = time.perf_counter(), self._look
            thumbnail = _thumbnail(collection[index], palette, size)
            self._spent += time.perf_counter() - began
        self._made[index] = thumbnail
        if len(self._made) > _KEPT:
            del self._made[next(iter(self._made))]
        return thumbnail


def _thumbnail(entry: Entry, palette: Palette, size: tuple[int, int]) -> Thumbnail:
    if entry.level is None:
        return Thumbnail(entry, "", pygame.Surface((0, 0)))
    level = entry.level
    columns, rows = extent(level)
    tile = max(min(size[0] // len(columns), size[1] // len(rows), size[1] // 7), 1)
    painter = whole_board(level, palette, tile)
    picture = painter.surface
    painter.paint_ground(palette.panel)
    painter.paint_pose(still(level, level.start))
    if picture.width > size[0] or picture.height > size[1]:
        picture = pygame.transform.smoothscale(picture, picture.get_rect().fit((0, 0, *size)).size)
    return Thumbnail(entry, level_key(level), picture)
