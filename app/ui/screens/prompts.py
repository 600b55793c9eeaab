"""Small dialogs: pick one of several things, or give a level's number."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from pygame import FRect

from ..commands import Command
from ..model.library.source import Source
from ..views import controls
from ..views.canvas import Canvas, Hotspot
from ..views.field import Field
from ..views.layout import cut_right, cut_top
from .base import Commands, Dialog, Stage


class Option(NamedTuple):
    label: str
    explanation: str
    run: Callable[[], object]


class Choice(Dialog):
    def __init__(
        self, stage: Stage, title: str, options: Sequence[Option], chosen: int = 0
    ) -> None:
        super().__init__(stage)
        self.title, self.size = title, (520, 76 + 56 * len(options))
        self._options, self._chosen = options, chosen

    def commands(self) -> Commands:
        return super().commands() | {
            "up": Command("Up", ("up",), partial(self._move, -1), repeats=True),
            "down": Command("Down", ("down",), partial(self._move, 1), repeats=True),
            "pick": Command("Choose", ("return",), partial(self._pick, self._chosen)),
        }

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        palette = canvas.palette
        for index, option in enumerate(self._options):
            row = cut_top(body, 52, 4)
            hot = canvas.listen(
                Hotspot(option.label, canvas.pixels(row), partial(self._pick, index))
            )
            if hot or index == self._chosen:
                canvas.box(
                    row, palette.raised, 10, palette.accent if index == self._chosen else None
                )
            inner = row.inflate(-24, -12)
            canvas.text(cut_top(inner, 21), option.label, 14, bold=True)
            canvas.text(inner, option.explanation, 12.5, palette.muted)

    def _move(self, by: int) -> None:
        self._chosen = (self._chosen + by) % len(self._options)

    def _pick(self, index: int) -> None:
        self.close()
        self._options[index].run()


class GoTo(Dialog):
    title, size = "Go to level", (360, 150)
    field: Field

    def __init__(self, stage: Stage, source: Source) -> None:
        super().__init__(stage)
        self._source, self.field = source, Field(digits=True)

    def commands(self) -> Commands:
        valid = 1 <= self._number <= len(self._source.collection)
        return super().commands() | {"go": Command("Go", ("return",), self._go, enabled=valid)}

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        row, go = cut_top(body, 40, 10), self.commands()["go"]
        controls.button(canvas, cut_right(row, 104, 8), go, "primary")
        self.field.draw(canvas, row)
        colour = canvas.palette.danger if self.field.text and not go.enabled else None
        canvas.paragraph(body, f"A number from 1 to {len(self._source.collection):,}.", 13, colour)

    @property
    def _number(self) -> int:
        return int(self.field.text) if self.field.text.isdecimal() else 0

    def _go(self) -> None:
        self.close()
        self.session.choose(self._source, self._source.collection.entry(self._number))
