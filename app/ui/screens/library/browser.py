"""A collection's levels, as a grid of pictures or as a table."""

import math
from collections.abc import Callable
from functools import partial

from pygame import FRect

from ....errors import PushwiseError
from ....levels.collection import Entry
from ....levels.library.catalog import BUNDLED, shortfall
from ....levels.library.pasted import pastes, remove_paste
from ....levels.library.sets import SETS
from ....wording import counted
from ...art.palette import mix
from ...commands import Command
from ...model.library.source import Source
from ...model.scroll import Scroll
from ...model.wording import brief
from ...views import bars, controls
from ...views.board.thumbnails import Thumbnail, Thumbnails
from ...views.canvas import Canvas, Hotspot
from ...views.field import Field
from ...views.layout import centred, cut_bottom, cut_left, cut_right, cut_top
from ..base import Commands, Screen, Stage
from ..prompts import Choice, Option
from .about import AboutLevel, heading
from .details import Details
from .shelves import Shelves, microban_offer
from .table import Table

_NARROWEST, _HEIGHT, _GAP, _CAPTION = 140, 150, 10, 26
_PITCH = _HEIGHT + _GAP


class BrowserScreen(Screen):
    name = "Choosing a level"
    figures_below = True
    mouse_help = (("Click", "Play a level"), ("Wheel", "Scroll"), ("Drop", "Open a file or folder"))

    def __init__(self, stage: Stage, everywhere: Callable[[], Commands]) -> None:
        super().__init__(stage)
        self._everywhere, self._library = everywhere, self.session.library
        self._shelves, self._thumbnails = Shelves(stage), Thumbnails()
        self._scroll, self._columns, self._cursor = Scroll(), 1, 0
        self._showing: object = None
        self._columns_scrolled = 0
        """The grid's width when it was last scrolled to the cursor."""
        self._pointer, self._by_keys = (-1, -1), False
        """Where the pointer rests, and whether the cursor has moved since."""
        self._downloads: object = None
        self._details = Details(self.session)
        self.table = Table(stage)

    @property
    def field(self) -> Field | None:  # type: ignore[override]
        return self.table.field if self.services.settings.table else None

    def commands(self) -> Commands:
        is_table = self.services.settings.table
        view = Command("Show pictures" if is_table else "Show a table", ("v",), self._switch_view)
        commands = self._grid_commands() | {"view": view}
        if is_table:
            kept = ("onward", "earlier", "back", "view")
            return {name: commands[name] for name in kept} | self.table.commands()
        return commands

    def _switch_view(self) -> None:
        """The cursor stays on its level."""
        if not self.services.settings.table:
            self.table.choose(self._cursor + 1)
        elif number := self.table.chosen:
            self._cursor, self._columns_scrolled = number - 1, 0
        self.services.toggle("table")

    def _grid_commands(self) -> Commands:
        self._find_place()
        page = self._columns * max(int(self._scroll.view // _PITCH), 1)
        size = len(self._library.source.collection) if self._library.source else 0
        pasted = self._library.source is not None and self._library.source.is_pasted
        moves = {
            "left": ("Previous", -1),
            "right": ("Next", 1),
            "up": ("Row up", -self._columns),
            "down": ("Row down", self._columns),
            "page up": ("Page up", -page),
            "page down": ("Page down", page),
            "home": ("First", -size),
            "end": ("Last", size),
        }
        return {
            key: Command(label, (key,), partial(self._move, by, size), "", size > 0, True)
            for key, (label, by) in moves.items()
        } | {
            "play": Command("Play it", ("return", "space"), lambda: self._play(self._cursor)),
            "about": Command("About this level", ("c",), self._about, "info", size > 0),
            "remove": Command(
                "Remove a pasted level", ("delete",), self._ask_to_remove, "trash", pasted
            ),
            "onward": Command("Next collection", ("tab",), partial(self._shelves.turn, 1)),
            "earlier": Command("Previous one", ("shift+tab",), partial(self._shelves.turn, -1)),
            "back": Command("Back to the game", ("escape",), partial(self.session.go, "play")),
        }

    def advance(self, seconds: float) -> bool:
        scrolls, before = (self._scroll, self._shelves.scroll), self._downloads
        downloads = self._library.downloads
        self._downloads = [downloads.status(name) for name in downloads.queue]
        changed = any(scroll.moving for scroll in scrolls) or before != self._downloads
        for scroll in scrolls:
            scroll.advance(seconds if self.services.settings.animation else math.inf)
        if self.services.settings.table:
            return self.table.advance(seconds) or changed
        return changed or self._thumbnails.missing

    def draw(self, canvas: Canvas, area: FRect, panel: FRect) -> None:
        everywhere, library, source = self._everywhere(), self._library, self._library.source
        controls.buttons(
            canvas, cut_top(panel, 38, 8), everywhere["open"], everywhere["import"], keyed=False
        )
        row = cut_top(panel, 34, 6)
        controls.button(canvas, cut_left(row, 100, 8), everywhere["goto"])
        controls.button(canvas, row, everywhere["unsolved"])
        self._shelves.draw(canvas, panel)
        subtitle = self._summary(source) if source else "Choose a collection."
        if library.busy:
            subtitle = f"Opening {library.opening}…"
        top, view = cut_top(area, 48, 10), self.commands()["view"]
        controls.button(canvas, cut_right(top, 140, 8).inflate(0, -14), view)
        bars.header(canvas, top, source.title if source else "Levels", subtitle)
        if self.services.settings.table:
            self.table.draw(canvas, area)
            return
        if source and source.spec in BUNDLED and (offer := microban_offer(self.stage)):
            pitch = "Start with the classic set", "155 small puzzles by David W. Skinner."
            place = cut_top(area, bars.BAR_HEIGHT, 10)
            bars.banner(canvas, place, "hint", canvas.palette.accent, *pitch, offer)
        keys = ("← ↑ ↓ →", "choose"), ("Enter", "play"), ("Tab", "next collection"), ("F1", "help")
        bars.legend(canvas, cut_bottom(area, 24, 8), *keys)
        if source:
            strip, commands = cut_bottom(area, Details.height, 10), self.commands()
            self._draw_grid(canvas, area, source)
            actions = [commands["about"], commands["remove"]][: 1 + source.is_pasted]
            self._details.draw(canvas, strip, source, self._in_focus(canvas, source), actions)

    def _summary(self, source: Source) -> str:
        size = shortfall(source.collection) or counted(len(source.collection), "level")
        solved = self._library.tallies.of(source.spec).solved
        credit = f"by {SETS[source.spec].publisher.credit}" if source.spec in SETS else ""
        return "  ·  ".join(filter(None, (size, credit, f"{solved:,} solved" * bool(solved))))

    def _in_focus(self, canvas: Canvas, source: Source) -> int:
        """The level under the pointer, unless the keys have been used since it moved there."""
        if self._pointer != canvas.pointer:
            self._pointer, self._by_keys = canvas.pointer, False
        kind, _, number = canvas.hot.partition(" ")
        pointed = kind in ("level", "comment") and number.isdecimal() and not self._by_keys
        return min(int(number), len(source.collection)) - 1 if pointed else self._cursor

    def _draw_grid(self, canvas: Canvas, area: FRect, source: Source) -> None:
        self._columns = across = max(int((area.width + _GAP) // (_NARROWEST + _GAP)), 1)
        size, width = len(source.collection), (area.width + _GAP) / across - _GAP
        controls.scroller(canvas, area, "levels", self._scroll, -(-size // across) * _PITCH - _GAP)
        self._find_place()
        if self._columns_scrolled != across:
            self._columns_scrolled = across
            self._scroll.jump((self._cursor // across - 1) * _PITCH)
        room = (
            round((_NARROWEST - 16) * canvas.scale),
            round((_HEIGHT - _CAPTION - 14) * canvas.scale),
        )
        self._thumbnails.begin_frame(source, canvas.palette, room)
        top = self._scroll.offset
        first, last = int(top // _PITCH), int((top + area.height) // _PITCH)
        with canvas.clipped(area):
            for index in range(first * across, min((last + 1) * across, size)):
                row, column = divmod(index, across)
                corner = (area.x + column * (width + _GAP), area.y + (row * _PITCH - top))
                self._draw_card(canvas, FRect(corner, (width, _HEIGHT)), index)

    def _find_place(self) -> None:
        """Put the cursor on the level last played, whenever that has changed."""
        source = self._library.source
        if source and self._showing != (source, self.session.play):
            self._showing, self._columns_scrolled = (source, self.session.play), 0
            number = self._library.last_played.get(source.spec, 1)
            number = self.session.place.number if source is self.session.source else number
            self._cursor = min(max(number, 1), len(source.collection)) - 1
            self.table.choose(self._cursor + 1)

    def _draw_card(self, canvas: Canvas, card: FRect, index: int) -> None:
        palette, thumbnail = canvas.palette, self._thumbnails.get(index)
        tip = (thumbnail.entry.error or "") if thumbnail else ""
        spot = Hotspot(
            f"level {index + 1}", canvas.pixels(card), partial(self._play, index), tip=tip
        )
        hot = canvas.listen(spot)
        if index == self._cursor or hot:
            canvas.box(card, palette.accent if index == self._cursor else palette.line, 12)
            canvas.box(card.inflate(-4, -4), palette.panel, 10)
        else:
            canvas.box(card, palette.panel, 12)
        inner = card.inflate(-20, -8)
        caption, number = cut_bottom(inner, _CAPTION), f"{index + 1:,}"
        canvas.text(cut_left(caption, canvas.width(number, 13, True), 7), number, 13, bold=True)
        if thumbnail:
            self._draw_level(canvas, inner.move(0, 3), caption, thumbnail)

    def _draw_level(self, canvas: Canvas, place: FRect, caption: FRect, shown: Thumbnail) -> None:
        palette, entry = canvas.palette, shown.entry
        if entry.error:
            canvas.icon(cut_top(place, 40), "warning", palette.danger, 22)
            cause = entry.error.split(f"level {entry.number}: ")[-1]
            canvas.paragraph(place, cause, 12, palette.text, align="centre")
        canvas.picture(place, shown.picture)
        own = shown.key in self._library.solved
        if own or shown.key in self._library.solved_by_solver:
            badge = centred(cut_right(caption, 18, 4), 18, 18)
            canvas.box(badge, palette.accent if own else mix(palette.panel, palette.muted, 0.25), 9)
            ink = palette.on_accent if own else palette.muted
            canvas.icon(badge, "tick" if own else "search", ink, 12)
        if entry.comment:
            place, about = cut_right(caption, 18, 4), partial(self._about, entry.number - 1)
            hot = canvas.listen(Hotspot(f"comment {entry.number}", canvas.pixels(place), about))
            canvas.icon(place, "comment", palette.accent if hot else palette.muted, 14)
        canvas.text(caption, shown.caption, 12, palette.muted)

    def _move(self, by: int, size: int) -> None:
        self._cursor = min(max(self._cursor + by, 0), size - 1)
        self._by_keys = True
        top = self._cursor // self._columns * _PITCH
        self._scroll.reveal(top, top + _HEIGHT)

    def _about(self, index: int | None = None) -> None:
        if source := self._library.source:
            self._cursor = self._cursor if index is None else index
            AboutLevel(self.stage, source.collection[self._cursor], source).open()

    def _ask_to_remove(self) -> None:
        if source := self._library.source:
            entry = source.collection[self._cursor]
            loss = "Any levels pasted with it go too. Your solutions stay."
            options = [
                Option("Remove it", loss, partial(self._remove, source, entry)),
                Option("Keep it", "Nothing changes.", lambda: None),
            ]
            Choice(self.stage, f"Remove “{brief(heading(entry))}”?", options, chosen=1).open()

    def _remove(self, source: Source, entry: Entry) -> None:
        try:
            remove_paste(entry.source)
        except PushwiseError as error:
            self.services.complain(str(error))
            return
        if self.session.source and self.session.source.is_pasted:
            self.session.source = None  # Its numbers no longer hold.
        self.services.store.visit(source.spec, max(entry.number - 1, 1))
        self.session.open(source.spec if pastes() else BUNDLED[0], browse=True)

    def _play(self, index: int) -> None:
        if (source := self._library.source) and index < len(source.collection):
            self.session.choose(source, source.collection[index])
