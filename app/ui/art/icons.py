"""Line icons on a 24 by 24 grid."""

import math
from functools import lru_cache

import pygame

from ..model.play.motion import Point
from .palette import Colour
from .sketch import Sketch

_Line = list[Point]


def _arc(x: float, y: float, radius: float, start: int = 0, end: int = 360) -> _Line:
    angles = [math.radians(start + (end - start) * step / 24) for step in range(25)]
    return [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]


def _mirrored(lines: list[_Line]) -> list[_Line]:
    return [[(24 - x, y) for x, y in line] for line in lines]


def _rays(inner: float, outer: float) -> list[_Line]:
    return [[a, b] for a, b in zip(_arc(12, 12, inner), _arc(12, 12, outer), strict=True)][::3]


_UNDO: list[_Line] = [[(9, 4), (4, 9), (9, 14)], [(4, 9), *_arc(14, 14.5, 5.5, -90, 90), (9, 20)]]
_LEFT: list[_Line] = [[(15, 5), (8, 12), (15, 19)]]
_FIRST: list[_Line] = [[(18, 5), (11, 12), (18, 19)], [(6, 5), (6, 19)]]
_REWIND: list[_Line] = [[(11, 6), (5, 12), (11, 18)], [(19, 6), (13, 12), (19, 18)]]
_WING: _Line = [(2, 18), (8, 7), (8, 18), (2, 18)]
_SPEAKER: _Line = [(3, 9), (7, 9), (12, 5), (12, 19), (7, 15), (3, 15), (3, 9)]
_TRAY: _Line = [(4, 15), (4, 20), (20, 20), (20, 15)]

_LINES: dict[str, list[_Line]] = {
    "undo": _UNDO,
    "redo": _mirrored(_UNDO),
    "left": _LEFT,
    "right": _mirrored(_LEFT),
    "first": _FIRST,
    "last": _mirrored(_FIRST),
    "rewind": _REWIND,
    "onward": _mirrored(_REWIND),
    "more": [_arc(x, 12, 0.8) for x in (5, 12, 19)],
    "rotate": [
        [(4, 11), (14, 11), (14, 21), (4, 21), (4, 11)],
        _arc(12, 13, 8, -90, 0),
        [(17.5, 11), (20, 14), (22.5, 11)],
    ],
    "mirror": [_WING, *_mirrored([_WING]), [(12, 3), (12, 21)]],
    "reverse": [
        [(20, 8), (4, 8)],
        [(8, 4), (4, 8), (8, 12)],
        [(4, 16), (20, 16)],
        [(16, 12), (20, 16), (16, 20)],
    ],
    "bookmark": [[(6, 3), (18, 3), (18, 21), (12, 16), (6, 21), (6, 3)]],
    "copy": [[(9, 9), (20, 9), (20, 21), (9, 21), (9, 9)], [(4, 15), (4, 4), (15, 4)]],
    "trash": [[(4, 7), (20, 7)], [(9, 3), (15, 3)], [(6, 7), (7, 21), (17, 21), (18, 7)]],
    "edit": [[(4, 20), (5, 15), (16, 4), (20, 8), (9, 19), (4, 20)]],
    "comment": [[(3, 4), (21, 4), (21, 16), (11, 16), (6, 21), (6, 16), (3, 16), (3, 4)]],
    "shorten": [[(3, 6), (9, 12), (3, 18)], [(21, 6), (15, 12), (21, 18)]],
    "down": [[(6, 9), (12, 15), (18, 9)]],
    "up": [[(12, 20), (12, 5)], [(6, 11), (12, 5), (18, 11)]],
    "restart": [[*_arc(12, 12, 8, 20, 320), (20, 9)], [(20, 3.5), (20, 9), (14.5, 9)]],
    "hint": [[(9.5, 17), *_arc(12, 9, 6.2, 125, 415), (14.5, 17), (9.5, 17)], [(10, 21), (14, 21)]],
    "play": [[(7, 4.5), (19, 12), (7, 19.5), (7, 4.5)]],
    "pause": [[(8, 5), (8, 19)], [(16, 5), (16, 19)]],
    "stop": [[(6, 6), (18, 6), (18, 18), (6, 18), (6, 6)]],
    "tree": [
        [(3, 12), (9, 12)],
        [(21, 5), (9, 5), (9, 19), (21, 19)],
        [(15, 19), (15, 12), (21, 12)],
    ],
    "close": [[(6, 6), (18, 18)], [(6, 18), (18, 6)]],
    "tick": [[(5, 13), (10, 18), (19, 7)]],
    "plus": [[(6, 12), (18, 12)], [(12, 6), (12, 18)]],
    "minus": [[(6, 12), (18, 12)]],
    "search": [_arc(10.5, 10.5, 6.5), [(15.5, 15.5), (20.5, 20.5)]],
    "warning": [[(12, 3), (22, 20), (2, 20), (12, 3)], [(12, 9.5), (12, 13)], [(12, 16.6)]],
    "info": [_arc(12, 12, 10), [(12, 11.5), (12, 16.5)], [(12, 7.5)]],
    "help": [_arc(12, 12, 10), [*_arc(12, 9.6, 3, 190, 420), (12, 13.5)], [(12, 17.2)]],
    "settings": [
        [(3, 7), (12, 7)],
        _arc(15, 7, 3),
        [(18, 7), (21, 7)],
        [(3, 17), (6, 17)],
        _arc(9, 17, 3),
        [(12, 17), (21, 17)],
    ],
    "theme": [_arc(12, 12, 4), *_rays(8, 10)],
    "sound": [_SPEAKER, _arc(12, 12, 5, -40, 40), _arc(12, 12, 9.5, -45, 45)],
    "muted": [_SPEAKER, [(16.5, 9.5), (21.5, 14.5)], [(16.5, 14.5), (21.5, 9.5)]],
    "folder": [[(3, 5), (9, 5), (11.5, 8), (21, 8), (21, 19), (3, 19), (3, 5)]],
    "file": [[(5, 3), (14, 3), (19, 8), (19, 21), (5, 21), (5, 3)], [(13, 3), (13, 9), (19, 9)]],
    "paste": [
        [(8, 5), (5, 5), (5, 21), (19, 21), (19, 5), (16, 5)],
        [(9, 3), (15, 3), (15, 7), (9, 7), (9, 3)],
    ],
    "home": [[(4, 11), (12, 3.5), (20, 11), (20, 20), (4, 20), (4, 11)], [(12, 15), (12, 20)]],
    "download": [_TRAY, [(12, 4), (12, 15)], [(7.5, 10.5), (12, 15), (16.5, 10.5)]],
    "fit": [
        [(4, 9), (4, 4), (9, 4)],
        [(15, 4), (20, 4), (20, 9)],
        [(20, 15), (20, 20), (15, 20)],
        [(9, 20), (4, 20), (4, 15)],
    ],
}


@lru_cache(maxsize=256)
def icon(name: str, size: int, colour: Colour) -> pygame.Surface:
    sketch = Sketch(size)
    for line in _LINES[name]:
        points = [(x / 24, y / 24) for x, y in line]
        if name == "play":
            sketch.polygon(points, colour)
        sketch.stroke(points, colour, 0.16 if name == "pause" else 0.092)
    return sketch.finish()
