"""The nodes that are next in a paused search, and the cuts of its latest step."""

import math
from collections.abc import Sequence

from pygame import FRect

from ....levels.level import Level
from ....levels.symmetry import Symmetry
from ....solver.search.branch import Cut, Fringe, Waiting
from ...art.palette import mix
from ...model.figures import from_log
from ..board.thumbnails import miniature
from ..canvas import LINE_SPACING, Canvas
from ..layout import cut_bottom, cut_left, cut_top
from .chart import SMALL

HEIGHT = 132
_CARD, _GAP, _LINE = 88, 6, 13
_LEGEND = "The fringe, cheapest first. The latest step's children are tinted."


def draw_fringe(
    canvas: Canvas, rect: FRect, level: Level, fringe: Fringe, is_levin: bool, view: Symmetry
) -> None:
    rect, palette = rect.copy(), canvas.palette
    remark = cut_bottom(rect, SMALL * LINE_SPACING * (1 if rect.width > 420 else 2), 2)
    canvas.paragraph(remark, _of_cuts(fringe.cuts) or _LEGEND, SMALL)
    for place, node in enumerate(fringe.first[: int((rect.width + _GAP) // (_CARD + _GAP))]):
        card = cut_left(rect, _CARD, _GAP)
        fill = mix(palette.panel, palette.accent, 0.16 * node.is_new)
        canvas.box(card, fill, 8, None if place else palette.accent)
        inner = card.inflate(-10, -6)
        ink = palette.muted if place else palette.accent
        canvas.text(cut_top(inner, _LINE, 1), _heading(place, node), 10.5, ink, bold=True)
        for label, value in reversed(_numbers(node, is_levin)):
            row = cut_bottom(inner, _LINE)
            canvas.text(cut_left(row, canvas.width(label, 10.5)), label, 10.5, palette.muted)
            canvas.text(row, value, 10.5, align="right")
        size = canvas.pixels(inner.inflate(0, -3)).size
        canvas.picture(inner, miniature(level, node.state, palette, fill, size, view))


def _heading(place: int, node: Waiting) -> str:
    kind = " · its child" if node.is_parent else " · new" * node.is_new
    return ("Next" if place == 0 else f"{place + 1}") + kind


def _numbers(node: Waiting, is_levin: bool) -> list[tuple[str, str]]:
    is_own_cost = is_levin and not node.is_parent
    log_cost = math.log(node.d0) - node.log_prob if is_own_cost else node.log_cost
    label = "d₀/π" if is_own_cost else "cost ≥"
    return [("d₀", str(node.d0)), ("π", from_log(node.log_prob)), (label, from_log(log_cost))]


def _of_cuts(cuts: Sequence[Cut]) -> str:
    if not cuts:
        return ""
    cut, more = cuts[0], f" And {len(cuts) - 1} more." * (len(cuts) > 1)
    return (
        f"Cut d₀ {cut.d0}, π {from_log(cut.log_prob)}: expansion {cut.by_expansion:,} had its "
        f"state at d₀ {cut.by_d0}, π {from_log(cut.by_log_prob)}.{more}"
    )
