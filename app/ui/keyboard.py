"""What a key means on any layout, and key repeat."""

import sys
from string import ascii_lowercase

import pygame

_DELAY_SECONDS, INTERVAL_SECONDS = 0.23, 0.085

_PLACES = dict(enumerate(ascii_lowercase + "1234567890", pygame.KSCAN_A)) | {
    pygame.KSCAN_MINUS: "-",
    pygame.KSCAN_EQUALS: "=",
    pygame.KSCAN_COMMA: ",",
    pygame.KSCAN_PERIOD: ".",
}
"""What a US keyboard has at each scan code."""
KEYPAD = {
    pygame.K_KP_8: pygame.K_UP,
    pygame.K_KP_2: pygame.K_DOWN,
    pygame.K_KP_4: pygame.K_LEFT,
    pygame.K_KP_6: pygame.K_RIGHT,
    pygame.K_KP_7: pygame.K_HOME,
    pygame.K_KP_1: pygame.K_END,
    pygame.K_KP_9: pygame.K_PAGEUP,
    pygame.K_KP_3: pygame.K_PAGEDOWN,
    pygame.K_KP_0: pygame.K_0,
    pygame.K_KP_ENTER: pygame.K_RETURN,
}
"""With Num Lock on or off."""
_SHIFTED = {
    ("/", ""): "?",  # US and British
    (",", "m"): "?",  # AZERTY
    (";", ","): ".",
    ("ß", "-"): "?",  # German
    ("'", "-"): "?",  # Italian, Spanish and Swiss
    ("+", "-"): "?",  # Nordic
}
"""What Shift makes of a key at a place, for the symbols that commands use."""
_CURSOR_KEYS = (
    *(pygame.K_LEFT, pygame.K_RIGHT, pygame.K_HOME, pygame.K_END),
    *(pygame.K_BACKSPACE, pygame.K_DELETE),
)
_SCAN_CODES = pygame.key.ScancodeWrapper(range(512))  # type: ignore[arg-type]
"""Indexed by key code, it gives the scan code that has that key in the present layout."""


def place(event: pygame.Event) -> str:
    """The letter or digit that a US keyboard has where this key is."""
    if scan_code := getattr(event, "scancode", 0):
        return _PLACES.get(scan_code, "")
    return chr(event.key) if 0 < event.key < 128 else ""  # An on-screen keyboard has no places.


def meaning(event: pygame.Event) -> int:
    """The key's code. In another alphabet, that of the Latin letter in its place."""
    latin = place(event)
    if latin and (not 0 < event.key < 128 or (latin.isalpha() and not _SCAN_CODES[ord(latin)])):
        return ord(latin)
    return KEYPAD.get(event.key, event.key)


def letter_at(latin: str) -> str:
    """What a Latin layout has where a US keyboard has this letter. Another has no answer."""
    own = ascii_lowercase + ",.;'" if _SCAN_CODES[ord(latin)] else ""
    return next((key for key in own if _PLACES.get(_SCAN_CODES[ord(key)]) == latin), "")


def typed(event: pygame.Event) -> str:
    """The key's character. With text input off, pygame knows only ASCII, and Shift on letters."""
    reported = getattr(event, "unicode", "")
    own = chr(event.key) if 0 < event.key <= sys.maxunicode else ""
    if getattr(event, "mod", 0) & pygame.KMOD_SHIFT and reported in ("", own):
        return _SHIFTED.get((own, place(event)), own.upper())
    return reported or own


def types_digit(event: pygame.Event) -> bool:
    """On the keypad, where a text field gets the digit and nothing may act on the arrow.

    A Mac's keypad always types digits. It has Clear where others have Num Lock, and SDL's
    KMOD_NUM, which starts off, follows that key.
    """
    locked = sys.platform == "darwin" or bool(event.mod & pygame.KMOD_NUM)
    return locked and event.key in KEYPAD and event.key != pygame.K_KP_ENTER


def edits_text(event: pygame.Event) -> bool:
    """Whether a text field has a use for this key."""
    key, modifiers = meaning(event), getattr(event, "mod", 0)
    if key in _CURSOR_KEYS or types_digit(event):
        return True
    if modifiers & (pygame.KMOD_CTRL | pygame.KMOD_META) and not modifiers & pygame.KMOD_ALT:
        return key in map(ord, "acvxz")
    return typed(event).isprintable() and bool(typed(event))


class KeyRepeat:
    """On the frame's clock.

    pygame's own runs on a timer that can't see a release while a frame is slow, and then adds
    steps that the player never made.
    """

    def __init__(self) -> None:
        self._held: pygame.Event | None = None
        self._wait: float | None = None

    def press(self, event: pygame.Event) -> None:
        self._held, self._wait = event, None

    def release(self, key: int | None = None) -> None:
        """Of one key, or of all."""
        if self._held and key in (None, self._held.key):
            self._held = None

    def due(self, seconds: float, interval: float = INTERVAL_SECONDS) -> pygame.Event | None:
        """Call once a frame, after the events: the press to act on again, if it is time."""
        self._wait = _DELAY_SECONDS if self._wait is None else self._wait - seconds
        if self._wait > 0:
            return None
        self._wait = max(self._wait + interval, 0)
        return self._held
