"""The keys of the screen in view, and the settings."""

from collections.abc import Iterable
from functools import partial

from pygame import FRect

from app.ui.commands import Command, shown
from app.ui.screens.base import Commands, Dialog, Screen, Stage
from app.ui.views import controls
from app.ui.views.canvas import Canvas
from app.ui.views.layout import columns, cut_right, cut_top

_ROW = 23
_SWITCHES = {
    "dark": ("Dark theme", "t", "Off for the light one."),
    "sound": ("Sound", "m", "Quiet steps, pushes and a chime for a win."),
    "animation": ("Animation", "", "Off makes every move instant, with no confetti."),
    "warnings": ("Dead-end warnings", "", "Say so the moment a position can't be won."),
    "arrows": ("Policy arrows", "i", "Show which steps the network favours as you play."),
}


def setting_commands(stage: Stage) -> Commands:
    def toggle(name: str) -> None:
        stage.session.context.toggle(name)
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
            on = getattr(self.context.settings, name)
            controls.switch(canvas, cut_top(body, 26), commands[name], on)
            canvas.text(cut_top(body, 18, 13), explanation, 12.5, canvas.palette.muted)
        controls.button(canvas, cut_top(body, 38), self._export)


class Help(Dialog):
    title = "Push every box onto a goal"

    def __init__(self, stage: Stage, screen: Screen, everywhere: Commands) -> None:
        super().__init__(stage)
        here = _keyed(screen.commands().values())
        mouse = [(what, [how]) for how, what in screen.mouse_help]
        self._sections = [
            (screen.name, here),
            ("Mouse", mouse),
            ("Everywhere", _keyed(everywhere.values())),
        ]
        self._rows = max(len(here), len(mouse), len(self._sections[2][1]))
        self.size = (776, 104 + _ROW * self._rows)

    def commands(self) -> Commands:
        return {"close": Command("Close", ("escape", "f1", "?", "return"), self.close, "close")}

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        here, mouse, everywhere = self._sections
        left, middle, right = columns(body, 3, 22)
        for place, (heading, rows) in ((left, here), (middle, everywhere), (right, mouse)):
            controls.caption(canvas, cut_top(place, 20, 4), heading)
            for label, keys in rows:
                row = cut_top(place, _ROW)
                room = row.width - canvas.width(label, 13) - 6
                while sum(controls.key_width(canvas, key) + 3 for key in keys) > room and keys[1:]:
                    keys = keys[:-1]
                for key in reversed(keys):
                    controls.key_cap(
                        canvas, cut_right(row, controls.key_width(canvas, key), 3), key
                    )
                canvas.text(row, label, 13)


def _keyed(commands: Iterable[Command]) -> list[tuple[str, list[str]]]:
    return [(c.label, [shown(key) for key in c.keys]) for c in commands if c.keys]
