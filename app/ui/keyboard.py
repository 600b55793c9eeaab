"""Key repeat on the frame's clock.

pygame's own runs on a timer that can't see a release while a frame is slow, and then adds steps
that the player never made.
"""

import pygame

_DELAY_SECONDS, _INTERVAL_SECONDS = 0.23, 0.085


class KeyRepeat:
    def __init__(self) -> None:
        self._held: pygame.Event | None = None
        self._wait: float | None = None

    def press(self, event: pygame.Event) -> None:
        self._held, self._wait = event, None

    def release(self, key: int | None = None) -> None:
        """Of one key, or of all."""
        if self._held and key in (None, self._held.key):
            self._held = None

    def due(self, seconds: float) -> pygame.Event | None:
        """Call once a frame, after the events: the press to act on again, if it is time."""
        self._wait = _DELAY_SECONDS if self._wait is None else self._wait - seconds
        if self._wait > 0:
            return None
        self._wait = max(self._wait + _INTERVAL_SECONDS, 0)
        return self._held
