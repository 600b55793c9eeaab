"""What surrounds every screen: the side panel's tabs and footer, and the keys that always work."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pygame
from pygame import FRect

from ...levels.collection import Entry
from .. import clipboard
from ..art import skin
from ..commands import Command
from ..model.library import import_export
from ..model.library.folder import LEVELS, LEVELS_AND_POLICIES
from ..model.library.source import Source
from ..model.search.setup import is_policy_file
from ..model.services import Notice
from ..model.session import Tab
from ..views import bars, controls
from ..views.canvas import Canvas
from ..views.field import Field
from ..views.layout import cut_bottom, cut_left, cut_right, cut_top
from .activity import ActivityStrip
from .base import Commands, Screen, Stage, View
from .editor.editor import EditorScreen
from .help import Help
from .library.browser import BrowserScreen
from .library.files import FileDialog
from .play.play import PlayScreen
from .play.replay import ReplayScreen
from .prompts import GoTo
from .reading import Reading
from .search.solver import SolverScreen
from .settings import SettingsDialog, setting_commands

_PANEL_WIDTH = 288
_TABS: dict[Tab, tuple[str, ...]] = {
    "play": ("1",),
    "levels": ("2", "l"),
    "solver": ("3",),
    "editor": ("4", "e"),
}


class Shell(View):
    def __init__(self, stage: Stage, toggle_fullscreen: Callable[[], None]) -> None:
        super().__init__(stage)
        self._toggle_fullscreen = toggle_fullscreen
        self._activity, self._editor = ActivityStrip(stage), EditorScreen(stage)
        self.screens: dict[Tab, Screen] = {
            "play": PlayScreen(stage, self._edit),
            "solver": SolverScreen(stage),
            "replay": ReplayScreen(stage, self._edit),
            "levels": BrowserScreen(stage, self.commands),
            "editor": self._editor,
        }

    @property
    def screen(self) -> Screen:
        return self.screens[self.session.tab]

    @property
    def focused_field(self) -> Field | None:
        return (self.stage.dialog or self.screen).field

    def active_commands(self) -> list[Command]:
        if self.stage.dialog:
            return list(self.stage.dialog.commands().values())
        return [*self.screen.commands().values(), *self.commands().values()]

    def commands(self) -> Commands:
        session, listed = self.session, self._source is not None
        tabs = {
            tab: Command(tab.capitalize(), keys, partial(session.go, tab))
            for tab, keys in _TABS.items()
        }
        switches = {name: c for name, c in setting_commands(self.stage).items() if c.keys}
        return {
            **tabs,
            "goto": Command("Go to…", ("g", "ctrl+g"), self._go_to, enabled=listed),
            "unsolved": Command("Next unsolved", ("j",), self._next_unsolved, enabled=listed),
            "open": Command("Open levels…", ("ctrl+o",), self._open, "folder"),
            "paste": Command("Paste a level or moves", ("ctrl+v",), self._paste, "paste"),
            "import": Command("Import…", ("ctrl+i",), self._import, "tick"),
            "export": Command("Export solutions…", ("ctrl+e",), self._export, "download"),
            **switches,
            "settings": Command("Settings", ("f2", "ctrl+,"), self._settings, "settings"),
            "help": Command("Help", ("f1", "?"), self._help, "help"),
            "fullscreen": Command("Full screen", ("f11",), self._toggle_fullscreen),
            "quit": Command(
                "Quit", ("ctrl+q",), lambda: pygame.event.post(pygame.Event(pygame.QUIT))
            ),
        }

    def advance(self, seconds: float) -> bool:
        self.session.advance(seconds)
        if self.stage.dialog and self.stage.dialog.play is not self.session.play:
            self.stage.dialog.close()
        views = filter(None, (self.screen, self._activity, self.stage.dialog))
        return any([self.services.age_notices(seconds), *(view.advance(seconds) for view in views)])

    def draw(self, canvas: Canvas) -> None:
        palette, commands, area = canvas.palette, self.commands(), canvas.bounds.copy()
        side = cut_right(area, _PANEL_WIDTH)
        canvas.box(area, palette.background)
        canvas.box(side, palette.panel)
        panel, area = side.inflate(-32, -28), area.inflate(-40, -28)
        tab, playback = self.session.tab, self.session.playback
        if tab == "replay":
            tab = "solver" if playback and playback.search else "play"
        tabs = [commands[name] for name in _TABS]
        controls.segments(canvas, cut_top(panel, 38, 14), tabs, list(_TABS).index(tab))
        self._draw_footer(canvas, cut_bottom(panel, 32, 8), commands)
        canvas.box(cut_bottom(panel, 1, 12), palette.raised)
        self._activity.draw(canvas, area)
        self.screen.draw(canvas, area.copy(), panel)
        cut = cut_top
        if self.stage.dialog:
            self.stage.dialog.draw(canvas)
            area = canvas.bounds.inflate(-200, -12)
        elif not self.screen.figures_below:
            cut_bottom(area, bars.BAR_HEIGHT + bars.BANNER_OVERHANG + 4)
            cut = cut_bottom
        bars.notices(canvas, area, self.services, cut, self._read)
        bars.tooltip(canvas, canvas.hotspots, side)

    def receive_drop(self, files: list[str], text: str) -> None:
        skins = [path for path in files if path.lower().endswith(skin.SUFFIXES)]
        others = [path for path in files if path not in skins]
        if skins:
            self.stage.offer_skin(Path(skins[-1]))
        if others or not files:
            self.stage.dialog = None
        for path in others:
            import_export.receive_file(self.session, path)
        if collections := [path for path in others if not is_policy_file(path)]:
            self.session.chores.import_files(
                [str(Path(path).absolute()) for path in collections], asked=False
            )
        if not files:
            self._receive_text(text, "Dropped text")

    def _read(self, notice: Notice) -> None:
        self.services.dismiss(notice)
        Reading(self.stage, "What was wrong", notice.details).open()

    def _draw_footer(self, canvas: Canvas, footer: FRect, commands: Commands) -> None:
        sound = commands["sound"]._replace(
            icon="sound" if self.services.settings.sound else "muted"
        )
        theme = commands["dark"]._replace(icon="theme", label="Theme")
        for command in (commands["help"], commands["settings"], theme, sound):
            controls.icon_button(canvas, cut_right(footer, 34, 2), command)
        for command in (commands["open"]._replace(label="Open"), commands["paste"]):
            controls.icon_button(canvas, cut_left(footer, 34, 2), command)

    @property
    def _source(self) -> Source | None:
        return self.session.library.source if self.session.tab == "levels" else self.session.source

    def _edit(self, entry: Entry) -> None:
        self._editor.editor.load(entry)
        self.session.go("editor")

    def _go_to(self) -> None:
        if source := self._source:
            GoTo(self.stage, source).open()

    def _next_unsolved(self) -> None:
        if source := self._source:
            session = self.session
            session.next_unsolved(source, session.place.number if source is session.source else 0)

    def _open(self) -> None:
        policies = self.session.tab == "solver"
        FileDialog(
            self.stage,
            "Open levels or a policy" if policies else "Open levels",
            lambda path: import_export.receive_file(self.session, str(path)),
            kind=LEVELS_AND_POLICIES if policies else LEVELS,
        ).open()

    def _import(self) -> None:
        def chosen(path: Path) -> None:
            self.session.chores.import_files([str(path)])

        FileDialog(self.stage, "Import solutions", chosen, verb="Import").open()

    def _paste(self) -> None:
        self._receive_text(clipboard.pasted(), "Clipboard")

    def _receive_text(self, text: str, name: str) -> None:
        if isinstance(self.screen, EditorScreen):
            self.screen.load(text)
        else:
            import_export.receive_text(self.session, text, name)

    def _export(self) -> None:
        if any(self.services.store.levels()):
            export = partial(import_export.export_solutions, self.session)
            FileDialog(self.stage, "Export solutions", export, "solutions.sok").open()
        else:
            self.services.tell("There are no solutions to export yet.")

    def _settings(self) -> None:
        SettingsDialog(self.stage, self.commands()["export"]).open()

    def _help(self) -> None:
        Help(self.stage, self.screen, self.commands()).open()
