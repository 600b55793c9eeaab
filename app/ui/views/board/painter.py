"""Draws a board onto any surface: the window, a thumbnail or a frame of a GIF."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import pygame

from app.levels.level import DIRECTIONS, DOWN, Level, Square
from app.ui.art import sprites, tiles
from app.ui.art.palette import Colour, Palette
from app.ui.model.camera import Framing, extent
from app.ui.model.play.motion import Point, Pose, point

_AROUND = [step for step in product((-1, 0, 1), repeat=2) if step != (0, 0)]
_STEPS = ((0, -1), (0, 1), (-1, 0), (1, 0))
_HEAT_SHADES = 8


class Ground(NamedTuple):
    """What stays put on a board. Unlike a Level it need not be playable."""

    width: int
    height: int
    walls: frozenset[Square]
    floor: frozenset[Square]
    goals: frozenset[Square]
    ornaments: frozenset[Square] = frozenset()
    """Boxes out of the player's reach."""


@lru_cache(maxsize=4)
def ground_of(level: Level) -> Ground:
    columns, rows = extent(level)
    walls = level.walls & {row * level.width + column for row in rows for column in columns}
    goals = level.goals | level.scenery_goals
    return Ground(level.width, level.height, walls, level.floor, goals, level.scenery_boxes)


def whole_board(level: Level, palette: Palette, tile: int, margin: int = 0) -> "Painter":
    """A painter with a surface of its own, just large enough."""
    columns, rows = extent(level)
    surface = pygame.Surface((len(columns) * tile + 2 * margin, len(rows) * tile + 2 * margin))
    surface.fill(palette.background)
    framing = Framing(tile, margin - columns.start * tile, margin - rows.start * tile)
    return Painter(surface, surface.get_rect(), palette, ground_of(level), framing)


class Painter:
    """Paints the layers of one board, from the ground up, inside `area`."""

    def __init__(
        self,
        surface: pygame.Surface,
        area: pygame.Rect,
        palette: Palette,
        ground: Ground,
        framing: Framing,
    ) -> None:
        self.surface = surface.subsurface(area.clip(surface.get_rect()))
        self.palette, self.ground, self.framing = palette, ground, framing
        self.tile = framing.tile

    def paint_ground(self, backdrop: Colour) -> None:
        tile, left, top = self.framing
        board = pygame.Rect(left, top, self.ground.width * tile, self.ground.height * tile)
        seen = board.clip(self.surface.get_rect())
        framing = Framing(tile, left - seen.x, top - seen.y)
        self.surface.blit(_picture(self.ground, self.palette, backdrop, framing, seen.size), seen)

    def stamp(self, sprite: pygame.Surface, squares: Iterable[Square]) -> None:
        tile, left, top = self.framing
        width = self.ground.width
        self.surface.fblits(
            [(sprite, (left + at % width * tile, top + at // width * tile)) for at in squares]
        )

    def place(self, sprite: pygame.Surface, at: Point) -> None:
        """Centre a sprite on a square, or between squares."""
        self.surface.blit(sprite, sprite.get_rect(center=self.centre(at)))

    def centre(self, at: Point) -> tuple[int, int]:
        tile, left, top = self.framing
        return round(left + at[0] * tile) + tile // 2, round(top + at[1] * tile) + tile // 2

    def paint_boxes(self, boxes: frozenset[Square], ghost: bool = False) -> None:
        for home, squares in (
            (True, boxes & self.ground.goals),
            (False, boxes - self.ground.goals),
        ):
            crate = sprites.crate(self.palette, self.tile, home)
            self.stamp(sprites.faded(crate) if ghost else crate, squares)

    def paint_pose(self, pose: Pose, ghost: bool = False, cheer: float | None = None) -> None:
        """`cheer` is how high, in squares, a winner is jumping."""
        self.paint_boxes(pose.resting, ghost)
        if pose.sliding:
            nearest = round(pose.sliding[1]) * self.ground.width + round(pose.sliding[0])
            crate = sprites.crate(self.palette, self.tile, nearest in self.ground.goals)
            self.place(crate, pose.sliding)
        x, y = pose.player
        if cheer is None:
            foot = (1 if pose.stride < 0.5 else -1) if 0.1 < pose.stride < 0.9 else 0
            hero = sprites.hero(self.palette, self.tile, pose.facing, foot)
        else:
            hero = sprites.hero(self.palette, self.tile, DOWN, happy=True)
        lift = cheer or 0.05 * math.sin(math.pi * pose.stride)
        self.place(sprites.faded(hero) if ghost else hero, (x, y - lift))

    def paint_rows(self, rows: Sequence[str]) -> None:
        """The boxes and players of XSB rows, however many there are."""
        self.paint_boxes(_squares(rows, "$*"))
        self.stamp(sprites.hero(self.palette, self.tile, DOWN), _squares(rows, "@+"))

    def paint_heat(self, visits: dict[Square, int]) -> None:
        hottest = math.sqrt(max(visits.values(), default=1))
        shades: dict[int, list[Square]] = {}
        for square, count in visits.items():
            shades.setdefault(round(math.sqrt(count) / hottest * _HEAT_SHADES), []).append(square)
        for shade, squares in shades.items():
            self.stamp(sprites.glow(self.tile, self.palette.heat, shade / _HEAT_SHADES), squares)
        self.stamp(tiles.goal(self.palette, self.tile), self.ground.goals)

    def paint_arrows(self, player: Square, probabilities: Sequence[float]) -> None:
        """An arrow's area grows with the step's probability."""
        x, y = point(player, self.ground.width)
        for direction, chance in zip(DIRECTIONS, probabilities, strict=True):
            if chance >= 0.01:
                share = 0.18 + round(8 * math.sqrt(chance)) * 0.055
                size, (dx, dy) = max(round(self.tile * share), 6), _STEPS[direction]
                arrow = sprites.arrow(size, direction, self.palette.text, self.palette.background)
                self.place(arrow, (x + dx * (0.45 + share / 2), y + dy * (0.45 + share / 2)))


@lru_cache(maxsize=2)
def ground_of_rows(rows: tuple[str, ...]) -> Ground:
    """For an unfinished board, on which everything but wall is floor."""
    walls, goals = _squares(rows, "#"), _squares(rows, ".*+")
    return Ground(len(rows[0]), len(rows), walls, _squares(rows, " .*+$@"), goals)


def _squares(rows: Sequence[str], symbols: str) -> frozenset[Square]:
    return frozenset([square for square, cell in enumerate("".join(rows)) if cell in symbols])


@lru_cache(maxsize=3)
def _picture(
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
            if (pattern := (x * x * 3 + y * y * 5 + x * y + y) % 7) < tiles.BRICK_PATTERNS:
                picture.blit(tiles.bricks(palette, tile, pattern), corner)
        elif square in ground.floor or square in ground.goals or square in ground.ornaments:
            shaded, goal = square - ground.width in ground.walls, square in ground.goals
            picture.blit(tiles.floor(palette, tile, (x + y) % 2 == 1, shaded), corner)
            if goal:
                picture.blit(tiles.goal(palette, tile), corner)
            if square in ground.ornaments:
                picture.blit(sprites.faded(sprites.crate(palette, tile, goal)), corner)
    return picture


def _surroundings(ground: Ground, x: int, y: int) -> tuple[tiles.Around, tiles.Around]:
    """The neighbours that are walls, and the corners of this square that touch floor."""
    width, walls, floor = ground.width, ground.walls, ground.floor
    square = y * width + x
    inside = [(dx, dy) for dx, dy in _AROUND if 0 <= x + dx < width]
    joined = {(dx, dy) for dx, dy in inside if square + dy * width + dx in walls}
    rounded = [
        (dx, dy)
        for dx, dy in inside
        if dx and dy and (dx, 0) not in joined and (0, dy) not in joined
        if square + dx in floor or square + dy * width in floor
    ]
    # A corner neighbour only matters between two others; this keeps the tiles to 47 kinds.
    kept = [(dx, dy) for dx, dy in joined if not (dx and dy) or {(dx, 0), (0, dy)} <= joined]
    return frozenset(kept), frozenset(rounded)


@lru_cache(maxsize=256)
def _wall_tile(
    palette: Palette, backdrop: Colour, size: int, joined: tiles.Around, on_floor: tiles.Around
) -> pygame.Surface:
    tile = pygame.Surface((size, size))
    tile.fill(backdrop)
    half = size // 2
    for dx, dy in on_floor:
        tile.fill(palette.floor, ((dx > 0) * half, (dy > 0) * half, size - half, size - half))
    tile.blit(tiles.wall(palette, size, joined))
    return tile
