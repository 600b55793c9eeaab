"""One frame: drawing in logical pixels at any scale, and the places that answer the mouse."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import pygame
from pygame import FRect, Rect

from ..art import lettering
from ..art.icons import icon
from ..art.lettering import Face
from ..art.palette import Colour, Palette
from ..art.sketch import CLEAR, Sketch

Pixel = tuple[int, int]
Align = Literal["left", "centre", "right"]
LINE_SPACING = 1.42
_SMALL_BOX = 64_000
"""Pixels. Up to here one blit of a kept picture is quicker than filling."""


@dataclass
class Hotspot:
    """Positions are in the surface's pixels. The name tells it from others, frame after frame."""

    name: str
    rect: Rect
    click: Callable[[], object] | None = None
    press: Callable[[Pixel, int], object] | None = None
    drag: Callable[[Pixel], object] | None = None
    release: Callable[[Pixel], object] | None = None
    wheel: Callable[[Pixel, float], object] | None = None
    tip: str = ""


class Canvas:
    def __init__(
        self, surface: pygame.Surface, scale: float, palette: Palette, pointer: Pixel, hot: str = ""
    ) -> None:
        """`hot` names the hotspot under the pointer."""
        self.surface, self.scale, self.palette = surface, scale, palette
        self.pointer, self.hot = pointer, hot
        self.bounds = FRect(0, 0, surface.width / scale, surface.height / scale)
        self.hotspots: list[Hotspot] = []

    def pixels(self, rect: FRect) -> Rect:
        scale = self.scale
        left, top = round(rect.left * scale), round(rect.top * scale)
        right, bottom = round(rect.right * scale), round(rect.bottom * scale)
        return Rect(left, top, max(right - left, 0), max(bottom - top, 0))

    def listen(self, spot: Hotspot) -> bool:
        """True if the pointer is over it."""
        spot.rect = spot.rect.clip(self.surface.get_clip())
        if spot.rect:
            self.hotspots.append(spot)
        return spot.name == self.hot

    @contextmanager
    def clipped(self, rect: FRect) -> Iterator[None]:
        outer = self.surface.get_clip()
        self.surface.set_clip(self.pixels(rect).clip(outer))
        try:
            yield
        finally:
            self.surface.set_clip(outer)

    def box(
        self, rect: FRect, colour: Colour, radius: float = 0, edge: Colour | None = None
    ) -> None:
        area, corner = self.pixels(rect), round(radius * self.scale)
        if edge:
            self._rounded(area, edge, corner)
            line = max(round(self.scale), 1)
            area, corner = area.inflate(-2 * line, -2 * line), corner - line
        self._rounded(area, colour, corner)

    def face(self, size: float, bold: bool = False) -> Face:
        return _face(size * self.scale, bold)

    def width(self, text: str, size: float, bold: bool = False) -> float:
        return (lettering.width(text, self.face(size, bold)) + 1) / self.scale

    def text(
        self,
        rect: FRect,
        text: str,
        size: float = 14,
        colour: Colour | None = None,
        bold: bool = False,
        align: Align = "left",
        keep_end: bool = False,
    ) -> None:
        """One line, centred vertically and cut with an ellipsis to fit."""
        area, face = self.pixels(rect), self.face(size, bold)
        fitted = lettering.shortened(text, face, area.width, keep_end)
        picture = lettering.render(fitted, face, colour or self.palette.text)
        spare = area.width - picture.width
        x = area.x + {"left": 0, "centre": spare // 2, "right": spare}[align]
        self.surface.blit(picture, (x, area.centery - picture.height // 2))

    def lines(self, text: str, size: float, width: float, most: int) -> tuple[str, ...]:
        return lettering.wrapped(text, self.face(size), int(width * self.scale) - 1, most)

    def paragraph(
        self,
        rect: FRect,
        text: str,
        size: float = 13,
        colour: Colour | None = None,
        middle: bool = False,
        align: Align = "left",
    ) -> None:
        height = size * LINE_SPACING
        lines = self.lines(text, size, rect.width, max(int(rect.height / height + 0.01), 1))
        top = rect.centery - len(lines) * height / 2 if middle else rect.y
        for index, line in enumerate(lines):
            row = FRect(rect.x, top + index * height, rect.width, height)
            self.text(row, line, size, colour or self.palette.muted, align=align)

    def icon(self, rect: FRect, name: str, colour: Colour, size: float = 18) -> None:
        self.picture(rect, icon(name, max(round(size * self.scale), 1), colour))

    def picture(self, rect: FRect, picture: pygame.Surface) -> None:
        self.surface.blit(picture, picture.get_rect(center=self.pixels(rect).center))

    def _rounded(self, area: Rect, colour: Colour, radius: int) -> None:
        x, y, width, height = area
        radius = max(min(radius, width // 2, height // 2), 0)
        if radius and width * height <= _SMALL_BOX:
            self.surface.blit(_plate(width, height, colour, radius), area)
            return
        if radius:
            ends, low = _plate(width, 2 * radius, colour, radius), y + height - radius
            self.surface.blit(ends, (x, y), (0, 0, width, radius))
            self.surface.blit(ends, (x, low), (0, radius, width, radius))
        self.surface.fill(colour, area.inflate(0, -2 * radius).clip(self.surface.get_clip()))


@lru_cache(maxsize=64)
def _face(pixels: float, bold: bool) -> Face:
    return Face(max(round(pixels), 1), bold)


@lru_cache(maxsize=256)
def _plate(width: int, height: int, colour: Colour, radius: int) -> pygame.Surface:
    """A box with round corners."""
    plate, disc = pygame.Surface((width, height), pygame.SRCALPHA), _disc(radius, colour)
    plate.fill(colour)
    for right, low in ((0, 0), (1, 0), (0, 1), (1, 1)):
        corner = Rect(right * (width - radius), low * (height - radius), radius, radius)
        plate.fill(CLEAR, corner)
        plate.blit(disc, corner, (right * radius, low * radius, radius, radius))
    return plate


@lru_cache(maxsize=256)
def _disc(radius: int, colour: Colour) -> pygame.Surface:
    sketch = Sketch(2 * radius)
    sketch.disc(0.5, 0.5, 0.5, colour)
    return sketch.finish()
