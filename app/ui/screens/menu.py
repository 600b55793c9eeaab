"""A pop-up list of the commands that are too rare for a button of their own."""

from collections.abc import Sequence
from functools import partial

from pygame import FRect

from ..art.palette import mix
from ..commands import Command
from ..views import controls
from ..views.canvas import Canvas, Hotspot
from ..views.layout import centred, cut_left, cut_right, cut_top
from .base import Commands, Dialog, Stage

Groups = Sequence[Sequence[Command]]
"""A line is drawn between one group and the next."""

_ROW, _RULE, _PADDING = 30, 9, 6


def menu_button(stage: Stage, canvas: Canvas, rect: FRect, label: str, groups: Groups) -> None:
    """A rectangle too narrow for the label gets the icon alone."""
    command = Command(label, (), lambda: Menu(stage, label, rect, groups).open(), "more")
    if rect.width < controls.button_width(canvas, command):
        controls.icon_button(canvas, rect, command, "plain")
    else:
        controls.button(canvas, rect, command)


class Menu(Dialog):
    def __init__(self, stage: Stage, title: str, anchor: FRect, groups: Groups) -> None:
        super().__init__(stage)
        self.title, self._anchor = title, anchor
        self._groups = [group for group in groups if group]
        self._items = [command for group in self._groups for command in group]
        self._chosen: Command | None = None

    def commands(self) -> Commands:
        own = super().commands() | {
            "up": Command("Up", ("up",), partial(self._move, -1), repeats=True),
            "down": Command("Down", ("down",), partial(self._move, 1), repeats=True),
        }
        if self._chosen:
            own["pick"] = Command("Choose", ("return",), partial(self._pick, self._chosen))
        return own | {c.label: c._replace(run=partial(self._pick, c)) for c in self._items}

    def draw(self, canvas: Canvas) -> None:
        widest = max(controls.button_width(canvas, c._replace(icon="more")) for c in self._items)
        height = len(self._items) * _ROW + (len(self._groups) - 1) * _RULE + 2 * _PADDING
        card = FRect(0, 0, max(widest + 2 * _PADDING + 12, self._anchor.width), height)
        if self._anchor.centery < canvas.bounds.centery:
            card.topright = (self._anchor.right, self._anchor.bottom + 6)
        else:
            card.bottomright = (self._anchor.right, self._anchor.top - 6)
        card.clamp_ip(canvas.bounds.inflate(-12, -12))
        self.take_pointer(canvas, card)
        canvas.box(card, canvas.palette.background, 12, canvas.palette.line)
        self.draw_body(canvas, card.inflate(-2 * _PADDING, -2 * _PADDING))

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        for index, group in enumerate(self._groups):
            if index:
                canvas.box(centred(cut_top(body, _RULE), body.width - 16, 1), canvas.palette.line)
            for command in group:
                self._draw_item(canvas, cut_top(body, _ROW), command)

    def _draw_item(self, canvas: Canvas, row: FRect, command: Command) -> None:
        palette, click = canvas.palette, partial(self._pick, command) if command.enabled else None
        hot = canvas.listen(Hotspot(command.label, canvas.pixels(row), click))
        if command.enabled and (hot or command is self._chosen):
            canvas.box(row, palette.chosen, 7, palette.accent if command is self._chosen else None)
        ink = palette.text if command.enabled else mix(palette.muted, palette.background, 0.4)
        inner = row.inflate(-16, 0)
        place = cut_left(inner, 17, 9)
        if command.icon:
            canvas.icon(place, command.icon, ink, 16)
        if command.key:
            cap = cut_right(inner, controls.key_width(canvas, command.key))
            controls.key_cap(canvas, cap, command.key, ink=ink)
        canvas.text(inner, command.label, 13.5, ink)

    def _move(self, by: int) -> None:
        usable = [command for command in self._items if command.enabled]
        if self._chosen:
            self._chosen = usable[(usable.index(self._chosen) + by) % len(usable)]
        elif usable:
            self._chosen = usable[0 if by > 0 else -1]

    def _pick(self, command: Command) -> None:
        self.close()
        command.run()
