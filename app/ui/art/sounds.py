"""Quiet synthesised sounds. Without an audio device they are silent."""

from contextlib import suppress

import numpy as np
import pygame

from ..quiet_libraries import quiet_libraries

_RATE = 44_100
_NOTES: dict[str, list[tuple[float, float, float, float]]] = {
    # Each note: start and length in seconds, pitch in hertz, loudness.
    "step": [(0, 0.04, 320, 0.025)],
    "push": [(0, 0.1, 150, 0.11)],
    "undo": [(0, 0.05, 240, 0.04)],
    "goal": [(0, 0.16, 659, 0.06), (0.06, 0.25, 988, 0.05)],
    "dead": [(0, 0.18, 294, 0.07), (0.13, 0.3, 220, 0.07)],
    "win": [(0.09 * beat, 0.5, pitch, 0.06) for beat, pitch in enumerate((523, 659, 784, 1047))],
}


def samples(name: str) -> bytes:
    """Signed 16-bit mono: plucked sine waves."""
    notes = _NOTES[name]
    time = np.arange(int(_RATE * max(start + length for start, length, _, _ in notes))) / _RATE
    wave = np.zeros_like(time)
    for start, length, pitch, loudness in notes:
        age = np.clip(time - start, 0, length)
        envelope = np.minimum(age / 0.004, 1) * (1 - age / length) ** 3
        wave += loudness * envelope * np.sin(2 * np.pi * pitch * age)
    return (wave * 32_767).astype(np.int16).tobytes()


class Sounds:
    """Opens the audio device at the first sound, so that the first frame doesn't wait for it."""

    def __init__(self) -> None:
        self._sounds: dict[str, pygame.mixer.Sound] | None = None

    def play(self, name: str) -> None:
        if self._sounds is None:
            self._sounds = {}
            with suppress(pygame.error, NotImplementedError, OSError), quiet_libraries():
                pygame.mixer.init(_RATE, -16, 1, 512, allowedchanges=0)
                self._sounds = {name: pygame.mixer.Sound(buffer=samples(name)) for name in _NOTES}
        if name in self._sounds:
            self._sounds[name].play()

    def close(self) -> None:
        if self._sounds:
            pygame.mixer.quit()
