"""Named actions and their keys. Buttons, the keyboard and the help all come from these."""

import sys
from collections.abc import Callable
from typing import NamedTuple

import pygame

from . import keyboard

_SHOWN = {
    "return": "Enter",
    "escape": "Esc",
    "delete": "Del",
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
    """Such as `z`, `ctrl+shift+z` or `@w`. The first is shown on the button."""
    run: Callable[[], object]
    icon: str = ""
    enabled: bool = True
    repeats: bool = False
    """Runs again and again while the key is held."""

    @property
    def shown_keys(self) -> list[str]:
        return [shown(key) for key in self.keys]

    @property
    def key(self) -> str:
        return shown(self.keys[0]) if self.keys else ""


def shown(chord: str) -> str:
    parts = [chord] if chord == "+" else chord.split("+")
    if parts[-1].startswith("@"):
        parts[-1] = keyboard.letter_at(parts[-1][1:]) or parts[-1][1:]
    return "+".join(_SHOWN.get(part, part.capitalize()) for part in parts)


def chords(event: pygame.Event) -> list[str]:
    """The names a key press may go by, the most exact first.

    `@w` is the key in the place of a US keyboard's W, whatever is written on it.
    """
    modifiers, typed = getattr(event, "mod", 0), keyboard.typed(event)
    name, place = pygame.key.name(keyboard.meaning(event)), keyboard.place(event)
    shift = "shift+" if modifiers & pygame.KMOD_SHIFT else ""
    digit = [place] if place.isdigit() else []  # AZERTY's digits would need Shift.
    if modifiers & pygame.KMOD_ALT:
        return [] if typed.isalnum() else [typed]  # AltGr makes symbols on many keyboards.
    if modifiers & (pygame.KMOD_CTRL | pygame.KMOD_META):
        return [f"ctrl+{shift}{key}" for key in (name, *digit)]
    symbol = [] if typed.isalpha() or event.key in keyboard.KEYPAD else [typed]
    return [f"{shift}@{place}", f"@{place}", *symbol, shift + name, name, *digit]


def unshadowed(commands: dict[str, Command], by: dict[str, Command]) -> dict[str, Command]:
    """Without the keys that a command of `by` has taken, by name or by place, even if disabled."""
    taken = {
        key.replace("@" + key[-1], letter)
        for command in by.values()
        for key in command.keys
        if "@" in key and (letter := keyboard.letter_at(key[-1]))
    }
    taken |= {f"shift+{key}" for key in taken}
    taken |= {key for command in by.values() for key in command.keys}
    return {
        name: command._replace(keys=tuple(key for key in command.keys if key not in taken))
        for name, command in commands.items()
    }
