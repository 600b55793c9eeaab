"""The live chart of a search."""

import math
from collections.abc import Sequence
from itertools import pairwise

import pygame
from pygame import FRect

from app.solver.options import SAMPLERS
from app.ui.art.palette import Colour, mix
from app.ui.model.search.search import Search
from app.ui.views.canvas import Canvas
from app.ui.views.layout import cut_bottom, cut_left, cut_right, cut_top

_SUPERSCRIPT = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SMALL = 11


def chart(canvas: Canvas, rect: FRect, search: Search) -> None:
    rect, solver = rect.copy(), search.options.solver
    heading = cut_top(rect, 15, 8)
    if solver in SAMPLERS:
        canvas.text(heading, "Restart lengths, the latest last", _SMALL, canvas.palette.muted)
        _bars(canvas, rect, list(search.runs))
        return
    points = [(math.log10(count), value / math.log(10)) for count, value in search.curve[:]]
    if solver == "levin":
        _key(canvas, heading, "cost d₀/π", canvas.palette.accent)
        _key(canvas, heading, "bound: cost = nodes", canvas.palette.muted)
    else:
        _key(canvas, heading, "cost" if solver == "phs" else "fringe", canvas.palette.accent)
    _curve(canvas, rect, points, bounded=solver == "levin")


def _key(canvas: Canvas, row: FRect, text: str, colour: Colour) -> None:
    canvas.box(cut_left(row, 9, 4).inflate(0, -12), colour, 1.5)
    canvas.text(cut_left(row, canvas.width(text, _SMALL), 10), text, _SMALL, canvas.palette.muted)


def _bars(canvas: Canvas, rect: FRect, lengths: list[int]) -> None:
    palette, labels = canvas.palette, cut_left(rect, 36, 6)
    lengths = lengths[-max(int(rect.width / 6), 1) :]
    longest, pitch = max(lengths, default=1), rect.width / max(len(lengths), 16)
    canvas.text(cut_top(labels, 10), f"{longest:,}", _SMALL, palette.muted, align="right")
    canvas.text(cut_bottom(labels, 10), "0", _SMALL, palette.muted, align="right")
    canvas.box(FRect(rect.x, rect.bottom, rect.width, 1), palette.line)
    for index, length in enumerate(lengths):
        height = max(rect.height * length / longest, 2)
        bar = FRect(rect.x + index * pitch, rect.bottom - height, pitch * 0.7, height)
        faint = 0 if index == len(lengths) - 1 else 0.45
        canvas.box(bar, mix(palette.accent, palette.panel, faint), 1.5)


def _curve(
    canvas: Canvas, rect: FRect, points: Sequence[tuple[float, float]], bounded: bool
) -> None:
    """Both axes are in powers of ten. LevinTS's cost never falls below the dashed diagonal."""
    palette, under = canvas.palette, cut_bottom(rect, 14, 2)
    labels = cut_left(rect, 28, 6)
    across = math.ceil(max([2, *(x for x, _ in points)]))
    up = math.ceil(max([across if bounded else 1, *(y for _, y in points)]))
    canvas.text(cut_top(labels, 10), _power(up), _SMALL, palette.muted, align="right")
    canvas.text(cut_bottom(labels, 10), "1", _SMALL, palette.muted, align="right")
    canvas.text(cut_right(under, 30), _power(across), _SMALL, palette.muted, align="right")
    cut_left(under, 64)
    canvas.text(under, "nodes expanded", _SMALL, palette.muted, align="centre")
    for decade in range(across + 1):
        line = FRect(rect.x + (rect.width - 1) * decade / across, rect.y, 1, rect.height)
        canvas.box(line, palette.raised if decade else palette.line)
    canvas.box(FRect(rect.x, rect.bottom, rect.width, 1), palette.line)
    area = canvas.pixels(rect)

    def pixel(x: float, y: float) -> tuple[float, float]:
        return area.x + area.width * x / across, area.bottom - area.height * max(y, 0) / up

    for dash in range(0, 32 if bounded else 0, 2):
        start, end = (pixel(across * at / 31, across * at / 31) for at in (dash, dash + 1))
        pygame.draw.aaline(canvas.surface, palette.muted, start, end, round(canvas.scale))
    pixels = [pixel(*point) for point in points[:1]]
    for point in points:  # Very short segments come out ragged.
        if point is points[-1] or math.dist(pixels[-1], pixel(*point)) >= 6 * canvas.scale:
            pixels.append(pixel(*point))
    for start, end in pairwise(pixels):
        pygame.draw.aaline(canvas.surface, palette.accent, start, end, round(2 * canvas.scale))
    if pixels:
        pygame.draw.aacircle(canvas.surface, palette.accent, pixels[-1], 3.5 * canvas.scale)


def _power(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPT)
