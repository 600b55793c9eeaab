"""Drawing a level, testing it and saving it."""

import re
from functools import partial

import pygame
from pygame import FRect

from ....design.rating import Rating, rate
from ....errors import LevelError
from ....levels.collection import Entry
from ....levels.formats.reader import read_text
from ....levels.level import DOWN, Level
from ....levels.symmetry import UNTURNED
from ....progress.records import EditorDraft
from ....wording import counted
from ...art import sprites, tiles
from ...commands import Command
from ...model.camera import Camera
from ...model.editor import saving
from ...model.editor.editor import TOOLS, Editor, empty_room
from ...model.library.folder import LEVELS
from ...model.wording import score
from ...views import bars, controls
from ...views.board.painter import ground_of_rows
from ...views.board.viewport import Viewport, zoom_commands
from ...views.canvas import Canvas, Hotspot, Pixel
from ...views.layout import columns, cut_bottom, cut_right, cut_top
from ..base import Commands, Screen, Stage
from ..library.files import FileDialog
from ..menu import menu_button
from .naming import Naming

_TOOL_KEYS = dict(zip(TOOLS, "wfbxp", strict=True))


class EditorScreen(Screen):
    name = "Editing"
    mouse_help = (
        ("Drag", "Paint"),
        ("Right drag", "Erase"),
        ("Middle drag", "Pan"),
        ("Wheel", "Zoom"),
    )

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        kept = self.services.store.load(EditorDraft)
        rows = kept.board.split("\n") if kept.board else empty_room()
        self.editor = Editor(rows, kept.title, kept.author)
        self.camera, self._viewport = Camera(1, 1), Viewport()
        self._stroke: tuple[tuple[int, int], str] = ((0, 0), "wall")
        self._seen = self.editor.draft
        self._review()

    def commands(self) -> Commands:
        self._catch_up()
        editor, valid = self.editor, self._level is not None
        tools = {
            tool: Command(tool.capitalize(), (key,), partial(setattr, editor, "tool", tool))
            for tool, key in _TOOL_KEYS.items()
        }
        return {
            **tools,
            "undo": Command("Undo", ("z", "ctrl+z"), editor.undo, "undo", editor.can_undo, True),
            "redo": Command("Redo", ("y", "ctrl+y"), editor.redo, "redo", editor.can_redo, True),
            "new": Command("Empty room", ("ctrl+n",), editor.clear, "file"),
            "current": Command(
                "Edit the level in play", (), partial(editor.load, self.session.entry), "edit"
            ),
            "rotate": Command(
                "Rotate", ("ctrl+r",), partial(editor.transform, UNTURNED.turned()), "rotate"
            ),
            "mirror": Command(
                "Mirror", ("ctrl+f",), partial(editor.transform, UNTURNED.mirrored()), "mirror"
            ),
            "name": Command(
                "Title and author…", ("ctrl+t",), lambda: Naming(self.stage, editor).open(), "edit"
            ),
            "test": Command("Test with the solver", ("space",), self._test, "search", valid),
            "play": Command(
                "Play it",
                ("return",),
                lambda: saving.play(self.session, editor.entry()),
                "play",
                valid,
            ),
            "save": Command("Save…", ("ctrl+s",), self._save, "download", valid),
            "add": Command("Add to…", ("ctrl+shift+s",), self._add, "plus", valid),
            "copy": Command(
                "Copy level",
                ("ctrl+c",),
                lambda: self.stage.copy(saving.as_text(editor.entry()), "the level"),
                "paste",
            ),
            "back": Command("Back to the game", ("escape",), partial(self.session.go, "play")),
            **zoom_commands(self.camera),
        }

    def advance(self, seconds: float) -> bool:
        return self._catch_up()

    def load(self, text: str) -> None:
        """Take the first board in the text, even one that needs mending."""

        def show(entry: Entry) -> None:
            if entry.rows:
                self.editor.load(entry)
            else:
                self.services.complain(entry.error or "")

        self.services.jobs.start("paste", lambda _: read_text(text, "Clipboard")[0], show)

    def draw(self, canvas: Canvas, area: FRect, panel: FRect) -> None:
        commands, editor = self.commands(), self.editor
        boxes, goals = (sum(map("".join(editor.rows).count, symbols)) for symbols in ("$*", ".*+"))
        pieces = f"{counted(boxes, 'box')}, {counted(goals, 'goal')}"
        facts = (f"{editor.width} × {editor.height}", pieces, editor.draft.author)
        title, about = editor.draft.title or "Untitled level", "  ·  ".join(filter(None, facts))
        bars.header(canvas, area, title, about, commands["undo"], commands["redo"])
        self._draw_status(canvas, cut_bottom(area, bars.BAR_HEIGHT, 10))
        ground = ground_of_rows(editor.rows)
        painter = self._viewport.show(
            canvas,
            area,
            ground,
            self.camera,
            self._press,
            self._paint,
            lambda _: editor.end_stroke(),
        )
        painter.paint_rows(editor.rows)
        square = self.camera.square_at(*self._viewport.local(canvas.pointer))
        if square is not None and canvas.hot == "board":
            painter.stamp(sprites.frame(painter.tile, canvas.palette.text), [square])
        self._draw_panel(canvas, panel, commands)

    def _draw_status(self, canvas: Canvas, bar: FRect) -> None:
        palette, result = canvas.palette, self._result
        icon, tint = "info", palette.accent
        if self._level is None:
            tint, title, detail = palette.muted, "Not playable yet", self._problem
        elif self.services.jobs.busy("test"):
            title, detail = "Testing…", "A hard level may take half a minute."
        elif result is None:
            title, detail = "A valid level", "Test it to learn whether it can be won."
        elif result.solution is not None:
            icon, title = "tick", "It can be won"
            fewest = ", the fewest moves" * result.optimal
            detail = f"{score(result.solution)}{fewest}. Difficulty {result.difficulty:.0f} of 100."
        elif result.status == "unsolvable":
            icon, tint, title, detail = (
                "warning",
                palette.danger,
                "It can't be won",
                f"Proved: {result.reason}.",
            )
        else:
            title, detail = "No answer", f"The search {result.reason}."
        bars.banner(canvas, bar, icon, tint, title, detail)

    def _draw_panel(self, canvas: Canvas, panel: FRect, commands: Commands) -> None:
        editor = self.editor
        for place, tool in zip(columns(cut_top(panel, 66, 8), len(TOOLS), 4), TOOLS, strict=True):
            self._draw_tool(canvas, place, tool, commands[tool])
        canvas.paragraph(cut_top(panel, 20, 12), "Drag to paint. The right button erases.", 12.5)
        wider = lambda by: editor.resize(editor.width + by, editor.height)  # noqa: E731
        taller = lambda by: editor.resize(editor.width, editor.height + by)  # noqa: E731
        controls.stepper(canvas, cut_top(panel, 28, 6), "Width", str(editor.width), wider)
        controls.stepper(canvas, cut_top(panel, 28, 14), "Height", str(editor.height), taller)
        turns = commands["rotate"], commands["mirror"]
        controls.buttons(canvas, cut_top(panel, 34, 8), *turns, keyed=False)
        row = cut_top(panel, 34)
        rare = [[commands["new"], commands["current"]], [commands["copy"]]]
        menu_button(self.stage, canvas, cut_right(row, 40, 8), "More", rare)
        controls.button(canvas, row, commands["name"], keyed=False)
        controls.button(canvas, cut_bottom(panel, 40, 8), commands["play"], "primary")
        keeping = commands["save"], commands["add"]
        controls.buttons(canvas, cut_bottom(panel, 40, 8), *keeping, keyed=False)
        controls.button(canvas, cut_bottom(panel, 40), commands["test"])

    def _draw_tool(self, canvas: Canvas, place: FRect, tool: str, command: Command) -> None:
        palette, size, chosen = canvas.palette, round(32 * canvas.scale), tool == self.editor.tool
        tip = f"{command.label}  ({command.key})"
        hot = canvas.listen(Hotspot(command.label, canvas.pixels(place), command.run, tip=tip))
        fill = palette.raised if hot or chosen else palette.background
        canvas.box(place, fill, 9, palette.accent if chosen else None)
        picture = {
            "wall": tiles.wall(palette, size, frozenset()),
            "floor": sprites.frame(size, palette.line),
            "box": sprites.crate(palette, size, False),
            "goal": tiles.goal(palette, size),
            "player": sprites.hero(palette, size, DOWN),
        }[tool]
        canvas.picture(cut_top(place, 44).move(0, 2), picture)
        ink = palette.text if chosen else palette.muted
        canvas.text(place.move(0, -2), command.label, 11.5, ink, chosen, "centre")

    def _catch_up(self) -> bool:
        """After any change: keep the draft, and check it again."""
        if self._seen is self.editor.draft:
            return False
        before, self._seen = self._seen, self.editor.draft
        rows, title, author = self._seen
        self.services.store.save(EditorDraft("\n".join(rows), title, author))
        if rows != before.rows:
            self._review()
        return True

    def _review(self) -> None:
        self.services.jobs.cancel("test")
        self._result: Rating | None = None
        self._level: Level | None = None
        if self.camera.board != (self.editor.width, self.editor.height):
            self.camera = Camera(self.editor.width, self.editor.height)
        try:
            self._level = self.editor.level()
        except LevelError as error:
            self._problem = f"{str(error)[0].upper()}{str(error)[1:]}."

    def _press(self, at: Pixel, button: int) -> bool:
        if button == pygame.BUTTON_MIDDLE:
            return False
        self.editor.end_stroke()
        tool = self.editor.tool if button == pygame.BUTTON_LEFT else "floor"
        self._stroke = (self.camera.cell_at(*at), tool)
        self._paint(at)
        return True

    def _paint(self, at: Pixel) -> None:
        (start, tool), end = self._stroke, self.camera.cell_at(*at)
        self.editor.paint(start, end, tool)
        self._stroke = (end, tool)

    def _test(self) -> None:
        if level := self._level:
            keep = partial(setattr, self, "_result")
            self.services.jobs.start("test", lambda cancel: rate(level, cancel=cancel), keep)

    def _save(self) -> None:
        entry = self.editor.entry()
        stem = re.sub(r"[^\w -]", "", entry.title)[:60].strip() or "level"
        write = partial(saving.save, self.session, entry)
        FileDialog(self.stage, "Save the level", write, f"{stem}.xsb").open()

    def _add(self) -> None:
        add = partial(saving.add_to, self.session, self.editor.entry())
        kind = LEVELS._replace(folders=False)
        title = "Add the level to a collection"
        FileDialog(self.stage, title, add, kind=kind, verb="Add", writes=True).open()
