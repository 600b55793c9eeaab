"""The browser's side panel: bundled collections, recent files and the Boxoban sets."""

from functools import partial

from pygame import FRect

from app.levels.library.catalog import BOXOBAN_SETS, BUNDLED
from app.ui.commands import Command
from app.ui.model.library.library import label
from app.ui.model.scroll import Scroll
from app.ui.model.wording import counted
from app.ui.screens.base import Stage
from app.ui.screens.prompts import Choice, Option
from app.ui.views import controls
from app.ui.views.canvas import Canvas, Hotspot
from app.ui.views.layout import centred, cut_right, cut_top

_ROW, _HEADING = 27, 26


class Shelves:
    def __init__(self, stage: Stage) -> None:
        self._stage, self._library = stage, stage.session.library
        self.scroll = Scroll()

    def turn(self, by: int) -> None:
        library = self._library
        specs = [*BUNDLED, *library.recent, *filter(library.available.__contains__, BOXOBAN_SETS)]
        current = library.source.spec if library.source else ""
        self._browse(specs[(specs.index(current) + by) % len(specs) if current in specs else 0])

    def draw(self, canvas: Canvas, panel: FRect) -> None:
        groups = {"Pushwise": BUNDLED, "Recent": self._library.recent, "Boxoban": BOXOBAN_SETS}
        height = sum(_HEADING + _ROW * len(specs) for specs in groups.values() if specs)
        controls.scroller(canvas, panel, "collections", self.scroll, height)
        column = panel.move(0, -self.scroll.offset)
        with canvas.clipped(panel):
            for heading, specs in groups.items():
                if specs:
                    controls.caption(canvas, cut_top(column, _HEADING).move(10, 2), heading)
                for spec in specs:
                    self._draw_row(canvas, cut_top(column, _ROW), spec)

    def _draw_row(self, canvas: Canvas, row: FRect, spec: str) -> None:
        palette, library = canvas.palette, self._library
        official, fetching = spec in BOXOBAN_SETS, spec == library.downloading
        missing = official and spec not in library.available
        click = partial(self._offer if missing else self._browse, spec)
        tip = counted(BOXOBAN_SETS[spec], "level") if official else "" if spec in BUNDLED else spec
        hot = canvas.listen(Hotspot(spec, canvas.pixels(row), None if fetching else click, tip=tip))
        current = library.source is not None and library.source.spec == spec
        if hot or current:
            canvas.box(row, palette.raised, 8)
        if fetching:
            stop = Command("Stop the download", (), library.stop_download, "close")
            controls.icon_button(canvas, cut_right(row, _ROW, 4), stop)
            controls.meter(canvas, centred(cut_right(row, 80), 80, 6), library.downloaded_share)
        elif official and spec not in library.complete:
            fetch = Command(f"Download {label(spec)}", (), partial(self._offer, spec), "download")
            controls.icon_button(canvas, cut_right(row, _ROW), fetch)
        name = label(spec).removeprefix("Boxoban ").capitalize() if official else label(spec)
        ink = palette.accent if current else palette.muted if missing else palette.text
        canvas.text(row.inflate(-20, 0), name, 13.5, ink, current)

    def _browse(self, spec: str) -> None:
        self._stage.session.open(spec, browse=True)

    def _offer(self, spec: str) -> None:
        about = f"{counted(BOXOBAN_SETS[spec], 'level')} by DeepMind (Apache-2.0), from GitHub."
        fetch = partial(self._library.download, spec, partial(self._downloaded, spec))
        options = [
            Option("Download", about, fetch),
            Option("Not now", "Nothing is fetched.", lambda: None),
        ]
        Choice(self._stage, label(spec), options).open()

    def _downloaded(self, spec: str) -> None:
        self._stage.session.services.tell(f"{label(spec)} is ready to play.")
        if self._stage.session.tab == "levels":
            self._browse(spec)
