"""The system's clipboard, whatever another program has left in it."""

import pygame

from ..errors import LevelError, PushwiseError
from ..levels.formats.text import clean_text


def pasted() -> str:
    try:
        return pygame.scrap.get_text()
    except UnicodeDecodeError as error:
        return decoded(error.object)
    except pygame.error:
        return ""


def decoded(data: bytes) -> str:
    """Pasted or dropped bytes that are not UTF-8, read as those of a level file would be."""
    try:
        return clean_text(iter([data]), "").decode().removesuffix("\n")
    except LevelError:
        return data.decode(errors="replace")


def copy(text: str) -> None:
    try:
        pygame.scrap.put_text(text)
    except pygame.error as error:
        raise PushwiseError(f"Can't copy: {error}") from error
