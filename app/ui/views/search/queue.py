"""The strip of cards under a paused search."""

from pygame import FRect

from ....levels.level import Level
from ....levels.symmetry import Symmetry
from ...art.palette import mix
from ...model.search.queue import Card, Queue
from ..board.thumbnails import miniature
from ..canvas import LINE_SPACING, Canvas
from ..layout import centred, cut_bottom, cut_left, cut_top
from .chart import SMALL

HEIGHT = 132
_CARD, _GAP, _LINE, _TYPE = 88, 6, 13, 10.5


def room_in(rect: FRect) -> int:
    return int((rect.width + _GAP) // (_CARD + _GAP))


def draw_queue(canvas: Canvas, rect: FRect, level: Level, queue: Queue, view: Symmetry) -> None:
    rect = rect.copy()
    remark = cut_bottom(rect, SMALL * LINE_SPACING * (1 if rect.width > 400 else 2), 2)
    canvas.paragraph(remark, queue.remark, SMALL)
    for card in queue.cards:
        _draw_card(canvas, cut_left(rect, _CARD, _GAP), level, card, view)


def _draw_card(canvas: Canvas, rect: FRect, level: Level, card: Card, view: Symmetry) -> None:
    palette, inner = canvas.palette, rect.inflate(-10, -6)
    tint = palette.danger if card.tint == "cut" else palette.accent
    fill = mix(palette.panel, tint, 0.16 if card.tint else 0)
    canvas.box(rect, fill, 8, palette.accent if card.is_next else None)
    ink = palette.accent if card.is_next else palette.muted
    canvas.text(cut_top(inner, _LINE, 1), card.heading, _TYPE, ink, bold=True)
    for label, value in reversed(card.numbers):
        row = cut_bottom(inner, _LINE)
        canvas.text(cut_left(row, canvas.width(label, _TYPE)), label, _TYPE, palette.muted)
        canvas.text(row, value, _TYPE, align="right")
    inner.inflate_ip(0, -3)
    if card.state is None:
        bar = cut_bottom(inner, max(inner.height * card.share, 2))
        canvas.box(centred(bar, 18, bar.height), mix(palette.accent, palette.panel, 0.45), 1.5)
    else:
        size = canvas.pixels(inner).size
        canvas.picture(inner, miniature(level, card.state, palette, fill, size, view))
