"""Which font has a letter: one of the Noto fonts that come with pygame_gui, else the system's."""

import re
import unicodedata
import warnings
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

import pygame
import pygame_gui

_FOLDER = Path(pygame_gui.__file__).with_name("data")
_LATIN = "NotoSans-{}.ttf"
_SCRIPTS = ("NotoSansArabic-{}.ttf", "NotoSansHebrew-{}.ttf", "NotoSansGeorgian-{}.ttf")
_CHINESE, _JAPANESE, _KOREAN = "NotoSansSC-{}.otf", "NotoSansJP-{}.otf", "NotoSansKR-{}.ttf"
_NO_LETTER, _FINE_PIXELS = "\U0010ffff", 1000
_WIDE_SYSTEM_FONTS = (
    *("dejavusans", "freeserif", "notosanssymbols2", "notoemoji"),
    *("segoeui", "nirmalaui", "leelawadeeui", "ebrima", "segoeuisymbol"),
    *("arialunicodems", "applesymbols"),
)
"""On Linux, Windows and macOS."""


def latin_font(bold: bool) -> Path:
    return _bundled(_LATIN, bold)


def han_style(text: str) -> str:
    """Chinese, Japanese and Korean draw the characters that they share differently."""
    if re.search("[\uac00-\ud7af]", text):
        return _KOREAN
    return _JAPANESE if re.search("[\u3040-\u30ff]", text) else _CHINESE


@lru_cache(maxsize=4096)
def font_with(letter: str, bold: bool, han: str) -> Path:
    """If none has it, one that draws a box."""
    return next((path for path in _fonts(letter, bold, han) if has(path, letter)), latin_font(bold))


@lru_cache(maxsize=4096)
def has(path: Path, letter: str) -> bool:
    """A missing letter measures as the font's box does. pygame.freetype would say, but slowly."""
    try:
        measured, box = opened(path, _FINE_PIXELS).metrics(letter + _NO_LETTER)
        return measured not in (None, box)
    except (OSError, UnicodeError, pygame.error):
        return False


@lru_cache(maxsize=64)
def opened(path: Path, pixels: int) -> pygame.font.Font:
    pygame.font.init()
    return pygame.font.Font(path, pixels)


def _fonts(letter: str, bold: bool, han: str) -> Iterator[Path]:
    for name in (_LATIN, *_SCRIPTS, han, _CHINESE, _JAPANESE, _KOREAN):
        yield _bundled(name, bold)
    script = unicodedata.name(letter, "").partition(" ")[0].lower()
    for name in (f"notosans{script}", *_WIDE_SYSTEM_FONTS):
        with warnings.catch_warnings(action="ignore"):  # That fontconfig is missing.
            found = pygame.font.match_font(name, bold)
        if found:
            yield Path(found)


@cache
def _bundled(name: str, bold: bool) -> Path:
    return _FOLDER / name.format("Bold" if bold else "Regular")
