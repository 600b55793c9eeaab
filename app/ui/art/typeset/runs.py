"""A line cut into runs, each of which SDL can shape in one piece."""

import re
import unicodedata
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import pygame

from . import bidi, fonts

JOINERS = "\u200c\u200d"
"""Invisible, but part of the spelling in Persian and the Indic scripts."""

_SEPARATOR = re.compile("( +· +)")
"""Between the window's facts, which keep their order whatever their scripts."""
_FOUR_LETTERS = {"SYRIAC": "Syrc", "THAANA": "Thaa", "TAMIL": "Taml", "KANNADA": "Knda"}
_FOUR_LETTERS |= {"GUJARATI": "Gujr", "GURMUKHI": "Guru", "MALAYALAM": "Mlym", "KHMER": "Khmr"}
_FOUR_LETTERS |= {"MYANMAR": "Mymr", "TIBETAN": "Tibt", "ORIYA": "Orya", "LAO": "Laoo"}
"""ISO 15924 codes of the scripts that need shaping, where they are not the name's start."""


class Run(NamedTuple):
    start: int
    """In the line."""
    text: str
    path: Path
    backward: bool = False

    @property
    def inked(self) -> str:
        return visible(self.text)

    def font(self, pixels: int) -> pygame.font.Font:
        """Set up for this run, until it is asked for another."""
        font = fonts.opened(self.path, pixels)
        font.set_direction(pygame.DIRECTION_RTL if self.backward else pygame.DIRECTION_LTR)
        script = unicodedata.name(next(filter(str.isalpha, self.text), "a"), "LATIN").split()[0]
        font.set_script(_FOUR_LETTERS.get(script, script.title().ljust(4)[:4]))
        return font


def visible(text: str) -> str:
    """Without zero-width spaces, direction marks and their like."""
    if text.isascii():
        return text
    return "".join(c for c in text if c in JOINERS or unicodedata.category(c) != "Cf")


@lru_cache(maxsize=1024)
def runs(text: str, bold: bool) -> tuple[Run, ...]:
    """From left to right."""
    if text.isascii():
        return (Run(0, text, fonts.latin_font(bold)),)
    found, start = [], 0
    for part in _SEPARATOR.split(text):
        logical, levels = [], []
        for (level, path), letters in groupby(
            zip(bidi.levels(part), _paths(part, bold), strict=True)
        ):
            end = start + len(list(letters))
            logical.append(Run(start, text[start:end], path, level % 2 == 1))
            levels.append(level)
            start = end
        found += bidi.in_visual_order(logical, levels)
    return tuple(found)


def _paths(text: str, bold: bool) -> list[Path]:
    """A mark or a space stays in the font of the letter before it, so as not to break a run."""
    paths, path, han = [], fonts.latin_font(bold), fonts.han_style(text)
    for letter in text:
        kind = unicodedata.category(letter)
        is_invisible = kind == "Cf" or "\ufe00" <= letter <= "\ufe0f"
        if not (is_invisible or (kind[0] in "MZ" and fonts.has(path, letter))):
            path = fonts.font_with(letter, bold, han)
        paths.append(path)
    return paths
