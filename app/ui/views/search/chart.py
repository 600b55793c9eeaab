"""The live chart of a search."""

import math
from collections.abc import Sequence
from itertools import pairwise

import pygame
from pygame import FRect

from ....solver.options import SAMPLERS
from ...art.palette import Colour, mix
from ...model.figures import power, tick_step
from ...model.search.actions import action_nouns
from ...model.search.search import Search
from ..canvas import Canvas
from ..kept import Kept
from ..layout import cut_bottom, cut_left, cut_right, cut_top

SMALL = 11
"""The size of type on charts."""


def chart(canvas: Canvas, rect: FRect, search: Search, kept: Kept) -> None:
    options, with_labels = search.options, rect.inflate(16, 8)
    if options.solver in SAMPLERS:
        focus = search.progress.focus
        runs = list(search.runs), focus.sample or 0, focus.depth
        kept.draw(canvas, with_labels, _run_chart, rect, action_nouns(options), *runs)
    else:
        curve = search.curve[:]
        kept.draw(canvas, with_labels, _curve_chart, rect, options.solver, curve, search.log_bound)


def _run_chart(
    canvas: Canvas, rect: FRect, nouns: str, lengths: list[int], latest: int, depth: int
) -> None:
    rect, title = rect.copy(), f"{nouns.capitalize()} allowed in each run"
    if lengths:
        title = f"Run {latest:,}: {depth:,} of {lengths[-1]:,} {nouns}"
    canvas.text(cut_top(rect, 15, 9), title, SMALL, canvas.palette.muted)
    _bars(canvas, rect, lengths, latest)


def _curve_chart(
    canvas: Canvas,
    rect: FRect,
    solver: str,
    curve: list[tuple[int, float]],
    log_bound: float | None,
) -> None:
    rect, palette = rect.copy(), canvas.palette
    heading = cut_top(rect, 15, 9)
    points = [(math.log10(count), value / math.log(10)) for count, value in curve]
    name = {"levin": "cost d₀/π", "phs": "highest cost"}.get(solver, "fringe")
    key(canvas, heading, name, palette.accent)
    if solver == "levin":
        key(canvas, heading, "expansions", palette.muted)
    if log_bound is not None:
        key(canvas, heading, "bound", palette.danger)
    _curve(canvas, rect, points, solver == "levin", log_bound and log_bound / math.log(10))


def key(canvas: Canvas, row: FRect, text: str, colour: Colour) -> None:
    """Takes its place from the left of `row`."""
    canvas.box(cut_left(row, 9, 4).inflate(0, 3 - row.height), colour, 1.5)
    canvas.text(cut_left(row, canvas.width(text, SMALL), 10), text, SMALL, canvas.palette.muted)


def tick_under(canvas: Canvas, plot: FRect, x: float, label: str) -> None:
    """A grid line, with its label under the plot."""
    canvas.box(FRect(x, plot.y, 1, plot.height + 3), canvas.palette.raised)
    place = FRect(x - 24, plot.bottom + 3, 48, 14)
    canvas.text(place, label, SMALL, canvas.palette.muted, align="centre")


def _tick_beside(canvas: Canvas, plot: FRect, y: float, label: str) -> None:
    canvas.box(FRect(plot.x - 3, y, plot.width + 3, 1), canvas.palette.raised)
    canvas.text(
        FRect(plot.x - 48, y - 7, 42, 14), label, SMALL, canvas.palette.muted, align="right"
    )


def _bars(canvas: Canvas, rect: FRect, lengths: list[int], latest: int) -> None:
    palette, under = canvas.palette, cut_bottom(rect, 14, 3)
    cut_left(rect, canvas.width(f"{max(lengths, default=1):,}", SMALL), 8)
    lengths = lengths[-max(int(rect.width / 6), 1) :]
    longest, pitch = max(lengths, default=1), rect.width / max(len(lengths), 16)
    for length in {0, longest // 2, longest}:
        _tick_beside(canvas, rect, rect.bottom - rect.height * length / longest, f"{length:,}")
    if len(lengths) > 1:
        runs = f"runs {latest - len(lengths) + 1:,} to {latest:,}"
        canvas.text(under, runs, SMALL, palette.muted, align="centre")
    faint = mix(palette.accent, palette.panel, 0.45)
    for index, length in enumerate(lengths):
        height = max(rect.height * length / longest, 2)
        bar = FRect(rect.x + index * pitch, rect.bottom - height, pitch * 0.7, height)
        canvas.box(bar, palette.accent if index == len(lengths) - 1 else faint, 1.5)


def _curve(
    canvas: Canvas,
    rect: FRect,
    points: Sequence[tuple[float, float]],
    bounded: bool,
    bound: float | None,
) -> None:
    """Both axes are in powers of ten. LevinTS's cost never falls below the dashed diagonal."""
    palette, title = canvas.palette, cut_bottom(rect, 14, 17)
    across = math.ceil(max([2, *(x for x, _ in points)]))
    up = math.ceil(max([across if bounded else 1, bound or 0, *(y for _, y in points)]))
    rise = tick_step(up, rect.height / 17)
    up = math.ceil(up / rise) * rise
    cut_left(rect, canvas.width(power(up), SMALL), 8)
    cut_right(rect, 8)
    canvas.text(title, "expansions; both axes logarithmic", SMALL, palette.muted, align="centre")
    for decade in range(0, across + 1, tick_step(across, rect.width / 28)):
        tick_under(canvas, rect, rect.x + rect.width * decade / across, power(decade))
    for decade in range(0, up + 1, rise):
        _tick_beside(canvas, rect, rect.bottom - rect.height * decade / up, power(decade))
    area = canvas.pixels(rect)

    def pixel(x: float, y: float) -> tuple[float, float]:
        return area.x + area.width * x / across, area.bottom - area.height * max(y, 0) / up

    parts = int(rect.width / 7) | 1
    for dash in range(0, parts if bounded else 0, 2):
        start, end = (pixel(across * at / parts, across * at / parts) for at in (dash, dash + 1))
        pygame.draw.aaline(canvas.surface, palette.muted, start, end, round(canvas.scale))
    if bound is not None:
        pygame.draw.aaline(canvas.surface, palette.danger, pixel(0, bound), pixel(across, bound))
    pixels = [pixel(*point) for point in points[:1]]
    for point in points:  # Very short segments come out ragged.
        if point is points[-1] or math.dist(pixels[-1], pixel(*point)) >= 6 * canvas.scale:
            pixels.append(pixel(*point))
    for start, end in pairwise(pixels):
        pygame.draw.aaline(canvas.surface, palette.accent, start, end, round(2 * canvas.scale))
    if pixels:
        pygame.draw.aacircle(canvas.surface, palette.accent, pixels[-1], 3.5 * canvas.scale)
