"""The system's clipboard, whatever another program has left in it."""

import pygame


def pasted() -> str:
    try:
        return pygame.scrap.get_text()
    except UnicodeDecodeError as error:
        return bytes(error.object).decode("cp1252", "replace")
    except pygame.error:
        return ""
