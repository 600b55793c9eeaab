"""The strip under every screen that says what is being done out of sight."""

from functools import partial
from typing import NamedTuple

from pygame import FRect

from ..art.palette import mix
from ..commands import Command
from ..model.search.parameters import solver_name
from ..model.wording import compact, score
from ..views import controls
from ..views.canvas import Canvas, Hotspot
from ..views.layout import centred, cut_bottom, cut_left, cut_right
from .base import Commands, View

_HEIGHT = 34
_COUNT_SECONDS = 0.25
"""A count that only changes redraws the whole window no more often than this."""
_PREPARING = (
    "Classic, Optimal and the shortener are compiled for this computer on its first run. "
    "Playing, hints on small levels and searching with a network need not wait."
)


class _News(NamedTuple):
    icon: str
    text: str
    offers: tuple[str, ...]
    """Commands, by name."""
    progress: float | None = None


class ActivityStrip(View):
    _news: _News | None = None
    _age = 0.0

    def commands(self) -> Commands:
        session, race = self.session, self.session.race
        winner, watch = race.winner, partial(session.go, "solver")
        return {
            "watch": Command("Watch", (), watch),
            "look": Command("Show", (), watch),
            "replay": Command(
                "Play it", (), partial(session.replay_search, winner) if winner else watch
            ),
            "resume": Command("Resume the search", (), race.resume, "play"),
            "pause": Command("Pause the search", (), race.pause, "pause", race.pausable),
            "stop": Command("Stop the search", (), race.cancel, "stop"),
            "halt": Command("Stop this work", (), session.chores.stop, "stop"),
            "dismiss": Command("Dismiss", (), partial(setattr, race, "unseen", False), "close"),
        }

    def advance(self, seconds: float) -> bool:
        old, new = (
            self._news,
            self._of_the_search() or self._of_the_chores() or self._of_the_engine(),
        )
        self._age += seconds
        if old == new or (old and new and old.offers == new.offers and self._age < _COUNT_SECONDS):
            return False
        self._news, self._age = new, 0
        return True

    def draw(self, canvas: Canvas, area: FRect) -> None:
        """Takes its place from the bottom of `area`, if there is anything to say."""
        if (news := self._news) is None:
            return
        palette, commands = canvas.palette, self.commands()
        area.height += 6
        strip = cut_bottom(area, _HEIGHT, 6)
        strip = centred(strip, min(strip.width, 620), _HEIGHT)
        tint = {"tick": palette.accent, "warning": palette.danger}.get(news.icon, palette.muted)
        canvas.box(strip, palette.panel, 10, mix(palette.panel, tint, 0.5))
        inner = strip.inflate(-8, -8)
        canvas.icon(cut_left(inner, 26, 4), news.icon, tint, 16)
        for command in (commands[name] for name in reversed(news.offers)):
            if command.icon:
                controls.icon_button(canvas, cut_right(inner, 28, 2), command)
            else:
                place = cut_right(inner, controls.button_width(canvas, command), 4)
                controls.button(
                    canvas, place, command, "primary" if news.icon == "tick" else "plain"
                )
        if news.progress is not None:
            if "halt" not in news.offers:
                canvas.listen(Hotspot("preparation", canvas.pixels(inner), tip=_PREPARING))
            bar = cut_right(inner, inner.width * 0.3, 8)
            controls.meter(canvas, centred(bar, bar.width - 12, 6), news.progress)
        canvas.text(inner, news.text, 12.5)

    def _of_the_chores(self) -> _News | None:
        if not (chores := self.session.chores).running:
            return None
        count = f": {chores.done:,} of {chores.total:,}" if chores.total else "…"
        return _News("info", chores.doing + count, ("halt",), chores.done / max(chores.total, 1))

    def _of_the_engine(self) -> _News | None:
        if (progress := self.session.engine.progress) is None:
            return None
        return _News("info", f"Preparing the fast solvers, once: {progress:.0%}", (), progress)

    def _of_the_search(self) -> _News | None:
        race = self.session.race
        if self.session.tab == "solver" or not (race.running or race.unseen):
            return None
        if race.unseen and (winner := race.winner) and winner.result and winner.result.solution:
            text = f"{solver_name(winner.options.solver)} found {score(winner.result.solution)}"
            return _News("tick", text, ("replay", "dismiss"))
        going = [search for search in race.searches if search.result is None]
        solvers = (solver_name(each.options.solver) for each in going or race.searches)
        names = " and ".join(dict.fromkeys(solvers))
        if not going:
            lost = any(each.result and each.result.status == "unsolvable" for each in race.searches)
            text = f"{names} {'proved that there is' if lost else 'found'} no solution"
            return _News("warning", text, ("look", "dismiss"))
        if all(each.progress.note for each in going) and (preparing := self._of_the_engine()):
            return preparing._replace(text=f"{names} waits to be prepared", offers=("stop",))
        count = f"{compact(sum(search.expansions for search in going))} expanded"
        if race.paused:
            return _News("search", f"{names} paused: {count}", ("watch", "resume", "stop"))
        return _News("search", f"{names} searching: {count}", ("watch", "pause", "stop"))
