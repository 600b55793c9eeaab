"""Asking the optimiser for fewer moves or fewer pushes."""

from collections.abc import Sequence
from functools import partial

from pygame import FRect

from ....levels.lurd import MAX_MOVES, length
from ...commands import Command
from ...model.play.shortening import LONG_SECONDS, QUICK_SECONDS, Metric
from ...model.wording import score
from ...views import controls
from ...views.canvas import Canvas
from ...views.layout import cut_top
from ..base import Commands, Dialog, Stage


class ShortenDialog(Dialog):
    title, size = "Shorten a solution", (440, 396)

    def __init__(
        self, stage: Stage, solutions: Sequence[str], stretch: tuple[int, int] = (0, MAX_MOVES)
    ) -> None:
        """It starts from whichever of the solutions is the best by the chosen measure."""
        super().__init__(stage)
        self._solutions, (self._first, self._last) = solutions, stretch
        self._metric: Metric = "moves"

    def commands(self) -> Commands:
        choose = partial(setattr, self, "_metric")
        quick, long = partial(self._start, QUICK_SECONDS), partial(self._start, LONG_SECONDS)
        return super().commands() | {
            "moves": Command("Fewer moves", ("left",), partial(choose, "moves")),
            "pushes": Command("Fewer pushes", ("right",), partial(choose, "pushes")),
            "quick": Command(f"Try for {QUICK_SECONDS} seconds", ("return",), quick, "shorten"),
            "long": Command("Work in the background", ("b",), long, "search"),
        }

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        commands = self.commands()
        controls.fact(canvas, cut_top(body, 22, 10), "Starting from", score(self._lurd))
        metrics = [commands["moves"], commands["pushes"]]
        controls.segments(canvas, cut_top(body, 38, 18), metrics, self._metric == "pushes")
        moves = len(self._lurd)
        first, last = min(self._first, moves), min(self._last, moves)
        for label, value, move in (
            ("From move", first, self._begin_at),
            ("To move", last, self._end_at),
        ):
            controls.fact(canvas, cut_top(body, 20), label, f"{value:,}")
            controls.slider(canvas, cut_top(body, 24, 4), label, value, moves, move)
        controls.button(canvas, cut_top(body, 40, 8), commands["quick"], "primary")
        controls.button(canvas, cut_top(body, 40, 10), commands["long"])
        canvas.paragraph(
            body,
            f"In the background it has up to {LONG_SECONDS // 60} minutes, while you play this "
            "level or another. What it finds is saved as the solver's; yours stays as it is.",
            12.5,
        )

    @property
    def _lurd(self) -> str:
        return min(self._solutions, key=partial(length, metric=self._metric))

    def _begin_at(self, move: int) -> None:
        self._first, self._last = move, max(self._last, move)

    def _end_at(self, move: int) -> None:
        self._first, self._last = (
            min(self._first, move),
            move if move < len(self._lurd) else MAX_MOVES,
        )

    def _start(self, seconds: int) -> None:
        self.close()
        moves = len(self._lurd)
        stretch = min(self._first, moves), min(self._last, moves)
        self.session.shorten(
            self._lurd, self._metric, seconds, None if stretch == (0, moves) else stretch
        )
