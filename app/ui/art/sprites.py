"""The things that move, and the marks laid over the board."""

from functools import lru_cache

import pygame

from ...levels.level import DOWN, LEFT, RIGHT, UP, Direction
from .palette import INK, WHITE, Colour, Palette, mix
from .sketch import CLEAR, Paint, Sketch
from .tiles import goal_rim

_SHADOW = (8, 10, 24, 60)
_WOOD_DARK = (122, 58, 24)
_FACE, _PAWS = (255, 236, 214), (110, 44, 62)
_TURN = {UP: 0, LEFT: 90, DOWN: 180, RIGHT: 270}


@lru_cache(maxsize=64)
def crate(palette: Palette, size: int, home: bool) -> pygame.Surface:
    """Braced wood; on a goal, a darker crate with a white tick."""
    if skin := palette.skin:
        picture = skin.box(size, home).copy()
        if home and not skin.marks_goals_under_boxes:
            picture.blit(goal_rim(palette, size))
        return picture
    colour = palette.crate_home if home else palette.crate
    dark = (8, 62, 72) if home else _WOOD_DARK
    sketch = Sketch(size)
    sketch.box((0.06, 0.3, 0.94, 0.98), _SHADOW, 0.16)
    sketch.box((0.09, 0.2, 0.91, 0.93), mix(colour, dark, 0.55), 0.13)
    sketch.box((0.09, 0.05, 0.91, 0.79), mix(colour, WHITE, 0.35), 0.13)
    sketch.box((0.09, 0.075, 0.91, 0.79), colour, 0.13)
    sketch.box((0.2, 0.17, 0.8, 0.69), mix(colour, dark, 0.55), 0.055)
    sketch.box((0.2, 0.2, 0.8, 0.69), mix(colour, dark, 0.33), 0.055)
    if home:
        sketch.stroke([(0.35, 0.45), (0.46, 0.56), (0.66, 0.33)], WHITE, 0.085)
    else:
        sketch.stroke([(0.22, 0.19), (0.78, 0.67)], colour, 0.1)
        sketch.stroke([(0.22, 0.67), (0.78, 0.19)], colour, 0.1)
        sketch.disc(0.5, 0.43, 0.024, mix(colour, dark, 0.55))
    return sketch.finish()


@lru_cache(maxsize=128)
def hero(
    palette: Palette,
    size: int,
    facing: Direction,
    foot: int = 0,
    happy: bool = False,
    on_goal: bool = False,
) -> pygame.Surface:
    """A fox. `foot` is -1 or 1 in mid-stride."""
    if palette.skin:
        return palette.skin.player(size, on_goal, facing)
    side = {LEFT: -1, RIGHT: 1}.get(facing, 0)
    sketch = Sketch(size)
    if facing != UP:
        _tail(sketch, palette.hero, -side or 1, 0.2)
    _body(sketch, palette.hero, facing, side, foot)
    _head(sketch, palette.hero, facing, side)
    if facing == UP:
        _tail(sketch, palette.hero, -1, 0.04)
    else:
        _features(sketch, side, happy)
    sketch.outline(_PAWS, 0.018)
    shadow = Sketch(size)
    shadow.oval((0.2, 0.84, 0.8, 0.99), _SHADOW)
    picture = shadow.finish()
    picture.blit(sketch.finish())
    return picture


def _tail(sketch: Sketch, fur: Colour, side: int, reach: float) -> None:
    root, tip = 0.5 + side * reach, 0.5 + side * (reach + 0.17)
    sketch.stroke([(root, 0.8), (tip - side * 0.04, 0.75)], mix(fur, WHITE, 0.08), 0.17)
    tuft = [(tip - side * 0.06, 0.69), (tip + side * 0.07, 0.6), (tip + side * 0.03, 0.76)]
    sketch.polygon(tuft, _FACE, 0.025)


def _body(sketch: Sketch, fur: Colour, facing: Direction, side: int, foot: int) -> None:
    for leg in (-1, 1):
        x = 0.5 + leg * (0.08 + 0.06 * foot if side else 0.1)
        y = 0.88 + (0 if side else 0.025 * leg * foot)
        sketch.box((x - 0.065, y - 0.1, x + 0.065, y + 0.05), _PAWS, 0.055)
    sketch.box((0.31, 0.52, 0.69, 0.87), mix(fur, _PAWS, 0.25), 0.14)
    if facing != UP:
        sketch.oval((0.4 + side * 0.08, 0.64, 0.6 + side * 0.08, 0.85), mix(_FACE, fur, 0.15))


def _head(sketch: Sketch, fur: Colour, facing: Direction, side: int) -> None:
    for ear in (-1, 1):
        x = 0.5 + ear * (0.15 if side else 0.2) - side * 0.03
        tip = (x + ear * 0.06 - side * 0.03, 0.07)
        sketch.polygon([(x - 0.1, 0.3), tip, (x + 0.1, 0.3)], fur, 0.035)
        if facing != UP:
            sketch.polygon([(x - 0.03, 0.25), (tip[0] - ear * 0.01, 0.12), (x + 0.05, 0.25)], _PAWS)
    sketch.oval((0.19, 0.18, 0.81, 0.67), fur)
    for cheek in (side,) if side else (-1, 1):
        whiskers = [(0.5, 0.36), (0.5 + cheek * (0.4 if side else 0.37), 0.5), (0.5, 0.65)]
        sketch.polygon(whiskers, fur if facing == UP else _FACE, 0.02)
    if side:
        sketch.oval((0.31 + side * 0.05, 0.45, 0.69 + side * 0.05, 0.672), _FACE)
        sketch.oval((0.24 + side * 0.03, 0.19, 0.76 + side * 0.03, 0.52), fur)
    elif facing == DOWN:
        sketch.oval((0.22, 0.38, 0.78, 0.675), _FACE)
        sketch.oval((0.22, 0.19, 0.78, 0.49), fur)
        sketch.polygon([(0.4, 0.44), (0.6, 0.44), (0.5, 0.54)], fur, 0.02)


def _features(sketch: Sketch, side: int, happy: bool) -> None:
    for x in (0.5 + side * 0.14,) if side else (0.37, 0.63):
        if happy:
            sketch.stroke([(x - 0.04, 0.42), (x, 0.375), (x + 0.04, 0.42)], INK, 0.032)
        else:
            sketch.oval((x - 0.036, 0.345, x + 0.036, 0.45), INK)
            sketch.disc(x + 0.008, 0.377, 0.013, WHITE)
    nose, level = 0.5 + side * 0.39, 0.495 if side else 0.55
    sketch.oval((nose - 0.045, level - 0.033, nose + 0.045, level + 0.033), INK)


@lru_cache(maxsize=128)
def arrow(size: int, direction: Direction, colour: Colour, edge: Colour) -> pygame.Surface:
    sketch = Sketch(size)
    half = [(0.5, 0.16), (0.82, 0.52), (0.61, 0.52), (0.61, 0.84)]
    outline = [*half, *((1 - x, y) for x, y in reversed(half[1:]))]
    sketch.polygon(outline, edge, 0.1)
    sketch.polygon(outline, colour, 0.04)
    return sketch.finish(_TURN[direction])


@lru_cache(maxsize=8)
def alert(size: int, palette: Palette) -> pygame.Surface:
    sketch = Sketch(size)
    sketch.disc(0.5, 0.5, 0.48, palette.background)
    sketch.disc(0.5, 0.5, 0.41, palette.danger)
    sketch.stroke([(0.5, 0.29), (0.5, 0.52)], palette.background, 0.12)
    sketch.disc(0.5, 0.7, 0.07, palette.background)
    return sketch.finish()


@lru_cache(maxsize=32)
def frame(size: int, colour: Colour) -> pygame.Surface:
    sketch = Sketch(size)
    sketch.box((0, 0, 1, 1), colour, 0.2)
    sketch.box((0.055, 0.055, 0.945, 0.945), _edge(colour), 0.15)
    sketch.box((0.08, 0.08, 0.92, 0.92), CLEAR, 0.13)
    return sketch.finish()


@lru_cache(maxsize=32)
def dot(size: int, colour: Colour, radius: float) -> pygame.Surface:
    sketch = Sketch(size)
    sketch.disc(0.5, 0.52, radius + 0.025, _edge(colour))
    sketch.disc(0.5, 0.52, radius, colour)
    return sketch.finish()


def _edge(colour: Colour) -> Paint:
    """So that a mark shows on any skin's floor."""
    return (*(INK if sum(colour) > 384 else WHITE), 150)


@lru_cache(maxsize=64)
def glow(size: int, colour: Colour) -> pygame.Surface:
    sketch = Sketch(size)
    sketch.disc(0.5, 0.5, 0.26, (*colour, 95))
    return sketch.finish()


@lru_cache(maxsize=32)
def faded(sprite: pygame.Surface) -> pygame.Surface:
    ghost = sprite.copy()
    ghost.fill((175, 175, 175, 232), special_flags=pygame.BLEND_RGBA_MULT)
    ghost.fill((74, 70, 92), special_flags=pygame.BLEND_RGB_ADD)
    return ghost
