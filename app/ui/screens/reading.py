"""A dialog that is only read: a few facts, and a text that scrolls."""

import math
from functools import partial

from pygame import FRect

from ..art.typeset.bidi import is_right_to_left
from ..commands import Command
from ..model.scroll import Scroll
from ..views import controls
from ..views.canvas import LINE_SPACING, Align, Canvas
from ..views.layout import cut_left, cut_top
from .base import Commands, Dialog, Stage

_WIDTH, _FACT, _TYPE = 600, 24, 13
_LINE = _TYPE * LINE_SPACING
_MOST_SHOWN = 14
_LONGEST_TEXT, _PIECE = 20_000, 250
"""Characters."""


class Reading(Dialog):
    def __init__(
        self, stage: Stage, title: str, text: str, facts: dict[str, str] | None = None
    ) -> None:
        super().__init__(stage)
        self.title, self._text = title, text
        self._facts = {name: fact for name, fact in (facts or {}).items() if fact}
        self._scroll, self._scale = Scroll(), 0.0
        self._lines: list[tuple[str, Align]] = []

    def commands(self) -> Commands:
        steps = {"up": -2, "down": 2, "page up": 1 - _MOST_SHOWN, "page down": _MOST_SHOWN - 1}
        return super().commands() | {
            key: Command(
                key.capitalize(), (key,), partial(self._scroll.by, by * _LINE), repeats=True
            )
            for key, by in steps.items()
        }

    def advance(self, seconds: float) -> bool:
        moving = self._scroll.moving
        self._scroll.advance(seconds)
        return moving

    def draw(self, canvas: Canvas) -> None:
        if self._scale != canvas.scale:
            self._scale, self._lines = canvas.scale, self._wrapped(canvas)
        page = min(len(self._lines), _MOST_SHOWN) * _LINE + 34 if self._lines else 0
        self.size = (_WIDTH, 82 + len(self._facts) * _FACT + page)
        super().draw(canvas)

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        for name, text in self._facts.items():
            row = cut_top(body, _FACT)
            canvas.text(cut_left(row, 88), name, _TYPE, canvas.palette.muted)
            canvas.text(row, text, _TYPE, keep_end=name == "File")
        if not self._lines:
            return
        cut_top(body, 10)
        canvas.box(body, canvas.palette.background, 11)
        page = body.inflate(-32, -24)
        controls.scroller(canvas, page, "comment", self._scroll, len(self._lines) * _LINE)
        first = math.floor(self._scroll.offset / _LINE)
        with canvas.clipped(page):
            for at, (line, align) in enumerate(self._lines[first : first + _MOST_SHOWN + 2], first):
                row = FRect(page.x, page.y + at * _LINE - self._scroll.offset, page.width, _LINE)
                canvas.text(row, line, _TYPE, align=align)

    def _wrapped(self, canvas: Canvas) -> list[tuple[str, Align]]:
        """A long paragraph is wrapped a piece at a time, as lettering takes only so much."""
        lines: list[tuple[str, Align]] = []
        text = self._text[:_LONGEST_TEXT] + "…" * (len(self._text) > _LONGEST_TEXT)
        for paragraph in text.splitlines():
            align: Align = "right" if is_right_to_left(paragraph) else "left"
            held = ""
            for start in range(0, len(paragraph), _PIECE):
                piece = held + paragraph[start : start + _PIECE]
                *whole, held = canvas.lines(piece, _TYPE, _WIDTH - 76, _PIECE)
                lines += [(line, align) for line in whole]
            lines.append((held, align))
        return lines
