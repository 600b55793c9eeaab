"""Draws a board onto any surface: the window, a thumbnail or a frame of a GIF."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

import pygame

from ....levels.level import DIRECTIONS, DOWN, Level, Square
from ....levels.symmetry import UNTURNED, Symmetry
from ...art import sprites, tiles
from ...art.palette import Colour, Palette
from ...model.camera import Framing, extent
from ...model.play.motion import Point, Pose, point
from .ground import Ground, picture_of, turned

_STEPS = ((0, -1), (0, 1), (-1, 0), (1, 0))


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
    """Paints the layers of one board, from the ground up, inside `area`.

    It takes the level's own squares and directions, however the view is rotated or mirrored.
    """

    def __init__(
        self,
        surface: pygame.Surface,
        area: pygame.Rect,
        palette: Palette,
        ground: Ground,
        framing: Framing,
        symmetry: Symmetry = UNTURNED,
    ) -> None:
        self.surface = surface.subsurface(area.clip(surface.get_rect()))
        self.palette, self.ground, self.framing = palette, ground, framing
        self.tile, self.symmetry = framing.tile, symmetry
        self._boxes: set[Square] = set()

    def paint_ground(self, backdrop: Colour) -> None:
        tile, left, top = self.framing
        ground = self.ground if self.symmetry == UNTURNED else turned(self.ground, self.symmetry)
        board = pygame.Rect(left, top, ground.width * tile, ground.height * tile)
        seen = board.clip(self.surface.get_rect())
        framing = Framing(tile, left - seen.x, top - seen.y)
        self.surface.blit(picture_of(ground, self.palette, backdrop, framing, seen.size), seen)

    def stamp(self, sprite: pygame.Surface, squares: Iterable[Square]) -> None:
        (tile, left, top), (width, height) = self.framing, self.ground[:2]
        cells = [(at % width, at // width) for at in squares]
        if self.symmetry != UNTURNED:
            cells = [self.symmetry.point(x, y, width, height) for x, y in cells]
        self.surface.fblits([(sprite, (left + x * tile, top + y * tile)) for x, y in cells])

    def place(self, sprite: pygame.Surface, at: Point, shift: Point = (0, 0)) -> None:
        """Centre a sprite on a square, or between squares."""
        self.surface.blit(sprite, sprite.get_rect(center=self.centre(at, shift)))

    def centre(self, at: Point, shift: Point = (0, 0)) -> tuple[int, int]:
        """`shift` is in squares too, but right and down as the viewer sees them."""
        (tile, left, top), (x, y) = self.framing, self.symmetry.point(*at, *self.ground[:2])
        x, y = x + shift[0], y + shift[1]
        return round(left + x * tile) + tile // 2, round(top + y * tile) + tile // 2

    def paint_goals(self) -> None:
        """Again, over something that has been laid on the floor."""
        self.stamp(tiles.goal(self.palette, self.tile), self.ground.goals - self.ground.ornaments)

    def rim_goals(self, squares: Iterable[Square]) -> None:
        """Call it before covering these squares, so that the goals among them still show."""
        self.stamp(tiles.goal_rim(self.palette, self.tile), self.ground.goals.intersection(squares))

    def paint_boxes(self, boxes: frozenset[Square], ghost: bool = False) -> None:
        self._boxes |= boxes
        for home, squares in (
            (True, boxes & self.ground.goals),
            (False, boxes - self.ground.goals),
        ):
            crate = sprites.crate(self.palette, self.tile, home)
            self.stamp(sprites.faded(crate) if ghost else crate, squares)

    def paint_pose(self, pose: Pose, ghost: bool = False, cheer: float | None = None) -> None:
        """`cheer` is how high, in squares, a winner is jumping."""
        standing = self._nearest(pose.player)
        self.rim_goals([standing])
        self.paint_boxes(pose.resting, ghost)
        if pose.sliding:
            home = self._nearest(pose.sliding) in self.ground.goals
            self.place(sprites.crate(self.palette, self.tile, home), pose.sliding)
        foot = (1 if pose.stride < 0.5 else -1) if 0.1 < pose.stride < 0.9 else 0
        happy, on_goal = cheer is not None, standing in self.ground.goals
        facing = DOWN if happy else self.symmetry.direction(pose.facing)
        hero = sprites.hero(self.palette, self.tile, facing, foot, happy, on_goal)
        lift = cheer or 0.05 * math.sin(math.pi * pose.stride)
        self.place(sprites.faded(hero) if ghost else hero, pose.player, (0, -lift))
        self._badge_goals([standing])

    def paint_absent_player(self, square: Square) -> None:
        """Where the player stands in another game."""
        hero = sprites.faded(sprites.hero(self.palette, self.tile, DOWN)).copy()
        hero.set_alpha(110)
        self.stamp(hero, [square])

    def paint_covered_player(self, square: Square) -> None:
        """The same where a box stands now: small, on its corner."""
        size, at, corner = max(self.tile * 3 // 5, 8), point(square, self.ground.width), (0.25, 0.2)
        self.place(sprites.dot(size, self.palette.floor, 0.48), at, corner)
        self.place(sprites.faded(sprites.hero(self.palette, size * 4 // 5, DOWN)), at, corner)

    def paint_rows(self, rows: Sequence[str]) -> None:
        """The boxes and players of XSB rows, however many there are."""
        self.paint_boxes(_squares(rows, "$*"))
        self.rim_goals(_squares(rows, "+"))
        for symbol in "@+":
            hero = sprites.hero(self.palette, self.tile, DOWN, on_goal=symbol == "+")
            self.stamp(hero, _squares(rows, symbol))
        self._badge_goals(_squares(rows, "+"))

    def paint_arrows(self, player: Square, probabilities: Sequence[float]) -> None:
        """An arrow's area grows with the step's probability."""
        x, y = point(player, self.ground.width)
        for direction, chance in zip(DIRECTIONS, probabilities, strict=True):
            if chance >= 0.01:
                share = 0.18 + round(8 * math.sqrt(chance)) * 0.055
                size, (dx, dy) = max(round(self.tile * share), 6), _STEPS[direction]
                self.rim_goals({self._nearest((x + dx, y + dy))} - self._boxes)
                way = self.symmetry.direction(direction)
                arrow = sprites.arrow(size, way, self.palette.text, self.palette.background)
                self.place(arrow, (x + dx * (0.45 + share / 2), y + dy * (0.45 + share / 2)))

    def _badge_goals(self, squares: Iterable[Square]) -> None:
        if not self.palette.skin:  # Its goals need not look like ours.
            badge = tiles.goal_badge(self.palette, self.tile)
            self.stamp(badge, self.ground.goals.intersection(squares))

    def _nearest(self, at: Point) -> Square:
        return round(at[1]) * self.ground.width + round(at[0])


@lru_cache(maxsize=2)
def ground_of_rows(rows: tuple[str, ...]) -> Ground:
    """For an unfinished board, on which everything but wall is floor."""
    walls, goals = _squares(rows, "#"), _squares(rows, ".*+")
    return Ground(len(rows[0]), len(rows), walls, _squares(rows, " .*+$@"), goals)


def _squares(rows: Sequence[str], symbols: str) -> frozenset[Square]:
    return frozenset([square for square, cell in enumerate("".join(rows)) if cell in symbols])
