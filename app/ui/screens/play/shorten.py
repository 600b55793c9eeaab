"""Asking the optimiser for fewer moves or fewer pushes."""

from collections.abc import Sequence
from functools import partial

from pygame import FRect

from ...commands import Command
from ...model.play.shortening import LONG_SECONDS, QUICK_SECONDS, Metric, length
from ...model.wording import score
from ...views import controls
from ...views.canvas import Canvas
from ...views.layout import cut_top
from ..base import Commands, Dialog, Stage


class ShortenDialog(Dialog):
    title, size = "Shorten a solution", (440, 300)

    def __init__(self, stage: Stage, solutions: Sequence[str]) -> None:
        """It starts from whichever of the solutions is the best by the chosen measure."""
        super().__init__(stage)
        self._solutions = solutions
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

    def _start(self, seconds: int) -> None:
        self.close()
        self.session.shorten(self._lurd, self._metric, seconds)
