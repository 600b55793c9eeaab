"""What is saved for the level in play: its solutions and its snapshots."""

import time
from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import NamedTuple

from pygame import FRect

from ....levels.lurd import length
from ....progress.games import Snapshot
from ....progress.solutions import Solution
from ....wording import counted
from ...commands import Command
from ...model.scroll import Scroll
from ...model.wording import brief, score
from ...views import bars, controls
from ...views.canvas import Canvas, Hotspot
from ...views.field import Field
from ...views.layout import centred, cut_bottom, cut_right, cut_top
from ..base import Commands, Dialog, Stage
from ..prompts import Choice, Option
from .shorten import ShortenDialog

_ROW, _MOST_ROWS = 56, 6


class _Row(NamedTuple):
    title: str
    detail: str
    use: Command
    """What a click on the row does."""
    tools: tuple[Command, ...]


class _Listing(Dialog):
    """Rows with small buttons. The keys act on the chosen row."""

    _frame_height: int
    _first_choice = 0
    _empty: str

    def open(self) -> None:
        self._rows, self._scroll, self._chosen = self._read(), Scroll(), self._first_choice
        self.size = (560, self._frame_height + _ROW * min(max(len(self._rows), 2), _MOST_ROWS))
        super().open()

    @abstractmethod
    def _read(self) -> list[_Row]: ...

    def commands(self) -> Commands:
        commands = super().commands() | {
            "up": Command("Up", ("up",), partial(self._move, -1), repeats=True),
            "down": Command("Down", ("down",), partial(self._move, 1), repeats=True),
        }
        if 0 <= self._chosen < len(self._rows):
            row = self._rows[self._chosen]
            commands |= {command.label: command for command in (row.use, *row.tools)}
        return commands

    def advance(self, seconds: float) -> bool:
        moving = self._scroll.moving
        self._scroll.advance(seconds)
        return super().advance(seconds) or moving

    def _draw_rows(self, canvas: Canvas, area: FRect) -> None:
        if not self._rows:
            canvas.paragraph(area.inflate(-80, 0), self._empty, middle=True, align="centre")
        controls.scroller(canvas, area, "rows", self._scroll, len(self._rows) * _ROW - 4)
        first = int(self._scroll.offset // _ROW)
        with canvas.clipped(area):
            for index in range(first, min(first + _MOST_ROWS + 1, len(self._rows))):
                y = area.y + index * _ROW - self._scroll.offset
                self._draw_row(canvas, FRect(area.x, y, area.width, _ROW - 4), index)

    def _draw_row(self, canvas: Canvas, place: FRect, index: int) -> None:
        row, palette, chosen = self._rows[index], canvas.palette, index == self._chosen
        hot = canvas.listen(Hotspot(f"row {index + 1}", canvas.pixels(place), row.use.run))
        fill = palette.raised if hot or chosen else palette.background
        canvas.box(place, fill, 10, palette.accent if chosen else None)
        inner = place.inflate(-24, -12)
        for tool in reversed((row.use, *row.tools)):
            button = centred(cut_right(inner, 32, 2), 32, 32)
            controls.icon_button(canvas, button, tool, name=f"{tool.label} {index + 1}")
        canvas.text(cut_top(inner, 21), row.title, 14, bold=True)
        canvas.text(inner, row.detail, 12.5, palette.muted)

    def _move(self, by: int) -> None:
        self._chosen = max(min(self._chosen + by, len(self._rows) - 1), self._first_choice)
        self._scroll.reveal(self._chosen * _ROW, (self._chosen + 1) * _ROW)

    def _leaving(self, action: Callable[[], object]) -> Callable[[], None]:
        def run() -> None:
            self.close()
            action()

        return run

    def _confirm(self, question: str, verb: str, loss: str, action: Callable[[], object]) -> None:
        def go_ahead() -> None:
            action()
            self.open()

        options = [Option("Keep it", "Nothing changes.", self.open), Option(verb, loss, go_ahead)]
        Choice(self.stage, question, options).open()

    def _deletion(self, what: str, loss: str, delete: Callable[[], object] | None) -> Command:
        ask = partial(self._confirm, f"Delete this {what}?", "Delete it", loss, delete or self.open)
        return Command("Delete", ("delete",), ask, "trash", delete is not None)


class SolutionsDialog(_Listing):
    title, _frame_height = "Solutions", 110
    _empty = "None yet. Each win is kept here, and so are the solver's best."

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        footer = cut_bottom(body, 24, 10)
        if self._rows:
            keys = ("Enter", "replay"), ("O", "shorten"), (self._rows[0].tools[1].key, "copy")
            bars.legend(canvas, footer, *keys, ("Del", "delete"))
        self._draw_rows(canvas, body)

    def _read(self) -> list[_Row]:
        play = self.session.play
        saved = [each for each in self.services.store.solutions(play.level) if each.lurd]
        bounds = {each: self.services.store.bound(play.level, each) for each in ("moves", "pushes")}
        rows = [self._row(each.lurd, _origin(each, saved, bounds), each) for each in saved]
        if play.coach.optimal and all(len(each.lurd) > len(play.coach.optimal) for each in saved):
            rows.append(self._row(play.coach.optimal, "The fewest moves possible"))
        stored = {each.lurd for each in saved if each.author == "player"}
        from_file = (lurd for lurd in self.session.entry.solutions if lurd not in stored)
        return rows + [self._row(lurd, "From the level's file") for lurd in from_file]

    def _row(self, lurd: str, origin: str, saved: Solution | None = None) -> _Row:
        session, play = self.session, self.session.play
        own = saved is not None and saved.author == "player"
        title = origin if saved is None else "Your solution" if own else "Solver's solution"
        replay = partial(session.replay, title, play.game.start, lurd, own)
        shorten = ShortenDialog(self.stage, [lurd]).open
        delete = partial(play.delete_solution, saved) if saved else None
        tools = (
            Command("Shorten", ("o",), shorten, "shorten", session.can_shorten),
            Command("Copy", ("ctrl+c",), partial(self.stage.copy_moves, lurd), "copy"),
            self._deletion("solution", f"Its {score(lurd)} are lost for good.", delete),
        )
        use = Command("Replay", ("return",), self._leaving(replay), "play")
        return _Row(_joined(score(lurd), saved.name if saved else ""), origin, use, tools)


class SnapshotsDialog(_Listing):
    title, _frame_height, _first_choice = "Snapshots", 184, -1
    _empty = "A snapshot keeps this position and the moves to it, so that you can try another way."
    field: Field

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.field, self._typed = Field(), ""

    def commands(self) -> Commands:
        if self.field.text != self._typed:
            self._typed, self._chosen = self.field.text, -1
        possible = self.session.play.shown.position.moves > 0
        keys = ("return",) if self._chosen < 0 else ()
        return super().commands() | {"save": Command("Save", keys, self._save, "", possible)}

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        save = self.commands()["save"]
        prompt = "Name this position" if save.enabled else "Make a move to have something to save"
        controls.caption(canvas, cut_top(body, 18, 2), prompt)
        row = cut_top(body, 40, 14)
        controls.button(canvas, cut_right(row, 110, 8), save, "primary")
        self.field.draw(canvas, row)
        footer = cut_bottom(body, 24, 10)
        if self._rows:
            keys = [("Enter", "go back to it"), ("Del", "delete")] if self._chosen >= 0 else []
            bars.legend(canvas, footer, ("↑ ↓", "choose a snapshot"), *keys)
        self._draw_rows(canvas, body)

    def _read(self) -> list[_Row]:
        snapshots = self.services.store.snapshots(self.session.play.level)
        self._names = {snapshot.name for snapshot in snapshots}
        return [self._row(snapshot) for snapshot in snapshots]

    def _row(self, snapshot: Snapshot) -> _Row:
        play = self.session.play
        pushes = counted(snapshot.pushes, "pull" if snapshot.reverse else "push")
        detail = _joined(
            "Reverse" * snapshot.reverse,
            f"{counted(snapshot.moves, 'move')}, {pushes}",
            _date(snapshot.saved),
        )
        restore = self._leaving(partial(play.restore, snapshot))
        delete = partial(self.services.store.delete_snapshot, play.level, snapshot.name)
        tools = (self._deletion("snapshot", f"“{brief(snapshot.name)}” is lost for good.", delete),)
        return _Row(
            snapshot.name, detail, Command("Go back to it", ("return",), restore, "undo"), tools
        )

    def _save(self) -> None:
        numbered = (f"Snapshot {number}" for number in count(1))
        name = self.field.text.strip() or next(n for n in numbered if n not in self._names)
        save = partial(self.session.play.take_snapshot, name)
        if name in self._names:
            self._confirm("That name is taken", "Replace it", "The older one is lost.", save)
        else:
            self._leaving(save)()
            self.services.tell(f"Saved the snapshot “{name}”.")


def _origin(solution: Solution, every: list[Solution], bounds: dict[str, int]) -> str:
    rivals = [other.lurd for other in every if other.author == solution.author]
    records = [
        metric
        for metric in ("moves", "pushes")
        if solution.lurd == min(rivals, key=partial(length, metric=metric))
    ]
    best = f"fewest {' and '.join(records)}" if records and len(rivals) > 1 else ""
    if proved := [each for each in bounds if length(solution.lurd, each)[0] == bounds[each]]:
        best = f"optimal in {' and '.join(proved)}"
    whose = "Yours" if solution.author == "player" else "Solver's"
    return _joined(whose, best, _date(solution.saved))


def _date(when: float | None) -> str:
    return "" if when is None else time.strftime("%Y-%m-%d %H:%M", time.localtime(when))


def _joined(*parts: str) -> str:
    return "  ·  ".join(filter(None, parts))
