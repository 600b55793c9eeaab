"""What a key means on any layout, and key repeat."""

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
    pygame.K_KP_ENTER: pygame.K_RETURN,
}
"""With Num Lock on or off."""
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


def types_digit(event: pygame.Event) -> bool:
    """On the keypad, where a text field gets the digit and nothing may act on the arrow."""
    return (
        event.key in KEYPAD and event.key != pygame.K_KP_ENTER and bool(event.mod & pygame.KMOD_NUM)
    )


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
