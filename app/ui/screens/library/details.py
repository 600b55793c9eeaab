"""The strip below the browser's grid, which describes one level."""

from collections.abc import Sequence

from pygame import FRect

from ....levels.collection import Entry
from ...commands import Command
from ...model.library.source import Source
from ...model.session import Session
from ...model.wording import score
from ...views import controls
from ...views.canvas import Canvas
from ...views.layout import cut_right, cut_top
from .about import heading, measures


class Details:
    height = 76

    def __init__(self, session: Session) -> None:
        self._session = session
        self._read: tuple[object, Entry, str] | None = None
        """What it was read for, the level, and the player's best on it."""

    def draw(
        self, canvas: Canvas, strip: FRect, source: Source, index: int, commands: Sequence[Command]
    ) -> None:
        palette, (entry, best) = canvas.palette, self._level(source, index)
        canvas.box(strip, palette.panel, 12)
        remark = " ".join((entry.error or entry.comment)[:300].split())
        inner = strip.inflate(-24, -14 if remark else -32)
        top = cut_top(inner, 24)
        for command in commands:
            controls.icon_button(canvas, cut_right(top, 28, 2).move(4, 0), command)
        canvas.text(cut_right(top, canvas.width(best, 12.5), 8), best, 12.5, palette.accent)
        canvas.text(top, heading(entry), 14, bold=True)
        facts = (measures(entry), "" if source.is_pasted else source.file_of(entry), entry.author)
        canvas.text(cut_top(inner, 19), "  ·  ".join(filter(None, facts)), 12.5, palette.muted)
        canvas.text(inner, remark, 12.5)

    def _level(self, source: Source, index: int) -> tuple[Entry, str]:
        occasion = (source, index, self._session.play, self._session.play.own_best)
        if not self._read or self._read[0] != occasion:
            entry = source.collection[index]
            best = entry.level and self._session.services.store.best(entry.level, "player")
            self._read = occasion, entry, score(best) if best else ""
        return self._read[1:]
