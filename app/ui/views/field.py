"""A line of editable text. pygame_gui's has one font and one direction, so it is not used."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import pygame
from pygame import FRect, Rect

from ...errors import PushwiseError
from .. import clipboard
from ..art import lettering
from ..art.lettering import Face
from ..art.palette import mix
from ..art.typeset.bidi import is_right_to_left
from ..art.typeset.runs import visible
from ..commands import chords
from ..model.line_edit import LineEdit
from .canvas import Canvas, Hotspot, Pixel

_BLINK_SECONDS, _DOUBLE_CLICK_SECONDS = 0.53, 0.4


class Field:
    def __init__(self, text: str = "", digits: bool = False, longest: int = 500) -> None:
        self._digits, self._line = digits, LineEdit(9 if digits else longest)
        self._composing = ""
        """What an input method has not yet settled on."""
        self._idle, self._scrolled, self._pressed = 0.0, 0, (0.0, -1)
        self.text = text

    @property
    def text(self) -> str:
        return self._line.text

    @text.setter
    def text(self, text: str) -> None:
        """It is kept exactly, as it may name a file, and selected, so that typing replaces it."""
        self._line.reset(text)

    def handle(self, event: pygame.Event) -> None:
        self._idle = 0.0
        if event.type == pygame.TEXTEDITING:
            self._composing = self._cleaned(event.text)
        elif event.type == pygame.TEXTINPUT:
            self._composing = ""
            self._type(event.text)
        elif not self._composing:
            keys = self._keys()
            if chord := next(filter(keys.__contains__, chords(event)), None):
                keys[chord]()

    def advance(self, seconds: float) -> bool:
        """True if the cursor has blinked."""
        before = self._cursor_shows
        self._idle += seconds
        return self._cursor_shows != before

    def draw(
        self,
        canvas: Canvas,
        rect: FRect,
        name: str = "text field",
        focus: Callable[[], object] | None = None,
    ) -> None:
        """With `focus`, another field has the keyboard, and a click calls this to take it."""
        palette, face, line = canvas.palette, canvas.face(14), self._line
        canvas.box(rect, palette.background, 9, palette.line if focus else palette.accent)
        inner = rect.inflate(-20, -6)
        area, (start, end) = canvas.pixels(inner), line.selection
        text, cursor = line.text, line.cursor
        if self._composing:
            text = text[:start] + self._composing + text[end:]
            cursor = end = start + len(self._composing)
        bar = Rect(0, 0, max(round(1.4 * canvas.scale), 1), round(face.pixels * 1.4))
        x = lettering.caret(text, face, cursor)
        left = area.x - self._scroll_to(x, lettering.width(text, face), area.width - bar.width)
        bar.midleft = (left + x, area.centery)
        with canvas.clipped(inner):
            for low, high in () if focus else lettering.spans(text, face, start, end):
                tint = mix(palette.background, palette.accent, 0.35)
                band = Rect(left + low, bar.y, high - low, bar.height)
                canvas.surface.fill(tint, band.clip(area))
            picture = lettering.render(text, face, palette.text)
            canvas.surface.blit(picture, (left, area.centery - picture.height // 2))
            if self._cursor_shows and not focus:
                canvas.surface.fill(palette.accent, bar)
        if not focus:
            pygame.key.set_text_input_rect(bar)

        def press(at: Pixel, _button: int) -> None:
            if focus:
                focus()
            self._press(self._index_at(at[0] - left, face))

        def drag(at: Pixel) -> None:
            line.place(self._index_at(at[0] - left, face), extend=True)

        canvas.listen(Hotspot(name, canvas.pixels(rect), press=press, drag=drag))

    @property
    def _cursor_shows(self) -> bool:
        return self._idle // _BLINK_SECONDS % 2 == 0

    def _keys(self) -> dict[str, Callable[[], object]]:
        line, size = self._line, len(self.text)
        keys: dict[str, Callable[[], object]] = {
            "ctrl+a": partial(line.select, 0, size),
            "ctrl+c": self._copy,
            "ctrl+x": partial(self._copy, cut=True),
            "ctrl+v": lambda: self._type(clipboard.pasted().strip()),
            "ctrl+z": line.undo,
        }
        onward, back = ("left", "right") if is_right_to_left(self.text) else ("right", "left")
        for ctrl, word in (("", False), ("ctrl+", True)):
            keys[f"{ctrl}backspace"] = partial(line.erase, False, word)
            keys[f"{ctrl}delete"] = partial(line.erase, True, word)
            for shift, extend in (("", False), ("shift+", True)):
                keys[ctrl + shift + onward] = partial(line.move, True, word, extend)
                keys[ctrl + shift + back] = partial(line.move, False, word, extend)
                keys[f"{ctrl}{shift}home"] = partial(line.place, 0, extend)
                keys[f"{ctrl}{shift}end"] = partial(line.place, size, extend)
        return keys

    def _type(self, text: str) -> None:
        if cleaned := self._cleaned(text):
            self._line.insert(cleaned)

    def _cleaned(self, text: str) -> str:
        text = visible(lettering.printable(text.replace("\r\n", "\n")))
        return re.sub(r"\D", "", text) if self._digits else text

    def _copy(self, cut: bool = False) -> None:
        if self._line.selected:
            with suppress(PushwiseError):
                clipboard.copy(lettering.printable(self._line.selected))
                if cut:
                    self._line.insert("")

    def _scroll_to(self, x: int, width: int, room: int) -> int:
        self._scrolled = max(min(self._scrolled, x, width - room), x - room, 0)
        return self._scrolled

    def _index_at(self, x: int, face: Face) -> int:
        caret = partial(lettering.caret, self.text, face)
        return min(self._line.stops(), key=lambda at: abs(caret(at) - x))

    def _press(self, at: int) -> None:
        (then, there), now = self._pressed, time.monotonic()
        self._pressed, self._idle = (now, at), 0.0
        if at == there and now - then < _DOUBLE_CLICK_SECONDS:
            self._line.select_word(at)
        else:
            self._line.place(at)
