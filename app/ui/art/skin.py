"""Skins in the common Sokoban format: one image, four tiles wide."""

from functools import lru_cache
from itertools import product
from pathlib import Path

import numpy as np
import pygame
from PIL import Image, UnidentifiedImageError

from ...errors import PushwiseError
from ...levels.level import DOWN, LEFT, RIGHT, UP, Direction

SUFFIXES = (".png", ".bmp", ".gif", ".jpg", ".jpeg")
_FORMATS = ("PNG", "BMP", "GIF", "JPEG")
_MOST_PIXELS = 16_000_000

Around = frozenset[tuple[int, int]]
"""Some of a square's eight neighbours, as steps right and down."""
_Place = tuple[int, int]
"""A tile's column and row. A piece on a goal is one row below the piece on floor."""

_FLOOR, _PLAYER, _BOX, _GOAL, _WALL_CAP = (0, 0), (1, 0), (2, 0), (0, 1), (2, 2)
_WALLS = {
    (True, True): (0, 2),
    (True, False): (1, 2),
    (False, True): (0, 3),
    (False, False): (1, 3),
}
"""By whether the wall goes on sideways, and whether it goes on up or down."""
_FACINGS, _FACING_ROW = (UP, LEFT, DOWN, RIGHT), 4
_ROWS_WITH_ANIMATION_ONLY = 8


class Skin:
    def __init__(self, path: Path) -> None:
        """Raises PushwiseError if the file is no skin."""
        image = _read(path)
        (width, height), rows = _tile_size(path, image.size), _FACING_ROW
        if image.height // height >= 6 and image.height // height != _ROWS_WITH_ANIMATION_ONLY:
            rows += 2
        self._tiles = {
            (x, y): image.crop((x * width, y * height, (x + 1) * width, (y + 1) * height))
            for x, y in product(range(4), range(rows))
        }

    def floor(self, size: int) -> pygame.Surface:
        return _scaled(self, _FLOOR, size)

    def goal(self, size: int) -> pygame.Surface:
        return _scaled(self, _GOAL, size, _FLOOR)

    def box(self, size: int, on_goal: bool) -> pygame.Surface:
        return self._piece(_BOX, size, on_goal)

    def player(self, size: int, on_goal: bool, facing: Direction) -> pygame.Surface:
        place = (_FACINGS.index(facing), _FACING_ROW)
        return self._piece(place if self._shows(place) else _PLAYER, size, on_goal)

    @property
    def marks_goals_under_boxes(self) -> bool:
        on_goal = (_BOX[0], _BOX[1] + 1)
        return self._shows(on_goal) and self._tiles[on_goal] != self._tiles[_BOX]

    def wall(self, size: int, joined: Around) -> pygame.Surface:
        """Each quarter comes from the tile that joins the same way at that corner."""
        tile, half = pygame.Surface((size, size), pygame.SRCALPHA), size // 2
        capped = (
            self._shows(_WALL_CAP) and self._tiles[_WALL_CAP] != self._tiles[_WALLS[False, False]]
        )
        for dx, dy in product((-1, 1), repeat=2):
            part = quarter(size, dx, dy)
            tile.blit(_scaled(self, _WALLS[(dx, 0) in joined, (0, dy) in joined], size), part, part)
            if capped and {(dx, 0), (0, dy), (dx, dy)} <= joined:
                # The cap is centred on the point where four walls meet.
                corner = (half if dx > 0 else half - size, half if dy > 0 else half - size)
                tile.blit(_scaled(self, _WALL_CAP, size), corner)
        return tile

    def _piece(self, place: _Place, size: int, on_goal: bool) -> pygame.Surface:
        below = (place[0], place[1] + 1)
        if on_goal and self._shows(below):
            return _scaled(self, below, size, _GOAL)
        return _scaled(self, place, size, _FLOOR)

    def _shows(self, place: _Place) -> bool:
        """Unused tiles are left clear, or filled with floor."""
        tile = self._tiles.get(place)
        return tile is not None and tile.getbbox() is not None and tile != self._tiles[_FLOOR]


def quarter(size: int, dx: int, dy: int) -> pygame.Rect:
    half = size // 2
    (left, width), (top, height) = ((half, size - half) if by > 0 else (0, half) for by in (dx, dy))
    return pygame.Rect(left, top, width, height)


@lru_cache(maxsize=256)
def _scaled(skin: Skin, place: _Place, size: int, ground: _Place | None = None) -> pygame.Surface:
    """In an opaque tile, what matches `ground` is made clear, so that no floor slides along."""
    pixels = np.array(skin._tiles[place])
    if ground and pixels[..., 3].all():
        pixels[(pixels == np.asarray(skin._tiles[ground])).all(axis=2)] = 0
    tile = Image.fromarray(pixels)
    # Pixel art stays sharp: enlarged by whole steps first, and only then smoothly reduced.
    steps = -(-size // min(tile.size)) if min(tile.size) <= 32 else 1
    tile = tile.resize((tile.width * steps, tile.height * steps), Image.Resampling.NEAREST)
    tile = tile.resize((size, size), Image.Resampling.BICUBIC)
    return pygame.image.frombytes(tile.tobytes("raw", "BGRA"), tile.size, "BGRA")


def _read(path: Path) -> Image.Image:
    try:
        with Image.open(path, formats=_FORMATS) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise Image.DecompressionBombError
            return image.convert("RGBA")
    except UnidentifiedImageError:
        cause = "it is not a PNG, BMP, GIF or JPEG image"
    except Image.DecompressionBombError:
        cause = f"it has more than {_MOST_PIXELS:,} pixels"
    except (OSError, ValueError, SyntaxError) as error:
        cause = getattr(error, "strerror", None) or f"the image is damaged ({error})"
    raise PushwiseError(f"Can't use {path} as a skin: {cause}.")


def _tile_size(path: Path, size: tuple[int, int]) -> tuple[int, int]:
    """Tiles are square, but for some old skins of four rows."""
    width, height = size
    if width % 4 == 0 and height >= width and height % (width // 4) == 0:
        return width // 4, width // 4
    if width % 4 == height % 4 == 0 and 0.75 <= width / height <= 1.25:
        return width // 4, height // 4
    raise PushwiseError(
        f"Can't use {path} as a skin: {width} × {height} pixels are not four tiles across and "
        "four or more down."
    )
