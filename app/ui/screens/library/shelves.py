"""The browser's side panel: every collection, with the player's progress, in groups that fold."""

from functools import partial

from pygame import FRect

from ....levels.library.catalog import BUNDLED
from ....levels.library.sets import BOXOBAN_SETS, FOR_BEGINNERS, SETS, series
from ....wording import counted
from ...commands import Command
from ...model.library.source import label
from ...model.scroll import Scroll
from ...views import controls
from ...views.canvas import Canvas, Hotspot
from ...views.layout import centred, cut_bottom, cut_left, cut_right, cut_top
from ..base import Stage
from ..prompts import Choice, Option

_ROW, _STATUS, _HEADING = 28, 17, 28
_AUTHORS = {"Microban": "David W. Skinner", "Sasquatch": "David W. Skinner", "Boxoban": "DeepMind"}


def microban_offer(stage: Stage) -> Command | None:
    """For a player who has none of the classic sets yet."""
    library = stage.session.library
    if library.has_classics or library.downloads.queue:
        return None

    def get() -> None:
        stage.session.go("levels")
        _download(stage, FOR_BEGINNERS)

    return Command("Get Microban", (), get, "download")


def _download(stage: Stage, name: str) -> None:
    session = stage.session

    def ready() -> None:
        wanted = SETS[name]
        session.services.tell(f"{wanted.title}, by {wanted.publisher.credit}, is ready to play.")
        if session.tab == "levels" and not stage.dialog:
            session.open(name, browse=True)

    session.library.downloads.add(name, ready)


class Shelves:
    def __init__(self, stage: Stage) -> None:
        self._stage, self._library = stage, stage.session.library
        self._downloads = self._library.downloads
        self.scroll = Scroll()
        self._folded = {
            heading
            for heading in ("Sasquatch", "Boxoban")
            if self._downloads.present.keys().isdisjoint(self._groups[heading])
        }
        self._revealed: list[str] = []

    @property
    def _groups(self) -> dict[str, list[str]]:
        groups = {
            "Pushwise": list(BUNDLED),
            "Yours": self._library.own,
            "Microban": series("microban"),
            "Sasquatch": series("sasquatch"),
            "Boxoban": list(BOXOBAN_SETS),
        }
        return {heading: specs for heading, specs in groups.items() if specs}

    @property
    def _current(self) -> str:
        return self._library.source.spec if self._library.source else ""

    def turn(self, by: int) -> None:
        specs = [spec for group in self._groups.values() for spec in group if self._is_here(spec)]
        at = (specs.index(self._current) + by) % len(specs) if self._current in specs else 0
        self._browse(specs[at])

    def draw(self, canvas: Canvas, panel: FRect) -> None:
        active = [*self._downloads.queue, self._current]
        news = next((spec for spec in active if spec not in self._revealed), None)
        self._folded -= {heading for heading, specs in self._groups.items() if news in specs}
        column, headings, rows = FRect(panel), {}, {}
        for heading, specs in self._groups.items():
            headings[heading] = cut_top(column, _HEADING)
            for spec in () if heading in self._folded else specs:
                rows[spec] = cut_top(column, _ROW + _STATUS * bool(self._status(spec)))
        controls.scroller(canvas, panel, "collections", self.scroll, column.y - panel.y)
        if news in rows:
            self.scroll.reveal(rows[news].top - panel.y - _HEADING, rows[news].bottom - panel.y)
        self._revealed = active
        with canvas.clipped(panel):
            for draw, places in ((self._draw_heading, headings), (self._draw_row, rows)):
                for name, place in places.items():
                    if (shown := place.move(0, -self.scroll.offset)).colliderect(panel):
                        draw(canvas, shown, name)

    def _draw_heading(self, canvas: Canvas, row: FRect, heading: str) -> None:
        fold = partial(self._folded.symmetric_difference_update, {heading})
        hot = canvas.listen(Hotspot(f"{heading} group", canvas.pixels(row), fold))
        row = row.inflate(-12, 0).move(0, 2)
        ink = canvas.palette.accent if hot else canvas.palette.muted
        canvas.icon(cut_left(row, 12, 5), "right" if heading in self._folded else "down", ink, 12)
        controls.caption(canvas, cut_left(row, 84), heading)
        canvas.text(row, _AUTHORS.get(heading, ""), 11, canvas.palette.muted, align="right")

    def _draw_row(self, canvas: Canvas, row: FRect, spec: str) -> None:
        palette, current, here = canvas.palette, spec == self._current, self._is_here(spec)
        fetching, status = spec in self._downloads.queue, self._status(spec)
        click = None if fetching else partial(self._browse if here else self._offer, spec)
        action = self._action(spec)
        hot = canvas.listen(Hotspot(spec, canvas.pixels(row), click, tip=self._tip(spec)))
        hot |= action is not None and canvas.hot == action.label
        if hot or current:
            canvas.box(row, palette.raised, 8)
        line = cut_top(row, _ROW)
        cut_left(line, 23)
        if action and (hot or spec in SETS):
            controls.icon_button(canvas, cut_right(line, _ROW), action)
        else:
            cut_right(line, 8)
        if fetching:
            controls.meter(
                canvas, centred(cut_right(line, 56, 6), 56, 4), self._downloads.share(spec)
            )
        elif here:
            self._draw_tally(canvas, line, spec)
        name = label(spec)
        name = name.removeprefix("Boxoban ").capitalize() if spec in BOXOBAN_SETS else name
        ink = palette.accent if current else palette.text if here else palette.muted
        canvas.text(line, name, 13.5, ink, current)
        if status:
            cut_left(row, 23)
            canvas.text(cut_bottom(row, _STATUS).move(0, -5), status, 11.5, palette.muted)

    def _draw_tally(self, canvas: Canvas, line: FRect, spec: str) -> None:
        """Takes its place from the right of `line`."""
        palette, (solved, levels) = canvas.palette, self._library.tallies.of(spec)
        text = f"{solved:,} / {levels:,}" if levels else f"{solved:,} solved" * bool(solved)
        finished = solved == levels > 0
        place = cut_right(line, max(canvas.width(text, 11.5), 48 * (0 < solved < levels)), 6)
        canvas.text(place, text, 11.5, palette.accent if finished else palette.muted, align="right")
        if finished:
            canvas.icon(cut_right(line, 12, 4), "tick", palette.accent, 12)
        elif solved and levels:
            bar = FRect(place.right - 48, place.bottom - 6, 48, 3)
            controls.meter(canvas, bar, max(solved / levels, 0.06))

    def _is_here(self, spec: str) -> bool:
        return spec not in SETS or spec in self._downloads.present

    def _status(self, spec: str) -> str:
        return self._downloads.status(spec) if spec in SETS else ""

    def _tip(self, spec: str) -> str:
        if spec not in SETS:
            return spec if spec in self._library.recent else ""
        return self._downloads.hindrance(spec) or ("" if self._is_here(spec) else _about(spec))

    def _action(self, spec: str) -> Command | None:
        name = label(spec)
        if spec in self._downloads.queue:
            return Command(
                f"Stop fetching {name}", (), partial(self._downloads.stop, spec), "close"
            )
        if spec in SETS and not self._downloads.is_whole(spec):
            return Command(f"Download {name}", (), partial(self._offer, spec), "download")
        if spec in self._library.recent:
            forget = partial(self._library.forget, spec)
            return Command(f"Take {spec} off this list", (), forget, "close")
        return None

    def _browse(self, spec: str) -> None:
        self._stage.session.open(spec, browse=True)

    def _offer(self, spec: str) -> None:
        """A set of one small file comes at once."""
        fetch, files = partial(_download, self._stage, spec), len(SETS[spec].files)
        if files == 1:
            fetch()
            return
        options = [
            Option("Download", f"{_about(spec)} {files} files.", fetch),
            Option("Not now", "Nothing is fetched.", lambda: None),
        ]
        Choice(self._stage, label(spec), options).open()


def _about(name: str) -> str:
    return f"{counted(SETS[name].levels, 'level')} by {SETS[name].publisher.credit}, from GitHub."
