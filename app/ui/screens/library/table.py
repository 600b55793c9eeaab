"""The Levels tab as a table, and the work that is done on all of its rows."""

import math
from functools import partial

from pygame import FRect

from ....progress.solutions import Standing
from ....wording import counted
from ...commands import Command
from ...model.library.chores import SHORTEN_SECONDS
from ...model.library.overview import FILTERS, MOST_ROWS, Overview, Row
from ...model.play.shortening import Metric
from ...model.scroll import Scroll
from ...model.wording import brief
from ...views import controls
from ...views.canvas import Align, Canvas, Hotspot
from ...views.field import Field
from ...views.layout import cut_bottom, cut_left, cut_right, cut_top
from ..base import Commands, Stage, View
from ..prompts import Choice, Option
from .about import AboutLevel

_ROW, _TYPE = 26, 12
_WIDTHS = {
    "No.": 44,
    "Title": 0,
    "Author": 0,
    "Size": 50,
    "Boxes": 42,
    "Solved": 48,
    "Moves": 54,
    "Pushes": 54,
    "Difficulty": 62,
}
"""Title and author share what is left."""
_LEAST_FOR_AUTHOR = 200
_OPTIMAL = "*"


class Table(View):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.overview = Overview(self.services, self.session.chores)
        self._scroll, self._search = Scroll(), Field(longest=100)
        self._in_view, self._choice = range(0), self.overview.choice
        self._number = 0
        """The level that the cursor stays on while rows come and go; 0 for the top row."""
        self._unrevealed = False

    @property
    def chosen(self) -> int | None:
        """The number of the level under the cursor."""
        shown = self.overview.shown
        return shown[self._cursor].number if shown else None

    def choose(self, number: int) -> None:
        """Scroll to a level, as soon as it has a row."""
        self._number, self._unrevealed = number, True

    @property
    def _cursor(self) -> int:
        return self.overview.places.get(self._number, 0)

    def commands(self) -> Commands:
        overview, page = self.overview, max(len(self._in_view) - 2, 1)
        moves = {
            "up": ("Previous", -1),
            "down": ("Next", 1),
            "page up": ("Page up", -page),
            "page down": ("Page down", page),
        }
        if not self.field:
            moves |= {"home": ("First", -MOST_ROWS), "end": ("Last", MOST_ROWS)}
        ready = bool(overview.shown) and not (overview.is_reading or self.session.chores.running)
        commands = {
            key: Command(label, (key,), partial(self._move, by), "", bool(overview.shown), True)
            for key, (label, by) in moves.items()
        } | {
            "play": Command("Play it", ("return",), lambda: self._play(self.chosen)),
            "about": Command("About this level", ("c",), self._about, "info", bool(overview.shown)),
            "find": Command("Find a title or an author", ("ctrl+f", "/"), self._focus, "search"),
            "solve all": Command("Solve all", ("shift+s",), self._solve_all, "", ready),
            "shorten all": Command("Shorten all", ("shift+o",), self._ask_metric, "", ready),
            "rate all": Command("Rate all", ("shift+r",), self._rate_all, "", ready),
        }
        if self.field:
            commands["back"] = Command("Clear the search", ("escape",), self._clear_search)
        return commands

    def advance(self, seconds: float) -> bool:
        library, moving = self.session.library, self._scroll.moving
        self._scroll.advance(seconds if self.services.settings.animation else math.inf)
        self.overview.text = self._search.text
        if self._choice != self.overview.choice:
            self._choice, self._number, self._unrevealed = self.overview.choice, 0, False
            self._scroll.jump(0)
        self.overview.advance(seconds, library.source)
        self.overview.rate_one_of(self.overview.shown[self._in_view.start : self._in_view.stop])
        return moving or (self.field is not None and self.field.advance(seconds))

    def draw(self, canvas: Canvas, area: FRect) -> None:
        overview, commands = self.overview, self.commands()
        tools = cut_top(area, 32, 8)
        self._draw_search(
            canvas, cut_right(tools, min(area.width * 0.25, 240), 8), commands["find"]
        )
        filters = [
            Command(name, (), partial(setattr, overview, "filter", name)) for name in FILTERS
        ]
        controls.segments(canvas, tools, filters, list(FILTERS).index(overview.filter))
        footer = cut_bottom(area, 32, 8)
        for name in ("rate all", "shorten all", "solve all"):
            controls.button(canvas, cut_right(footer, 92, 6), commands[name], keyed=False)
        canvas.paragraph(footer, self._summary(), 11, middle=True)
        places = _places(area)
        self._draw_headings(canvas, cut_top(area, 22, 2), places)
        controls.scroller(canvas, area, "table", self._scroll, len(overview.shown) * _ROW)
        if self._unrevealed and self._number in overview.places:
            self._unrevealed = False
            self._scroll.jump((self._cursor + 0.5) * _ROW - area.height / 2)
        if overview.rows and not (overview.shown or overview.is_reading):
            canvas.paragraph(area, "No level matches.", middle=True, align="centre")
        first = int(self._scroll.offset // _ROW)
        self._in_view = range(first, min(first + int(area.height // _ROW) + 2, len(overview.shown)))
        with canvas.clipped(area):
            for index in self._in_view:
                y = area.y + index * _ROW - self._scroll.offset
                self._draw_row(canvas, FRect(area.x, y, area.width, _ROW), index, places)

    def _summary(self) -> str:
        overview = self.overview
        if overview.is_reading:
            return f"Reading level {len(overview.rows):,}…"
        first = "the first " * (len(overview.rows) == MOST_ROWS)
        count = f"{len(overview.shown):,} of {first}{counted(len(overview.rows), 'level')}"
        return f"{count}. {_OPTIMAL} is proved optimal."

    def _draw_search(self, canvas: Canvas, place: FRect, find: Command) -> None:
        if self.field:
            self.field.draw(canvas, place, "search")
        else:
            controls.button(
                canvas, place, find._replace(label=brief(self._search.text) or "Find"), keyed=False
            )

    def _draw_headings(self, canvas: Canvas, strip: FRect, places: dict[str, FRect]) -> None:
        overview, palette = self.overview, canvas.palette
        for name, column in places.items():
            place = FRect(column.x, strip.y, column.width, strip.height)
            sort = partial(overview.sort_by, name)
            hot = canvas.listen(Hotspot(f"by {name}", canvas.pixels(place), sort))
            is_chosen = name == overview.column
            ink = palette.accent if is_chosen else palette.text if hot else palette.muted
            canvas.text(place, name, 11, ink, True, _align(name))
            if is_chosen:
                rule = FRect(
                    place.x, place.top if overview.descending else place.bottom - 2, place.width, 2
                )
                canvas.box(rule, palette.accent)

    def _draw_row(self, canvas: Canvas, strip: FRect, index: int, places: dict[str, FRect]) -> None:
        palette, row = canvas.palette, self.overview.shown[index]
        standing = self.overview.standing(row)
        names = {"Title": row.title, "Author": row.author}
        is_cut = any(
            text and (name not in places or canvas.width(text, _TYPE) > places[name].width)
            for name, text in names.items()
        )
        tip = " · ".join(filter(None, names.values())) if is_cut else ""
        spot = Hotspot(
            f"row {row.number}", canvas.pixels(strip), partial(self._play, row.number), tip=tip
        )
        if canvas.listen(spot) or index == self._cursor:
            canvas.box(strip, palette.panel, 6, palette.accent if index == self._cursor else None)
        for name, text in _texts(row, standing).items():
            if text and (column := places.get(name)):
                ink = palette.accent if name == "Solved" and standing.by_player else None
                ink = ink or (palette.text if row.size else palette.danger)
                place = FRect(column.x, strip.y, column.width, strip.height)
                canvas.text(place, text, _TYPE, ink, align=_align(name))

    def _move(self, by: int) -> None:
        place = min(max(self._cursor + by, 0), len(self.overview.shown) - 1)
        self._number, self._unrevealed = self.overview.shown[place].number, False
        self._scroll.reveal(place * _ROW, (place + 1) * _ROW)

    def _play(self, number: int | None) -> None:
        if number and (source := self.overview.source):
            self.field = None
            self.session.choose(source, source.collection.entry(number))

    def _about(self) -> None:
        if (number := self.chosen) and (source := self.overview.source):
            AboutLevel(self.stage, source.collection.entry(number), source).open()

    def _focus(self) -> None:
        self.field = self._search

    def _clear_search(self) -> None:
        self.field, self._search.text = None, ""

    def _solve_all(self) -> None:
        if source := self.overview.source:
            unsolved = self.overview.numbers(lambda standing: standing.moves is None)
            self.session.chores.solve_all(source.collection, unsolved)

    def _rate_all(self) -> None:
        if source := self.overview.source:
            unrated = self.overview.numbers(lambda standing: standing.difficulty is None)
            self.session.chores.rate_all(source.collection, unrated)

    def _ask_metric(self) -> None:
        how = f"Up to {SHORTEN_SECONDS} seconds for each solved level, while you play on."
        options = [
            Option("Fewer moves", how, partial(self._shorten_all, "moves")),
            Option("Fewer pushes", how, partial(self._shorten_all, "pushes")),
        ]
        Choice(self.stage, "Shorten all", options).open()

    def _shorten_all(self, metric: Metric) -> None:
        if source := self.overview.source:
            open_ones = self.overview.numbers(
                lambda standing: standing.moves is not None and not standing.is_optimal(metric)
            )
            self.session.chores.shorten_all(source.collection, open_ones, metric)


def _places(area: FRect) -> dict[str, FRect]:
    row = area.inflate(-12, 0)
    spare = row.width - sum(_WIDTHS.values())
    author = spare * 0.4 if spare >= _LEAST_FOR_AUTHOR else 0
    widths = _WIDTHS | {"Title": spare - author, "Author": author}
    places = {name: cut_left(row, width) for name, width in widths.items() if width}
    places["Title"] = places["Title"].inflate(-12, 0)
    return places


def _align(column: str) -> Align:
    return "left" if column in ("Title", "Author") else "right"


def _texts(row: Row, standing: Standing) -> dict[str, str]:
    def best(metric: str) -> str:
        count = getattr(standing, metric)
        return "" if count is None else f"{_OPTIMAL * standing.is_optimal(metric)}{count:,}"

    return {
        "No.": str(row.number),
        "Title": row.title,
        "Author": row.author,
        "Size": f"{row.size[0]}×{row.size[1]}" if row.size else "broken",
        "Boxes": str(row.boxes or ""),
        "Solved": "you" if standing.by_player else "solver" * (standing.moves is not None),
        "Moves": best("moves"),
        "Pushes": best("pushes"),
        "Difficulty": "" if standing.difficulty is None else f"{standing.difficulty:.0f}",
    }
