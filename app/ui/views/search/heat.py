"""The heat map: where a search has spent its expansions, and the scale to read it by."""

import math
from collections.abc import Mapping
from functools import lru_cache

import pygame
from pygame import FRect

from ....levels.level import Square
from ...art.palette import Colour, Palette, mix
from ...model.wording import compact
from ..board.painter import Painter
from ..canvas import Canvas, Hotspot
from ..layout import centred, columns, cut_left, cut_right
from .chart import SMALL

_SHADES = 8


def paint_heat(painter: Painter, heat: Mapping[Square, int]) -> None:
    """A square that the search has reached at all has at least the first shade."""
    hottest = _hottest(heat)
    shades: dict[int, list[Square]] = {}
    for square, count in heat.items():
        shades.setdefault(math.ceil(count * _SHADES / hottest), []).append(square)
    for shade, squares in shades.items():
        painter.stamp(_tint(painter.tile, _colour(painter.palette, shade)), squares)
    painter.paint_goals()


def heat_scale(canvas: Canvas, rect: FRect, heat: Mapping[Square, int], steps: bool) -> None:
    palette, hottest = canvas.palette, compact(_hottest(heat))
    label, meaning = (
        ("Player here", "with the player on a square")
        if steps
        else ("Box to here", "just after a box was moved to a square")
    )
    widths = canvas.width(f"{label}:  1", SMALL), canvas.width(f"{hottest} times", SMALL)
    row = centred(rect, min(rect.width, 150 + sum(widths)), rect.height)
    tip = f"How many of the expanded nodes were {meaning}. The scale is linear."
    canvas.listen(Hotspot(f"heat at {rect.x}", canvas.pixels(row), tip=tip))
    canvas.text(cut_left(row, widths[0], 5), f"{label}:  1", SMALL, palette.muted)
    canvas.text(cut_right(row, widths[1], 5), f"{hottest} times", SMALL, palette.muted)
    for shade, swatch in enumerate(columns(centred(row, row.width, 9), _SHADES, 1), 1):
        canvas.box(swatch, _colour(palette, shade))


def _hottest(heat: Mapping[Square, int]) -> int:
    """The top of the scale. A square that was reached once is faint, even early in a search."""
    return max([_SHADES, *heat.values()])


@lru_cache(maxsize=4 * _SHADES)
def _colour(palette: Palette, shade: int) -> Colour:
    """From the floor's own colour, so that a faint shade is faint on any skin."""
    floor = palette.floor
    if palette.skin:
        floor = pygame.transform.average_color(palette.skin.floor(8))[:3]
    return mix(floor, palette.heat, (shade + 0.5) / (_SHADES + 0.5))


@lru_cache(maxsize=4 * _SHADES)
def _tint(size: int, colour: Colour) -> pygame.Surface:
    """A rim of floor stays, so that neighbours of one shade are still separate squares."""
    tint = pygame.Surface((size, size))
    tint.set_colorkey((0, 0, 0))
    rim = -2 * (size >= 12)
    pygame.draw.rect(tint, colour, tint.get_rect().inflate(rim, rim), border_radius=size // 12)
    return tint
