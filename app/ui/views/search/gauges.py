"""The card under a search's board: its state, its counts and its chart."""

from pygame import FRect

from ...art.palette import Colour, Palette
from ...model.figures import from_log
from ...model.search.search import Search
from ...model.wording import compact, duration, score
from ..canvas import Canvas, Hotspot
from ..kept import Kept
from ..layout import centred, columns, cut_bottom, cut_left, cut_top
from .chart import chart

_WIDE = 400
"""From this width the chart goes beside the counts, not under them."""
_COUNTS, _CHART = 126, 126
_ENDINGS = {"unsolvable": "No solution", "cancelled": "Stopped", "error": "Failed"}


def cut_card(area: FRect, crowded: bool = False) -> FRect:
    """A narrow card in a `crowded` area goes without its chart."""
    if area.width >= _WIDE:
        height = 140 + min(max(area.height - 520, 0) / 3, 50)
    else:
        height = _COUNTS if crowded else _COUNTS + _CHART
    strip = cut_bottom(area, height, 8)
    return centred(strip, min(strip.width, 980), strip.height)


def gauges(
    canvas: Canvas, rect: FRect, search: Search, name: str, kept_chart: Kept, paused: bool = False
) -> None:
    canvas.box(rect, canvas.palette.panel, 13)
    inner = rect.inflate(-24, -18)
    counts = cut_left(inner, 190, 12) if rect.width >= _WIDE else cut_top(inner, _COUNTS - 18, 8)
    _counts(canvas, counts, search, name, paused)
    if inner.height >= _CHART - 10 and search.visible:
        chart(canvas, inner, search, kept_chart)


def status(palette: Palette, search: Search, paused: bool) -> tuple[str, Colour]:
    if (result := search.result) is None:
        waiting = "Preparing…" if search.progress.note else "Searching…"
        return ("Paused", palette.text) if paused and search.visible else (waiting, palette.muted)
    if result.solution is not None:
        return score(result.solution), palette.accent
    return _ENDINGS.get(result.status, "Gave up"), palette.danger


def _counts(canvas: Canvas, rect: FRect, search: Search, name: str, paused: bool) -> None:
    palette, heading = canvas.palette, cut_top(rect, 22, 4)
    width = min(canvas.width(name, 15, True), heading.width * 0.6)
    canvas.text(cut_left(heading, width, 8), name, 15, bold=True)
    state, colour = status(palette, search, paused)
    if canvas.width(state, 12.5) > heading.width:
        state = state.partition(", ")[0]
    canvas.text(heading, state, 12.5, colour)
    seconds, clock = search.seconds, "The search's own time: pauses and the pace don't count."
    readings = [
        ("Expansions", compact(search.expansions), ""),
        _second_reading(search),
        ("Search time", duration(seconds), clock),
        ("Per second", compact(search.expansions / seconds) if seconds else "–", clock),
    ]
    cells = [*columns(cut_top(rect, 38, 5), 2, 0), *columns(cut_top(rect, 38), 2, 0)]
    for cell, (label, value, tip) in zip(cells, readings, strict=True):
        if tip:
            canvas.listen(Hotspot(f"{label} at {cell.x}", canvas.pixels(cell), tip=tip))
        canvas.text(cut_top(cell, 16), label, 11, palette.muted)
        canvas.text(cell, value, 16, bold=True)


def _second_reading(search: Search) -> tuple[str, str, str]:
    result, focus = search.result, search.progress.focus
    if result and result.log_bound is not None:
        tip = "The solution's cost. LevinTS never needs more expansions than this to find it."
        return "Bound d₀/π", from_log(result.log_bound), tip
    if focus.sample:
        return "Run", compact(focus.sample), ""
    return "Fringe", compact(focus.fringe) if search.visible else "–", "Nodes that wait their turn."
