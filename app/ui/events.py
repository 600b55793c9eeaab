"""pygame's events, with each drop as one event, whatever bytes another program has sent."""

import os
from contextlib import suppress
from pathlib import Path

import pygame

from ..errors import LevelError
from ..levels.level import MAX_SIDE, Level
from .clipboard import decoded

DROP = pygame.event.custom_type()
"""It has `files`, a list of paths, and `text`."""
_PARTS = (pygame.DROPFILE, pygame.DROPTEXT)


class Events:
    def __init__(self) -> None:
        self._files: list[str] = []
        self._lines: list[str] = []
        """X11 and Wayland send dropped text a line at a time."""
        self._dropping = False

    def take(self) -> list[pygame.Event]:
        events = []
        while (event := _poll()).type != pygame.NOEVENT:
            if event.type in (pygame.DROPBEGIN, pygame.DROPCOMPLETE):
                self._dropping = event.type == pygame.DROPBEGIN
            elif event.type == pygame.DROPFILE:
                self._files.append(event.file)
            elif event.type == pygame.DROPTEXT:
                self._lines.append(event.text)
            else:
                events.append(event)
            if not self._dropping and (self._files or self._lines):
                events.append(pygame.Event(DROP, files=self._files, text=_joined(self._lines)))
                self._files, self._lines = [], []
        return events


def _poll() -> pygame.Event:
    """One at a time: `pygame.event.get` loses all its events if one holds what is not UTF-8."""
    while True:
        dropped = pygame.event.peek(_PARTS)
        try:
            return pygame.event.poll()
        except SystemError as error:
            if not isinstance(error.__cause__, UnicodeDecodeError):
                raise
            if dropped:
                return _recovered(error.__cause__.object)


def _recovered(data: bytes) -> pygame.Event:
    """The event's type went with it, but only a file's path names a file."""
    with suppress(OSError, ValueError):
        if (path := Path(os.fsdecode(data))).is_absolute() and path.exists():
            return pygame.Event(pygame.DROPFILE, file=str(path))
    return pygame.Event(pygame.DROPTEXT, text=decoded(data))


def _joined(lines: list[str]) -> str:
    """SDL leaves out empty lines, so one is put back between two boards that would touch."""
    done: list[str] = []
    rows: list[str] = []
    for line in lines:
        if "#" not in line or line.strip("#@+$*. "):
            done += [*rows, line]
            rows = []
            continue
        if ("@" in line or "+" in line) and (height := _first_board(rows)):
            done += [*rows[:height], ""]
            del rows[:height]
        rows.append(line)
    return "\n".join(done + rows)


def _first_board(rows: list[str]) -> int:
    """How many of the rows make a whole level, or 0."""
    for height in range(3, min(len(rows), MAX_SIDE) + 1):
        with suppress(LevelError):
            return Level.from_rows(rows[:height]).height
    return 0
