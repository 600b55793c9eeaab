"""The card under a search's board: its state, its counts and its chart."""

from pygame import FRect

from app.levels.level import DOWN, RIGHT
from app.ui.art import sprites
from app.ui.art.palette import Colour
from app.ui.model.search.parameters import solver_name
from app.ui.model.search.search import Search
from app.ui.model.wording import compact, duration, score
from app.ui.views.canvas import Canvas, Hotspot
from app.ui.views.layout import centred, columns, cut_bottom, cut_left, cut_top
from app.ui.views.search.chart import chart

_WIDE = 440
"""From this width the chart goes beside the counts, not under them."""


def cut_card(area: FRect) -> FRect:
    extra = min(max(area.height - 560, 0) / 3, 24)
    strip = cut_bottom(area, (146 if area.width >= _WIDE else 250) + extra, 12)
    return centred(strip, min(strip.width, 760), strip.height)


def gauges(canvas: Canvas, rect: FRect, search: Search) -> None:
    palette, result, focus = canvas.palette, search.result, search.progress.focus
    canvas.box(rect, palette.panel, 13)
    inner = rect.inflate(-24, -20)
    heading, name = cut_top(inner, 22, 6), solver_name((result or search.options).solver)
    canvas.text(cut_left(heading, canvas.width(name, 15, True), 10), name, 15, bold=True)
    status, colour = _status(canvas, search)
    if canvas.width(status, 12.5) > heading.width:
        canvas.listen(Hotspot(f"status at {rect.x}", canvas.pixels(heading), tip=status))
    canvas.text(heading, status, 12.5, colour, align="right")
    grid = cut_left(inner, 216, 12) if rect.width >= _WIDE else cut_top(inner, 88, 8)
    seconds = search.seconds
    readings = [
        ("Expansions", compact(search.expansions)),
        ("Run", compact(focus.sample)) if focus.sample else ("Fringe", compact(focus.fringe)),
        ("Depth", compact(focus.depth)),
        ("Nodes/s", compact(search.expansions / seconds) if seconds else "0"),
        ("Elapsed", duration(seconds)),
    ]
    cells = []
    for row in (cut_top(grid, 40, 8), cut_top(grid, 40)):
        cells += [cut_left(row, row.width * 0.38), *columns(row, 2, 0)]
    for cell, (label, value) in zip(cells, readings, strict=False):
        canvas.text(cut_top(cell, 16), label, 11, palette.muted)
        canvas.text(cell, value, 16, bold=True)
    chart(canvas, inner, search)


def search_key(canvas: Canvas, rect: FRect) -> None:
    """What the marks on a search's board mean."""
    palette, size = canvas.palette, round(24 * canvas.scale)
    for picture, text in (
        (sprites.faded(sprites.hero(palette, size, DOWN)), "The node being expanded"),
        (sprites.glow(size, palette.heat, 0.875), "Where it has searched most"),
        (sprites.arrow(size, RIGHT, palette.text, palette.panel), "The policy's odds for a step"),
    ):
        row = cut_top(rect, 30)
        canvas.picture(cut_left(row, 24, 10), picture)
        canvas.text(row, text, 12.5, palette.muted)


def _status(canvas: Canvas, search: Search) -> tuple[str, Colour]:
    palette, result = canvas.palette, search.result
    if result is None:
        return "Preparing…" if search.progress.note else "Searching…", palette.muted
    if result.solution is not None:
        return score(result.solution), palette.accent
    detail = result.detail or result.status
    return detail[0].upper() + detail[1:], palette.danger
