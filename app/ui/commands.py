"""Named actions and their keys. Buttons, the keyboard and the help all come from these."""

import sys
from collections.abc import Callable
from typing import NamedTuple

import pygame

_SHOWN = {
    "return": "Enter",
    "escape": "Esc",
    "page up": "PgUp",
    "page down": "PgDn",
    "left": "←",
    "right": "→",
    "up": "↑",
    "down": "↓",
    "-": "−",
    "ctrl": "Cmd" if sys.platform == "darwin" else "Ctrl",
}


class Command(NamedTuple):
    label: str
    keys: tuple[str, ...]
    """Such as `z` or `ctrl+shift+z`. The first is shown on the button."""
    run: Callable[[], object]
    icon: str = ""
    enabled: bool = True
    repeats: bool = False
    """Runs again and again while the key is held."""

    @property
    def key(self) -> str:
        return shown(self.keys[0]) if self.keys else ""


def shown(chord: str) -> str:
    parts = [chord] if chord == "+" else chord.split("+")
    return "+".join(_SHOWN.get(part, part.capitalize()) for part in parts)


def chords(event: pygame.Event) -> list[str]:
    """The names a key press may go by, the most exact first."""
    modifiers, typed = getattr(event, "mod", 0), getattr(event, "unicode", "")
    name = "return" if event.key == pygame.K_KP_ENTER else pygame.key.name(event.key)
    shift = "shift+" if modifiers & pygame.KMOD_SHIFT else ""
    if modifiers & pygame.KMOD_ALT:
        return [] if typed.isalnum() else [typed]  # AltGr makes symbols on many keyboards.
    if modifiers & (pygame.KMOD_CTRL | pygame.KMOD_META):
        return [f"ctrl+{shift}{name}"]
    return [shift + name, name] if typed.isalpha() else [typed, shift + name, name]
