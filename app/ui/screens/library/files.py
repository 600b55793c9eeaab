"""Choosing a file to open or save. pygame_gui's dialog is not used, as it can delete files."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pygame import FRect

from ....errors import PushwiseError
from ....paths import home, typed_path
from ....wording import counted
from ...commands import Command
from ...model.library.folder import LEVELS, FileKind, Item, list_folder, with_suffix
from ...model.library.source import is_named
from ...model.scroll import Scroll
from ...views import controls
from ...views.canvas import Canvas, Hotspot
from ...views.field import Field
from ...views.layout import cut_bottom, cut_left, cut_right, cut_top
from ..base import Commands, Dialog, Stage
from ..prompts import Choice, Option

_ROW = 30


class FileDialog(Dialog):
    size = (620, 520)
    field: Field

    def __init__(
        self,
        stage: Stage,
        title: str,
        chosen: Callable[[Path], object],
        save_as: str = "",
        kind: FileKind = LEVELS,
        verb: str = "Open",
        writes: bool = False,
    ) -> None:
        """With `save_as`, the name to suggest, it saves. `chosen` may raise PushwiseError.

        If it saves, or `chosen` `writes` to the file, a click only selects.
        """
        super().__init__(stage)
        self.title, self._chosen, self._save_as = title, chosen, save_as
        self._kind, self._verb, self._shows_all = kind, "Save" if save_as else verb, False
        self.field, self._writes = Field(save_as), writes or bool(save_as)
        files = (Path(spec) for spec in self.services.store.recent() if not is_named(spec))
        own = (file.parent for file in files if not file.is_relative_to(home().resolve()))
        self._visit(next(filter(os.path.isdir, own), Path.cwd()))

    def commands(self) -> Commands:
        typed = self.field.text.strip()
        verb = f"{self._verb} this folder" if self._takes_folders and not typed else self._verb
        ready = bool(typed or self._takes_folders)
        return super().commands() | {
            "accept": Command(verb, ("return",), self._accept, enabled=ready),
            "up": Command("Up", ("up",), partial(self._move, -1), repeats=True),
            "down": Command("Down", ("down",), partial(self._move, 1), repeats=True),
            "parent": Command("Parent folder", (), partial(self._visit, self._folder.parent), "up"),
            "home": Command("Home folder", (), partial(self._visit, Path.home()), "home"),
        }

    @property
    def _takes_folders(self) -> bool:
        return self._kind.folders and not self._save_as

    def advance(self, seconds: float) -> bool:
        moving = self._scroll.moving
        self._scroll.advance(seconds)
        return super().advance(seconds) or moving

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        commands, palette, top = self.commands(), canvas.palette, cut_top(body, 32, 10)
        for name in ("parent", "home"):
            controls.icon_button(canvas, cut_left(top, 36, 6), commands[name], "plain")
        canvas.text(top.inflate(-8, 0), str(self._folder), 13, palette.muted, keep_end=True)
        bottom = cut_bottom(body, 40, 4)
        prompt = "File name" if self._save_as else "Or type a name or a path"
        caption = cut_bottom(body, 22, 6)
        self._draw_others(canvas, caption)
        controls.caption(canvas, caption, prompt)
        accept = cut_right(bottom, 180 if self._takes_folders else 110, 8)
        controls.button(canvas, accept, commands["accept"], "primary")
        self.field.draw(canvas, bottom)
        canvas.box(body, palette.background, 11)
        listing = body.inflate(-20, -12).move(-4, 0)
        controls.scroller(canvas, listing, "files", self._scroll, len(self._items) * _ROW)
        if not self._items:
            canvas.paragraph(listing, self._remark, middle=True, align="centre")
        first = int(self._scroll.offset // _ROW)
        with canvas.clipped(listing):
            for index in range(first, min(first + int(listing.h // _ROW) + 2, len(self._items))):
                y = listing.y + index * _ROW - self._scroll.offset
                self._draw_item(canvas, FRect(listing.x, y, listing.width, _ROW), index)

    def _draw_others(self, canvas: Canvas, row: FRect) -> None:
        """Takes its place from the right of `row`."""
        if others := sum(not item.wanted for item in self._listed):
            text = f"{'Hide' if self._shows_all else 'Show'} {counted(others, 'other file')}"
            place = cut_right(row, canvas.width(text, 12) + 4)
            hot = canvas.listen(Hotspot("other files", canvas.pixels(place), self._toggle_others))
            canvas.text(place, text, 12, canvas.palette.accent if hot else canvas.palette.muted)

    def _draw_item(self, canvas: Canvas, row: FRect, index: int) -> None:
        item, palette = self._items[index], canvas.palette
        spot = Hotspot(f"file {item.name}", canvas.pixels(row), partial(self._click, index))
        if canvas.listen(spot) or index == self._cursor:
            canvas.box(row, palette.chosen, 7, palette.accent if index == self._cursor else None)
        icon, tint = ("folder", palette.accent) if item.is_folder else ("file", palette.muted)
        canvas.icon(cut_left(row, 36), icon, tint, 16)
        canvas.text(row, item.name, 13.5, None if item.wanted else palette.muted)

    def _visit(self, folder: Path) -> None:
        self._folder, self._remark = folder, "Reading…"
        self._show([])

        def listed(items: list[Item]) -> None:
            self._remark = f"No {self._kind.plural} here." if items else "This folder is empty."
            self._show(items)

        read, unreadable = (
            partial(list_folder, folder, self._kind),
            partial(setattr, self, "_remark"),
        )
        self.services.jobs.start("folder", read, listed, unreadable)

    def _show(self, items: list[Item]) -> None:
        self._listed, self._scroll, self._cursor = items, Scroll(), -1
        self._items = [item for item in items if item.wanted or self._shows_all]

    def _toggle_others(self) -> None:
        self._shows_all = not self._shows_all
        self._show(self._listed)

    def _move(self, by: int) -> None:
        if self._items:
            self._cursor = min(max(self._cursor + by, 0), len(self._items) - 1)
            self._scroll.reveal(self._cursor * _ROW, (self._cursor + 1) * _ROW)
            self.field.text = self._items[self._cursor].name

    def _click(self, index: int) -> None:
        item = self._items[index]
        if item.is_folder:
            if self._cursor >= 0:  # The field holds a name from the folder that is being left.
                self.field.text = self._save_as
            self._visit(self._folder / item.name)
        elif self._writes:
            self._cursor, self.field.text = index, item.name
        else:
            self._finish(self._folder / item.name)

    def _accept(self) -> None:
        # os.path, unlike pathlib, doesn't raise for an unknown user or an overlong name.
        typed = self.field.text
        if not any(item.name == typed for item in self._listed):
            typed = typed.strip().strip('"')  # Windows copies a path in quotes.
        path = Path(os.path.normpath(self._folder / typed_path(typed)))
        if typed and os.path.isdir(path):  # noqa: PTH112
            self.field.text = self._save_as
            self._visit(path)
            return
        if not (self._save_as or os.path.lexists(path)):
            self.services.complain(f"{path}: no such file or folder")
            return
        if self._save_as and not os.path.lexists(path):
            path = with_suffix(path, Path(self._save_as).suffix)
        if self._save_as and os.path.lexists(path):
            keep = Option("Keep it", "Choose another name.", self.open)
            overwrite = Option("Replace it", "What it holds is lost.", partial(self._finish, path))
            Choice(self.stage, f"{path.name} exists", [keep, overwrite]).open()
        else:
            self._finish(path)

    def _finish(self, path: Path) -> None:
        self.close()
        try:
            self._chosen(path)
        except PushwiseError as error:
            self.services.complain(str(error))
            self.open()
