"""The settings, and the keys that switch some of them."""

from functools import partial

from pygame import FRect

from ..art.skin import SUFFIXES
from ..commands import Command
from ..model.library.folder import FileKind
from ..model.play.motion import MOVE_SPEEDS
from ..views import controls
from ..views.canvas import Canvas
from ..views.layout import cut_right, cut_top
from .base import Commands, Dialog, Stage
from .library.files import FileDialog

_SWITCHES = {
    "dark": ("Dark theme", "t", "Off for the light one."),
    "sound": ("Sound", "m", "Quiet steps, pushes and a chime for a win."),
    "animation": ("Animation", "", "Off makes every move instant, with no confetti."),
    "warnings": ("Dead-end warnings", "", "Say so the moment a position can't be won."),
    "arrows": ("Policy arrows", "i", "Show which steps the network favours as you play."),
}
_IMAGES = FileKind("skins", lambda path: path.lower().endswith(SUFFIXES), folders=False)


def setting_commands(stage: Stage) -> Commands:
    def toggle(name: str) -> None:
        stage.session.services.toggle(name)
        stage.session.play.coach.refresh_arrows()

    return {
        name: Command(label, tuple(key), partial(toggle, name))
        for name, (label, key, _) in _SWITCHES.items()
    }


class SettingsDialog(Dialog):
    title, size = "Settings", (440, 530)

    def __init__(self, stage: Stage, export: Command) -> None:
        super().__init__(stage)
        self._export = export

    def commands(self) -> Commands:
        skinned = bool(self.services.settings.skin)
        return {
            **super().commands(),
            **setting_commands(self.stage),
            "slower": Command("Slower", ("left",), partial(self._shift_speed, -1)),
            "faster": Command("Faster", ("right",), partial(self._shift_speed, 1)),
            "skin": Command("Choose…", (), self._choose_skin),
            "plain": Command("No skin", (), partial(self.stage.wear, None), enabled=skinned),
            "export": self._export,
        }

    def draw_body(self, canvas: Canvas, body: FRect) -> None:
        commands, settings, muted = self.commands(), self.services.settings, canvas.palette.muted
        for name, (_, _, explanation) in _SWITCHES.items():
            controls.switch(canvas, cut_top(body, 26), commands[name], getattr(settings, name))
            canvas.text(cut_top(body, 18, 13), explanation, 12.5, muted)
        row = cut_top(body, 24)
        canvas.text(row, "Move speed", 13.5)
        canvas.text(row, f"{settings.move_speed:,} a second", 12.5, muted, align="right")
        last = len(MOVE_SPEEDS) - 1
        controls.slider(
            canvas, cut_top(body, 24, 13), "Move speed", self._speed, last, self._set_speed
        )
        row = cut_top(body, 44, 16)
        for name in ("skin", "plain") if settings.skin else ("skin",):
            controls.button(canvas, cut_right(row, 88, 8).inflate(0, -10), commands[name])
        canvas.text(cut_top(row, 26), "Skin", 13.5)
        skin = settings.skin or "An image in the common Sokoban format."
        canvas.text(row, skin, 12.5, muted, keep_end=True)
        controls.button(canvas, cut_top(body, 38), self._export)

    @property
    def _speed(self) -> int:
        return sum(speed < self.services.settings.move_speed for speed in MOVE_SPEEDS[:-1])

    def _set_speed(self, index: int) -> None:
        self.services.configure(move_speed=MOVE_SPEEDS[index])

    def _shift_speed(self, by: int) -> None:
        self._set_speed(min(max(self._speed + by, 0), len(MOVE_SPEEDS) - 1))

    def _choose_skin(self) -> None:
        FileDialog(self.stage, "Choose a skin", self.stage.wear, kind=_IMAGES).open()
