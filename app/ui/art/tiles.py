"""The squares that never move: floor, goals, and walls that join their neighbours."""

from functools import lru_cache
from itertools import product

import pygame

from .palette import INK, WHITE, Palette, mix
from .sketch import Paint, Sketch
from .skin import Around, quarter

_FRONT = 0.24
"""The height of a wall's front face."""
_CORNER, _RIM = 0.17, 0.085
_BRICKS = (
    ((0.2, 0.22), (0.51, 0.22), (0.36, 0.39)),
    ((0.5, 0.27), (0.34, 0.44)),
    ((0.22, 0.42),),
)
BRICK_PATTERNS = len(_BRICKS)


@lru_cache(maxsize=64)
def floor(palette: Palette, size: int, alternate: bool, shaded: bool) -> pygame.Surface:
    if palette.skin:
        return palette.skin.floor(size)
    colour = palette.floor_alternate if alternate else palette.floor
    sketch = Sketch(size)
    sketch.box((0, 0, 1, 1), colour)
    if shaded:
        sketch.box((0, 0, 1, 0.11), mix(colour, mix(INK, (0, 0, 0), 0.6), _shade(palette)))
    return sketch.finish()


@lru_cache(maxsize=16)
def goal(palette: Palette, size: int) -> pygame.Surface:
    if palette.skin:
        return palette.skin.goal(size)
    sketch = Sketch(size)
    for reach, paint in ((0.2, palette.goal), (0.125, mix(palette.floor, palette.goal, 0.2))):
        corners = [(0.5, 0.52 - reach), (0.5 + reach, 0.52), (0.5, 0.52 + reach)]
        sketch.polygon([*corners, (0.5 - reach, 0.52)], paint, reach / 5)
    sketch.disc(0.5, 0.52, 0.045, palette.goal)
    return sketch.finish()


@lru_cache(maxsize=16)
def goal_rim(palette: Palette, size: int) -> pygame.Surface:
    """Shows a goal round the edge of whatever covers its middle."""
    sketch, line = Sketch(size), max(0.05, 1 / size)
    sketch.box((0.01, 0.01, 0.99, 0.99), palette.goal, 0.16)
    sketch.box((0.01 + line, 0.01 + line, 0.99 - line, 0.99 - line), (*palette.goal, 56), 0.12)
    return sketch.finish()


@lru_cache(maxsize=16)
def goal_badge(palette: Palette, size: int) -> pygame.Surface:
    """A small goal in the corner, to wear over the player."""
    sketch, (x, y) = Sketch(size), (0.17, 0.82)
    for reach, paint in ((0.15, palette.floor), (0.105, palette.goal)):
        sketch.polygon(
            [(x, y - reach), (x + reach, y), (x, y + reach), (x - reach, y)], paint, 0.02
        )
    return sketch.finish()


def _shade(palette: Palette) -> float:
    return 0.09 if sum(palette.floor) > 384 else 0.3


@lru_cache(maxsize=512)
def wall(palette: Palette, size: int, joined: Around) -> pygame.Surface:
    if palette.skin:
        return palette.skin.wall(size, joined)
    # A quarter depends on only three neighbours, so five sketches make all 47 kinds of wall.
    tile = pygame.Surface((size, size), pygame.SRCALPHA)
    for dx, dy in product((-1, 1), repeat=2):
        across, down, part = (dx, 0) in joined, (0, dy) in joined, quarter(size, dx, dy)
        solid = across and down and (dx, dy) in joined
        tile.blit(_even_wall(palette, size, across, down, solid), part, part)
    return tile


@lru_cache(maxsize=20)
def _even_wall(
    palette: Palette, size: int, across: bool, down: bool, solid: bool
) -> pygame.Surface:
    """One that is joined alike on opposite sides."""
    steps = product((-1, 0, 1) if across else (0,), (-1, 0, 1) if down else (0,))
    return _whole_wall(palette, size, frozenset(step for step in steps if solid or not all(step)))


def _whole_wall(palette: Palette, size: int, joined: Around) -> pygame.Surface:
    sketch = Sketch(size)
    _slab(sketch, joined, 0, 0, palette.wall_front)
    if (0, 1) not in joined:
        for x in (0.25, 0.75):
            sketch.box((x - 0.014, 0.7, x + 0.014, 1), mix(palette.wall_front, INK, 0.22))
    _slab(sketch, joined, 0, _FRONT, mix(palette.wall, WHITE, 0.13))
    _slab(sketch, joined, _RIM, _FRONT, palette.wall)
    return sketch.finish()


@lru_cache(maxsize=32)
def bricks(palette: Palette, size: int, pattern: int) -> pygame.Surface:
    """A few bricks that show through the top of a wall, so that a thick one isn't blank."""
    sketch = Sketch(size)
    for x, y in _BRICKS[pattern]:
        sketch.box((x, y, x + 0.27, y + 0.13), mix(palette.wall, WHITE, 0.075), 0.04)
    return sketch.finish()


def _slab(sketch: Sketch, joined: Around, inset: float, lift: float, paint: Paint) -> None:
    """One layer of a wall. It runs off the tile on each side where the wall goes on."""
    near, far, low = inset, 1 - inset, 1 - lift - inset
    left, right = (-1 if (-1, 0) in joined else near), (2 if (1, 0) in joined else far)
    top, bottom = (-1 if (0, -1) in joined else near), (2 if (0, 1) in joined else low)
    radius = _CORNER - inset
    if left < 0 or right > 1 or not (top < 0 or bottom > 1):
        sketch.box((left, near, right, low), paint, radius)
    sketch.box((near, top, far, bottom), paint, radius)
    for dx, dy in product((-1, 1), repeat=2):
        if {(dx, 0), (0, dy), (dx, dy)} <= joined:
            x, y = (dx + 1) / 4, (dy + 1) / 4
            sketch.box((x, y, x + 0.5, y + 0.5), paint)
