"""The window and its loop. Only the thread that runs this touches pygame."""

import gc
import os
import sys
import time
from dataclasses import replace

import pygame

from ..errors import PushwiseError
from ..progress.records import WindowShape
from . import keyboard
from .art import sprites
from .art.lettering import printable
from .art.palette import DARK
from .art.sounds import Sounds
from .commands import chords
from .events import DROP, Events
from .model.pace import Pace
from .model.session import Session
from .pointer import Pointer
from .quiet_libraries import quiet_libraries
from .screens.base import Stage
from .screens.shell import Shell
from .views.canvas import Canvas, Pixel

SMALLEST = (800, 600)
_NATURAL = (1180, 740)
"""Above this size everything grows with the window."""
_SWITCH_SECONDS = 0.0005
"""How long a busy job can keep the interpreter from the window; Python's default is 5 ms."""
_NEVER = 1 << 30
_BUTTONS = (pygame.BUTTON_LEFT, pygame.BUTTON_MIDDLE, pygame.BUTTON_RIGHT)


def open_display() -> None:
    """Raises PushwiseError if there is no screen to show a window on."""
    os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")
    os.environ.setdefault("SDL_VIDEO_X11_WMCLASS", "pushwise")
    os.environ.setdefault("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1")
    os.environ.setdefault("SDL_IME_SHOW_UI", "1")
    os.environ.setdefault("SDL_VIDEO_ALLOW_SCREENSAVER", "1")
    try:
        with quiet_libraries():
            pygame.display.init()
        driver = pygame.display.get_driver()
        if driver == "x11":  # Shared memory spares us OpenGL, which is slow without a GPU.
            os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        if driver in ("offscreen", "dummy") and not os.environ.get("SDL_VIDEODRIVER"):
            raise pygame.error("there is no display")
    except pygame.error as error:
        raise PushwiseError(
            f"can't open a window: {error}; see pushwise --help for what works without one"
        ) from error


class Window:
    def __init__(self, session: Session, size: tuple[int, int] | None = None) -> None:
        open_display()
        pygame.font.init()
        self._shape = session.services.store.load(WindowShape)
        self.native = pygame.Window(
            "Pushwise", size or _opening_size(self._shape), resizable=True, allow_high_dpi=True
        )
        self._shape = WindowShape(*self.native.size, self._shape.maximised)
        if self._shape.maximised and not size:
            self.native.maximize()
        self.native.minimum_size = SMALLEST
        self.native.set_icon(sprites.crate(DARK, 64, False))
        self.native.get_surface()
        self.session, self.stage = session, Stage(session)
        self.shell = Shell(self.stage, self._toggle_fullscreen)
        self.pointer, self._sounds = Pointer(), Sounds()
        self.open = True
        self._events, self._repeat = Events(), keyboard.KeyRepeat()
        self._typing = False
        pygame.key.stop_text_input()
        self._spent_text = ""
        """What the key that ran the last command types: it is not meant for a field."""
        self._fullscreen = False
        self._outdated = self._unshown = True
        self._usual_switch, self._usual_thresholds = sys.getswitchinterval(), gc.get_threshold()
        sys.setswitchinterval(_SWITCH_SECONDS)

    def run(self) -> None:
        self.session.engine.prepare()
        began, pace, jobs = time.perf_counter(), Pace(), self.session.services.jobs
        while self.open:
            before, began = began, time.perf_counter()
            self.frame(min(began - before, 1))
            if self.open:
                jobs.run_for(pace.rest(time.perf_counter() - began, jobs.idle))

    def frame(self, seconds: float) -> None:
        """Take input, move time on, and draw if anything has changed."""
        services = self.session.services
        with services.jobs.frame():
            for event in self._events.take():
                self._handle(event)
            if not (self._shape.maximised or self._fullscreen):
                self._shape = WindowShape(*self.native.size)
            if held := self._repeat.due(seconds, self._repeat_interval):
                self._press_key(held, repeated=True)
                self._outdated = True
            if self.pointer.hotspots:  # No job starts until the first frame has been drawn.
                self._outdated |= services.jobs.poll()
            self._outdated |= self.shell.advance(seconds)
            self._follow_focus()
            for sound in dict.fromkeys(services.sounds):
                self._sounds.play(sound)
            services.sounds.clear()
            self._draw()
            if self._unshown:
                self._show()
        # A full collection visits every node of a search, and stops all threads while it does.
        young, middle, old = self._usual_thresholds
        gc.set_threshold(young, middle, old if services.jobs.idle else _NEVER)

    def close(self) -> bool:
        """False if a job has not stopped, as when it is compiling."""
        self.session.services.store.save(self._shape)
        self.native.destroy()
        self._sounds.close()
        sys.setswitchinterval(self._usual_switch)
        gc.set_threshold(*self._usual_thresholds)
        return self.session.close()

    def _follow_focus(self) -> None:
        """While text input is on, an input method takes the letter keys for itself."""
        if self._typing != (self.shell.focused_field is not None):
            self._typing = not self._typing
            (pygame.key.start_text_input if self._typing else pygame.key.stop_text_input)()

    def _show(self) -> None:
        self.native.flip()
        self._unshown = False
        title = f"{printable(self.session.title)} - Pushwise"
        if self.native.title != title:
            self.native.title = title

    def _draw(self) -> None:
        """Bring the surface and the hotspots up to date."""
        if not self._outdated:
            return
        surface, (width, height), hot = (
            self.native.get_surface(),
            self.native.size,
            self.pointer.hot,
        )
        grown = min(width / _NATURAL[0], height / _NATURAL[1])
        scale = max(grown, min(width / SMALLEST[0], height / SMALLEST[1], 1)) * self._density
        canvas = Canvas(surface, scale, self.stage.palette, self.pointer.at, hot)
        self.shell.draw(canvas)
        self.pointer.hotspots = canvas.hotspots
        self._outdated, self._unshown = self.pointer.hot != hot, True

    @property
    def _density(self) -> float:
        """Pixels to a point: 2 on a Retina screen."""
        return self.native.get_surface().width / self.native.size[0]

    @property
    def _repeat_interval(self) -> float:
        """A held key walks a little faster than the animation, so that the walk never stutters."""
        if self.session.tab == "play" and not self.stage.dialog:
            return 0.77 * self.session.services.step_seconds
        return keyboard.INTERVAL_SECONDS

    def _pixel(self, event: pygame.Event) -> Pixel:
        return round(event.pos[0] * self._density), round(event.pos[1] * self._density)

    def _handle(self, event: pygame.Event) -> None:
        match event.type:
            case pygame.QUIT | pygame.WINDOWCLOSE:
                self.open = False
            case pygame.KEYDOWN:
                self._repeat.press(event)
                self._spent_text = keyboard.typed(event) if self._press_key(event) else ""
            case pygame.TEXTINPUT if self._spent_text and event.text == self._spent_text:
                return
            case pygame.TEXTINPUT | pygame.TEXTEDITING if self.shell.focused_field:
                self.shell.focused_field.handle(event)
            case pygame.KEYUP:
                self._repeat.release(event.key)
                self._spent_text = ""
                return
            case pygame.MOUSEMOTION:
                self.pointer.move(self._pixel(event))
            case pygame.MOUSEBUTTONDOWN if event.button in _BUTTONS:
                self._draw()
                self.pointer.press(self._pixel(event), event.button)
            case pygame.MOUSEBUTTONUP if event.button in _BUTTONS:
                self._draw()
                self.pointer.release(self._pixel(event), event.button)
            case pygame.MOUSEWHEEL:
                self.pointer.wheel(getattr(event, "precise_y", event.y))
            case kind if kind == DROP:
                self.shell.receive_drop(event.files, event.text)
            case pygame.WINDOWFOCUSLOST:
                self._repeat.release()
            case pygame.WINDOWLEAVE:
                self.pointer.at = (-1, -1)
            case pygame.WINDOWMAXIMIZED | pygame.WINDOWRESTORED if not self._fullscreen:
                self._shape = replace(self._shape, maximised=event.type == pygame.WINDOWMAXIMIZED)
            case (
                pygame.WINDOWSIZECHANGED
                | pygame.WINDOWEXPOSED
                | pygame.WINDOWRESTORED
                | pygame.KEYMAPCHANGED
            ):
                pass
            case _:
                return
        self._outdated = True

    def _press_key(self, event: pygame.Event, repeated: bool = False) -> bool:
        """True if the key belongs to a command."""
        field = self.shell.focused_field
        if field and keyboard.types_digit(event):
            return False
        if field and not self.stage.dialog and keyboard.edits_text(event):
            field.handle(event)  # A screen's commands have letters; a dialog's leave them free.
            return False
        commands = self.shell.active_commands()
        for chord in chords(event):
            if command := next((command for command in commands if chord in command.keys), None):
                if command.enabled and (command.repeats or not repeated):
                    command.run()
                return True
        if field:
            field.handle(event)
        return False

    def _toggle_fullscreen(self) -> None:
        self._fullscreen = not self._fullscreen
        if self._fullscreen:
            self.native.set_fullscreen(desktop=True)
        else:
            self.native.set_windowed()


def _opening_size(last: WindowShape) -> tuple[int, int]:
    """As it was left, if that fits. At first most of the desktop's height, whatever the screen."""
    desktops = pygame.display.get_desktop_sizes()
    if last.width > 0 and last.height > 0:
        widest, tallest = map(max, zip(*desktops, strict=True))
        width, height = min(last.width, widest), min(last.height, tallest)
    else:
        across, down = desktops[0]
        width, height = round(min(down * 1.15, across * 0.9)), round(down * 0.75)
    return max(width, SMALLEST[0]), max(height, SMALLEST[1])
