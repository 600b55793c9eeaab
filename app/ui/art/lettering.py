"""Text in the Noto fonts that come with pygame_gui. It is never read as markup."""

import re
from bisect import bisect_right
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import pygame
import pygame_gui

from app.ui.art.palette import Colour

_FONTS = Path(pygame_gui.__file__).with_name("data")
_SCRIPTS = (
    (re.compile("[\uac00-\ud7af]"), "NotoSansKR-{}.ttf"),
    (re.compile("[\u3040-\u30ff]"), "NotoSansJP-{}.otf"),
    (re.compile("[\u2190-\u21ff\u2500-\u26ff\u3000-\u9fff\uff00-\uffef]"), "NotoSansSC-{}.otf"),
)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_LONGEST = 600
"""Characters; more never fit on a line, and would be slow to measure."""


class Face(NamedTuple):
    pixels: int
    bold: bool = False


def font_file(bold: bool = False, text: str = "") -> Path:
    """The file that has the letters of `text`."""
    name = next((name for script, name in _SCRIPTS if script.search(text)), "NotoSans-{}.ttf")
    return _FONTS / name.format("Bold" if bold else "Regular")


@lru_cache(maxsize=48)
def _font(path: Path, pixels: int) -> pygame.font.Font:
    pygame.font.init()
    return pygame.font.Font(path, pixels)


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text[:_LONGEST])


@lru_cache(maxsize=2048)
def width(text: str, face: Face) -> int:
    factor = _oversampling(face)
    font = _font(font_file(face.bold, text), face.pixels * factor)
    return -(-font.size(printable(text))[0] // factor)


@lru_cache(maxsize=512)
def render(text: str, face: Face, colour: Colour) -> pygame.Surface:
    if not width(text, face):  # SDL refuses to draw it.
        return pygame.Surface((0, 0))
    factor = _oversampling(face)
    font = _font(font_file(face.bold, text), face.pixels * factor)
    large = font.render(printable(text), True, colour)
    # Padded so that the baseline, like the size, falls on a whole pixel.
    drop = -font.get_ascent() % factor
    size = (width(text, face), (large.height + drop + factor // 2) // factor)
    padded = pygame.Surface((size[0] * factor, size[1] * factor), pygame.SRCALPHA)
    padded.fill((*colour, 0))
    padded.blit(large, (0, drop), special_flags=pygame.BLEND_RGBA_MAX)
    return pygame.transform.smoothscale(padded, size)


def _oversampling(face: Face) -> int:
    """SDL sets each letter on a whole pixel, which spaces small type unevenly."""
    return 3 if face.pixels < 16 else 2 if face.pixels < 32 else 1


@lru_cache(maxsize=1024)
def shortened(text: str, face: Face, room: int, keep_end: bool = False) -> str:
    """`text`, cut with an ellipsis if it is wider than `room`."""
    if width(text, face) <= room:
        return text

    def cut(length: int) -> str:
        return "…" + text[len(text) - length :] if keep_end else text[:length].rstrip() + "…"

    lengths = range(1, min(len(text), _LONGEST))
    return cut(bisect_right(lengths, room, key=lambda length: width(cut(length), face)))


@lru_cache(maxsize=128)
def wrapped(text: str, face: Face, room: int, most: int) -> tuple[str, ...]:
    """At most `most` lines, broken at spaces where there are any."""
    lines: list[str] = []
    text = printable(text)
    while len(lines) < most - 1 and width(text, face) > room:
        fitting = len(shortened(text, face, room))
        end = text.rfind(" ", 0, fitting + 1)
        end = end if end > 0 else max(fitting - 1, 1)
        lines.append(text[:end])
        text = text[end:].lstrip()
    return (*lines, shortened(text, face, room))
