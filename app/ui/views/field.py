"""A line of editable text: pygame_gui's, in our colours."""

from typing import Any

import pygame
import pygame_gui
from pygame_gui.core.resource_loaders import IResourceLoader
from pygame_gui.elements import UITextEntryLine

from app.ui.art.lettering import font_file, printable
from app.ui.art.palette import mix
from app.ui.views.canvas import Canvas, Hotspot, Pixel

_LONGEST = 500


class _MainThreadLoader(IResourceLoader):
    """pygame_gui's own loaders open fonts in other threads."""

    def add_resource(self, resource: Any) -> None:
        resource.load()

    def start(self) -> None:
        pass

    def started(self) -> bool:
        return False

    def update(self) -> tuple[bool, float]:
        return True, 1.0


class Field:
    def __init__(self, text: str = "", digits: bool = False) -> None:
        self._digits = digits
        self._look: object = None
        self._build(pygame.Rect(0, 0, 300, 40), (300, 40), None, text)

    @property
    def text(self) -> str:
        return self._entry.get_text()

    @text.setter
    def text(self, text: str) -> None:
        self._entry.set_text(printable(text)[:_LONGEST])
        self._entry.edit_position = len(self.text)
        self._entry.cursor_has_moved_recently = True

    def handle(self, event: pygame.Event) -> None:
        if event.type == pygame.TEXTINPUT and printable(event.text) != event.text:
            return
        self._entry.process_event(event)

    def advance(self, seconds: float) -> bool:
        """True if the cursor has blinked."""
        before = self._entry.cursor_on
        self._manager.update(seconds)
        return self._entry.cursor_on != before

    def draw(self, canvas: Canvas, rect: pygame.FRect) -> None:
        canvas.box(rect, canvas.palette.background, 9, canvas.palette.accent)
        area = canvas.pixels(rect.inflate(-16, -6))
        if self._look != (look := (area, canvas.palette, canvas.scale)):
            self._look = look
            self._build(area, canvas.surface.size, _theme(canvas), self.text)

        def press(at: Pixel, button: int) -> None:
            for kind in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
                self._entry.process_event(pygame.Event(kind, pos=at, button=button))

        canvas.listen(Hotspot("text field", area, press=press))
        self._manager.update(0)
        self._manager.draw_ui(canvas.surface)

    def _build(
        self, area: pygame.Rect, window: tuple[int, int], theme: dict[str, Any] | None, text: str
    ) -> None:
        self._manager = pygame_gui.UIManager(
            window, theme, enable_live_theme_updates=False, resource_loader=_MainThreadLoader()
        )
        self._entry = UITextEntryLine(area, self._manager)
        self._entry.set_text_length_limit(9 if self._digits else _LONGEST)
        if self._digits:
            self._entry.set_allowed_characters(list("0123456789"))
        self.text = text
        self._entry.focus()
        pygame.key.set_repeat(0)  # Focus turns it on; the window repeats keys itself.


def _theme(canvas: Canvas) -> dict[str, Any]:
    palette = canvas.palette
    colours = {
        "dark_bg": palette.background,
        "normal_text": palette.text,
        "text_cursor": palette.accent,
        "selected_text": palette.text,
        "selected_bg": mix(palette.background, palette.accent, 0.35),
    }
    font = {"name": "field", "size": str(canvas.face(14).pixels), "regular_path": str(font_file())}
    return {
        "text_entry_line": {
            "colours": {name: "#" + bytes(colour).hex() for name, colour in colours.items()},
            "font": font,
            "misc": {"border_width": "0", "shadow_width": "0", "padding": "2,2"},
        }
    }
