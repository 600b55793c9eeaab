"""The keys that work now, on the screen in view."""

from pygame import FRect

from ..commands import Command, unshadowed
from ..views import controls
from ..views.canvas import Canvas
from ..views.layout import columns, cut_right, cut_top
from .base import Commands, Dialog, LevelScreen, Screen, Stage, key_rows

_ROOMY_ROW, _FRAME, _TALLEST = 25, 78, 580


class Help(Dialog):
    title = "Push every box onto a goal"

    def __init__(self, stage: Stage, screen: Screen, everywhere: Commands) -> None:
        super().__init__(stage)
        commands = screen.commands()
        shared = screen.level_commands() if isinstance(screen, LevelScreen) else {}
        board = key_rows(commands[name] for name in shared)
        here = [row for row in screen.key_help() if row not in board]
        mouse = [(what, [how]) for how, what in screen.mouse_help]
        always = key_rows(unshadowed(everywhere, commands).values())
        self.columns = [
            {screen.name: here},
            {"Mouse": mouse, "The board": board},
            {"Everywhere": always},
        ]
        # A heading takes a row, and so does the gap before a second one.
        rows = (
            max(sum(len(part) + 2 for part in column.values() if part) for column in self.columns)
            - 1
        )
        self._row = min((_TALLEST - _FRAME) / rows, _ROOMY_ROW)
        self.size = (776, _FRAME + self._row * rows)

    def commands(self) -> Commands:
        return {"close": Command("Close", ("escape", "f1", "?", "return"), self.close, "close")}

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        for place, sections in zip(columns(body, 3, 28), self.columns, strict=True):
            for heading, rows in sections.items():
                if rows:
                    controls.caption(canvas, cut_top(place, self._row), heading)
                for label, keys in rows:
                    row = cut_top(place, self._row)
                    for key in reversed(keys):
                        cap = cut_right(row, controls.key_width(canvas, key), 3)
                        controls.key_cap(canvas, cap, key)
                    canvas.text(row, label, 13)
                cut_top(place, self._row)
