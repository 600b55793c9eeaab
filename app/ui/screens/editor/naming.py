"""Giving a level its title and its author."""

from functools import partial

from pygame import FRect

from ...commands import Command
from ...model.editor.editor import LONGEST_NAME, Editor
from ...views import controls
from ...views.canvas import Canvas
from ...views.field import Field
from ...views.layout import cut_bottom, cut_right, cut_top
from ..base import Commands, Dialog, Stage


class Naming(Dialog):
    title, size = "Title and author", (460, 264)
    field: Field

    def __init__(self, stage: Stage, editor: Editor) -> None:
        super().__init__(stage)
        self._editor = editor
        self._title = self.field = Field(editor.draft.title, longest=LONGEST_NAME)
        self._author = Field(editor.draft.author, longest=LONGEST_NAME)

    def commands(self) -> Commands:
        other = self._author if self.field is self._title else self._title
        return super().commands() | {
            "other": Command("Other field", ("tab", "up", "down"), partial(self._focus, other)),
            "done": Command("Done", ("return",), self._done),
        }

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        for name, field in (("Title", self._title), ("Author", self._author)):
            controls.caption(canvas, cut_top(body, 18, 2), name)
            focus = None if field is self.field else partial(self._focus, field)
            field.draw(canvas, cut_top(body, 40, 10), f"{name} field", focus)
        done = cut_right(cut_bottom(body, 38), 124)
        controls.button(canvas, done, self.commands()["done"], "primary")

    def _focus(self, field: Field) -> None:
        self.field = field

    def _done(self) -> None:
        self.close()
        self._editor.name(self._title.text, self._author.text)
