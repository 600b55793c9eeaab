"""What the window needs of a screen and of a dialog, and what it gives them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import pygame
from pygame import FRect

from ...errors import PushwiseError
from ...levels.symmetry import UNTURNED
from .. import clipboard
from ..art.palette import DARK, LIGHT, Palette
from ..art.skin import Skin
from ..commands import Command
from ..model.session import Session
from ..model.wording import brief, orientation
from ..views import bars, controls
from ..views.board.viewport import zoom_commands
from ..views.canvas import Canvas, Hotspot
from ..views.field import Field
from ..views.layout import centred, cut_right, cut_top

Commands = dict[str, Command]


def key_rows(commands: Iterable[Command]) -> list[tuple[str, list[str]]]:
    """Labels and keys, as the help lists them: only of what can be done now."""
    return [(each.label, each.shown_keys[:2]) for each in commands if each.keys and each.enabled]


def paging_only(level_commands: Commands) -> Commands:
    """For a screen on which N and P mean next and pause."""
    turns = {name: level_commands[name] for name in ("previous", "next")}
    return level_commands | {
        name: each._replace(keys=each.keys[:1]) for name, each in turns.items()
    }


class Stage:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.dialog: Dialog | None = None
        self._palettes = (LIGHT, DARK)
        if skin := session.services.settings.skin:
            self.wear(None)  # One that has gone is told of once.
            self.offer_skin(Path(skin))

    @property
    def palette(self) -> Palette:
        return self._palettes[self.session.services.settings.dark]

    def wear(self, path: Path | None) -> None:
        """Use a skin, or our own art. Raises PushwiseError if the file is no skin."""
        skin = Skin(path) if path else None
        self._palettes = (replace(LIGHT, skin=skin), replace(DARK, skin=skin))
        self.session.services.configure(skin=str(path.absolute()) if path else "")

    def offer_skin(self, path: Path) -> None:
        try:
            self.wear(path)
        except PushwiseError as error:
            self.session.services.complain(str(error))

    def copy_moves(self, lurd: str) -> None:
        self.copy_unturned(lurd, "the moves")

    def copy_unturned(self, text: str, what: str) -> None:
        """For the level in play or its moves, which must fit its file however it is shown."""
        turned = self.session.play.camera.symmetry != UNTURNED
        self.copy(text, f"{what}, the original way round" if turned else what)

    def copy(self, text: str, what: str) -> None:
        try:
            clipboard.copy(text)
        except PushwiseError as error:
            self.session.services.complain(str(error))
        else:
            self.session.services.tell(f"Copied {what}.")


class View(ABC):
    field: Field | None = None
    """The text field that has the focus."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.session, self.services = stage, stage.session, stage.session.services

    @abstractmethod
    def commands(self) -> Commands:
        """Made afresh for each key press and frame, so that they fit the state."""

    def advance(self, seconds: float) -> bool:
        """True if time alone has changed what is shown."""
        return False


class Screen(View):
    name: str
    mouse_help: tuple[tuple[str, str], ...] = ()
    figures_below = False
    """Notices then go to the top, so as not to cover them."""

    @abstractmethod
    def draw(self, canvas: Canvas, area: FRect, panel: FRect) -> None: ...

    def key_help(self) -> list[tuple[str, list[str]]]:
        return key_rows(self.commands().values())


class LevelScreen(Screen):
    """A screen about the level in play."""

    def level_commands(self) -> Commands:
        session, listed = self.session, self.session.source is not None
        turn, view = session.play.turn_view, session.play.camera.symmetry
        return {
            "previous": Command(
                "Previous level", ("page up", "p"), lambda: session.turn(-1), "left", listed, True
            ),
            "next": Command(
                "Next level", ("page down", "n"), lambda: session.turn(1), "right", listed, True
            ),
            **zoom_commands(session.play.camera, session.play.motion.pose.player),
            "rotate": Command("Rotate", ("ctrl+r",), lambda: turn(view.turned()), "rotate"),
            "mirror": Command("Mirror", ("ctrl+f",), lambda: turn(view.mirrored()), "mirror"),
            "upright": Command(
                "Original way round", ("ctrl+0",), lambda: turn(UNTURNED), "", view != UNTURNED
            ),
        }

    def draw_header(self, canvas: Canvas, area: FRect) -> None:
        session, commands = self.session, self.level_commands()
        place, level = session.place, session.play.level
        count = f" of {len(session.source.collection):,}" if session.source else ""
        name = "" if session.title.startswith(f"{place.name} ") else brief(place.name)
        turned = orientation(session.play.camera.symmetry)
        parts = [name, f"{place.number:,}{count}", turned, session.entry.author]
        if session.library.busy:
            parts = [f"Opening {session.library.opening}…"]
        large = session.play.camera.zoomed or max(level.width, level.height) > 16
        names = ("out", "in", "fit") * large + ("previous", "next")
        subtitle = "  ·  ".join(filter(None, parts))
        bars.header(canvas, area, session.title, subtitle, *(commands[name] for name in names))


class Dialog(View):
    """A card over the screen that takes all input until it closes."""

    title: str
    size: tuple[float, float]

    def open(self) -> None:
        self.play = self.session.play
        """What it offers is for this level, so it closes if a job brings another."""
        self.stage.dialog = self

    def close(self) -> None:
        self.stage.dialog = None

    def commands(self) -> Commands:
        return {"close": Command("Close", ("escape",), self.close, "close")}

    def advance(self, seconds: float) -> bool:
        return self.field is not None and self.field.advance(seconds)

    def draw(self, canvas: Canvas) -> None:
        canvas.surface.fill(canvas.palette.scrim, special_flags=pygame.BLEND_RGB_MULT)
        card = centred(canvas.bounds, *self.size)
        self.take_pointer(canvas, card)
        canvas.box(card, canvas.palette.panel, 16, canvas.palette.line)
        inner = card.inflate(-44, -36)
        heading = cut_top(inner, 32, 10)
        controls.icon_button(canvas, cut_right(heading, 32), self.commands()["close"])
        if canvas.width(self.title, 19, True) > heading.width:
            canvas.listen(Hotspot("title", canvas.pixels(heading), tip=self.title))
        canvas.text(heading, self.title, 19, bold=True)
        self.draw_body(canvas, inner)

    def take_pointer(self, canvas: Canvas, card: FRect) -> None:
        """Nothing behind the card answers, and a click there closes it."""
        canvas.hotspots.clear()
        canvas.listen(Hotspot("outside", canvas.surface.get_rect(), self.close))
        canvas.listen(Hotspot("dialog", canvas.pixels(card)))

    @abstractmethod
    def draw_body(self, canvas: Canvas, body: FRect) -> None: ...
