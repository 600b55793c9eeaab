"""The keys of the screen in view, and the settings."""

from collections.abc import Iterable
from functools import partial

from pygame import FRect

from app.ui.commands import Command, shown
from app.ui.screens.base import Commands, Dialog, LevelScreen, Screen, Stage
from app.ui.views import controls
from app.ui.views.canvas import Canvas
from app.ui.views.layout import columns, cut_right, cut_top

_ROW = 25
_SWITCHES = {
    "dark": ("Dark theme", "t", "Off for the light one."),
    "sound": ("Sound", "m", "Quiet steps, pushes and a chime for a win."),
    "animation": ("Animation", "", "Off makes every move instant, with no confetti."),
    "warnings": ("Dead-end warnings", "", "Say so the moment a position can't be won."),
    "arrows": ("Policy arrows", "i", "Show which steps the network favours as you play."),
}


def setting_commands(stage: Stage) -> Commands:
    def toggle(name: str) -> None:
        stage.session.services.toggle(name)
        stage.session.play.coach.refresh_arrows()

    return {
        name: Command(label, tuple(key), partial(toggle, name))
        for name, (label, key, _) in _SWITCHES.items()
    }


class SettingsDialog(Dialog):
    title, size = "Settings", (440, 408)

    def __init__(self, stage: Stage, export: Command) -> None:
        super().__init__(stage)
        self._export = export

    def commands(self) -> Commands:
        return super().commands() | setting_commands(self.stage) | {"export": self._export}

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        commands = self.commands()
        for name, (_, _, explanation) in _SWITCHES.items():
            on = getattr(self.services.settings, name)
            controls.switch(canvas, cut_top(body, 26), commands[name], on)
            canvas.text(cut_top(body, 18, 13), explanation, 12.5, canvas.palette.muted)
        controls.button(canvas, cut_top(body, 38), self._export)


class Help(Dialog):
    title = "Push every box onto a goal"

    def __init__(self, stage: Stage, screen: Screen, everywhere: Commands) -> None:
        super().__init__(stage)
        commands = screen.commands()
        shared = screen.level_commands() if isinstance(screen, LevelScreen) else {}
        here = _keyed(command for name, command in commands.items() if name not in shared)
        mouse = [(what, [how]) for how, what in screen.mouse_help]
        self._columns = [
            {screen.name: here},
            {"Mouse": mouse, "The board": _keyed(shared.values())},
            {"Everywhere": _keyed(everywhere.values())},
        ]
        self.size = (760, 108 + _ROW * max(len(here), len(self._columns[2]["Everywhere"])))

    def commands(self) -> Commands:
        return {"close": Command("Close", ("escape", "f1", "?", "return"), self.close, "close")}

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        for place, sections in zip(columns(body, 3, 32), self._columns, strict=True):
            for heading, rows in sections.items():
                if rows:
                    controls.caption(canvas, cut_top(place, 20, 4), heading)
                for label, keys in rows:
                    row = cut_top(place, _ROW)
                    for key in reversed(keys):
                        cap = cut_right(row, controls.key_width(canvas, key), 3)
                        controls.key_cap(canvas, cap, key)
                    canvas.text(row, label, 13)
                cut_top(place, _ROW)


def _keyed(commands: Iterable[Command]) -> list[tuple[str, list[str]]]:
    return [(c.label, [shown(key) for key in c.keys[:2]]) for c in commands if c.keys]
