"""Lines of text in any script: measured, drawn, cut and wrapped. Never read as markup."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import pygame

from .palette import Colour
from .typeset import fonts
from .typeset.runs import Run, runs

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_NOT_UNICODE = re.compile("[\ud800-\udfff]")
"""How Python holds the bytes of a file's name that are not UTF-8."""
_LONGEST = 600
"""Characters; more never fit on a line, and would be slow to measure."""


class Face(NamedTuple):
    pixels: int
    bold: bool = False


def printable(text: str) -> str:
    """Character for character."""
    return _NOT_UNICODE.sub("\ufffd", _UNPRINTABLE.sub(" ", text[:_LONGEST]))


@lru_cache(maxsize=2048)
def width(text: str, face: Face) -> int:
    large = sum(_advance(run, face) for run in runs(printable(text), face.bold))
    return -(-large // _oversampling(face))


@lru_cache(maxsize=512)
def render(text: str, face: Face, colour: Colour) -> pygame.Surface:
    """Whatever the scripts, the baseline is as far from the middle as a Latin line's."""
    factor = _oversampling(face)
    latin = fonts.opened(fonts.latin_font(face.bold), face.pixels * factor)
    margin = 0 if text.isascii() else face.pixels // 3 * factor
    # Padded so that the baseline, like the size, falls on a whole pixel.
    drop = -latin.get_ascent() % factor
    baseline = margin + drop + latin.get_ascent()
    size = (width(text, face), (latin.get_height() + 2 * margin + drop + factor // 2) // factor)
    large = pygame.Surface((size[0] * factor, size[1] * factor), pygame.SRCALPHA)
    large.fill((*colour, 0))
    for run, left, advance in _placed(text, face):
        if advance:  # SDL refuses to draw what has no width.
            font = run.font(face.pixels * factor)
            corner = (left, baseline - font.get_ascent())
            ink = font.render(run.inked, True, colour)
            large.blit(ink, corner, special_flags=pygame.BLEND_RGBA_MAX)
    return pygame.transform.smoothscale(large, size) if size[0] else large


@lru_cache(maxsize=1024)
def caret(text: str, face: Face, index: int) -> int:
    """Where a cursor stands after `index` characters, in pixels from the left."""
    for run, left, advance in _placed(text, face):
        if run.start <= max(index - 1, 0) < run.start + len(run.text):
            return _edge(run, left, advance, face, index)
    return 0


def spans(text: str, face: Face, start: int, end: int) -> list[tuple[int, int]]:
    """The left and right edges of `text[start:end]`, which mixed directions may split."""
    edges = (
        [_edge(run, left, advance, face, index) for index in (start, end)]
        for run, left, advance in _placed(text, face)
    )
    return [(min(pair), max(pair)) for pair in edges if pair[0] != pair[1]]


def _placed(text: str, face: Face) -> Iterator[tuple[Run, int, int]]:
    """Each run with its left edge and its width, oversampled."""
    left = 0
    for run in runs(printable(text), face.bold):
        advance = _advance(run, face)
        yield run, left, advance
        left += advance


def _advance(run: Run, face: Face) -> int:
    return run.font(face.pixels * _oversampling(face)).size(run.inked)[0]


def _edge(run: Run, left: int, advance: int, face: Face, index: int) -> int:
    count = max(index - run.start, 0)
    # An Arabic letter's width depends on whether another joins it.
    joiner = "\u200d" * (run.backward and run.text[count : count + 1].isalpha())
    before = min(_advance(run._replace(text=run.text[:count] + joiner), face), advance)
    return round((left + (advance - before if run.backward else before)) / _oversampling(face))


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
