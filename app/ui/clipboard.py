"""The system's clipboard, whatever another program has left in it."""

import pygame

from ..errors import PushwiseError


def pasted() -> str:
    try:
        return pygame.scrap.get_text()
    except UnicodeDecodeError as error:
        return bytes(error.object).decode("cp1252", "replace")
    except pygame.error:
        return ""


def copy(text: str) -> None:
    try:
        pygame.scrap.put_text(text)
    except pygame.error as error:
        raise PushwiseError(f"Can't copy: {error}") from error
