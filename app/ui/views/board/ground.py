"""The part of a board that never moves, as one picture."""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import pygame

from ....levels.level import Square
from ....levels.symmetry import Symmetry
from ...art import sprites, tiles
from ...art.palette import Colour, Palette
from ...art.skin import Around, quarter
from ...model.camera import Framing

_AROUND = [step for step in product((-1, 0, 1), repeat=2) if step != (0, 0)]


class Ground(NamedTuple):
    """What stays put on a board. Unlike a Level it need not be playable."""

    width: int
    height: int
    walls: frozenset[Square]
    floor: frozenset[Square]
    goals: frozenset[Square]
    ornaments: frozenset[Square] = frozenset()
    """Boxes out of the player's reach."""


@lru_cache(maxsize=2)
def turned(ground: Ground, symmetry: Symmetry) -> Ground:
    width, height, *layers = ground
    moved = (frozenset(symmetry.square(at, width, height) for at in layer) for layer in layers)
    return Ground(*symmetry.size(width, height), *moved)


@lru_cache(maxsize=3)
def picture_of(
    ground: Ground, palette: Palette, backdrop: Colour, framing: Framing, size: tuple[int, int]
) -> pygame.Surface:
    tile, left, top = framing
    picture = pygame.Surface(size)
    picture.fill(backdrop)
    columns = range(-left // tile, min((size[0] - left) // tile + 1, ground.width))
    rows = range(-top // tile, min((size[1] - top) // tile + 1, ground.height))
    for x, y in product(columns, rows):
        square, corner = y * ground.width + x, (left + x * tile, top + y * tile)
        if square in ground.walls:
            joined, beside_floor = _surroundings(ground, x, y)
            picture.blit(_wall_tile(palette, backdrop, tile, joined, beside_floor), corner)
            pattern = (x * x * 3 + y * y * 5 + x * y + y) % 7
            if pattern < tiles.BRICK_PATTERNS and not palette.skin:
                picture.blit(tiles.bricks(palette, tile, pattern), corner)
        elif square in ground.floor or square in ground.goals or square in ground.ornaments:
            shaded, goal = square - ground.width in ground.walls, square in ground.goals
            picture.blit(tiles.floor(palette, tile, (x + y) % 2 == 1, shaded), corner)
            if goal:
                picture.blit(tiles.goal(palette, tile), corner)
            if square in ground.ornaments:
                picture.blit(sprites.faded(sprites.crate(palette, tile, goal)), corner)
    return picture


def _surroundings(ground: Ground, x: int, y: int) -> tuple[Around, Around]:
    """The neighbours that are walls, and the corners of this square that touch floor."""
    width, square = ground.width, y * ground.width + x
    near = {(dx, dy): square + dy * width + dx for dx, dy in _AROUND if 0 <= x + dx < width}
    joined = {step for step, at in near.items() if at in ground.walls}
    floor = {step for step, at in near.items() if at in ground.floor}
    on_floor = [(dx, dy) for dx, dy in near if dx and dy and {(dx, 0), (0, dy), (dx, dy)} & floor]
    # A corner neighbour only matters between two others; this keeps the walls to 47 kinds.
    kept = [(dx, dy) for dx, dy in joined if not (dx and dy) or {(dx, 0), (0, dy)} <= joined]
    return frozenset(kept), frozenset(on_floor)


@lru_cache(maxsize=512)
def _wall_tile(
    palette: Palette, backdrop: Colour, size: int, joined: Around, on_floor: Around
) -> pygame.Surface:
    tile = pygame.Surface((size, size))
    tile.fill(backdrop)
    for dx, dy in on_floor:
        part = quarter(size, dx, dy)
        tile.blit(tiles.floor(palette, size, False, False), part, part)
    tile.blit(tiles.wall(palette, size, joined))
    return tile
