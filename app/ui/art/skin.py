"""Skins in the common Sokoban format: one image of tiles, perhaps with an `.ini` beside it."""

from functools import lru_cache
from itertools import product
from pathlib import Path

import numpy as np
import pygame
from PIL import Image, UnidentifiedImageError

from ...errors import PushwiseError
from ...levels.level import DOWN, LEFT, RIGHT, UP, Direction
from .skin_layout import FACINGS, IMAGE_SUFFIXES, WALLS, files_of, layout_of

SUFFIXES = (*IMAGE_SUFFIXES, ".ini")
_FORMATS = ("PNG", "BMP", "GIF", "JPEG")
_MOST_PIXELS = 16_000_000

Around = frozenset[tuple[int, int]]
"""Some of a square's eight neighbours, as steps right and down."""
_TURNS = {
    LEFT: Image.Transpose.ROTATE_90,
    DOWN: Image.Transpose.ROTATE_180,
    RIGHT: Image.Transpose.ROTATE_270,
}


class Skin:
    def __init__(self, path: Path) -> None:
        """Raises PushwiseError if the file is no skin."""
        picture, settings = files_of(path)
        image = _read(picture)
        (width, height), places = layout_of(picture, image, settings)
        self._tiles = {
            name: image.crop((x * width, y * height, (x + 1) * width, (y + 1) * height))
            for name, (x, y) in places.items()
        }
        # A player who is drawn facing up alone is turned.
        if not any(self._shows(FACINGS[way]) for way in _TURNS):
            for (way, turn), ending in product(_TURNS.items(), ("", "_store")):
                if self._shows(name := FACINGS[UP] + ending):
                    self._tiles[FACINGS[way] + ending] = self._turned(name, turn)

    def floor(self, size: int) -> pygame.Surface:
        return _scaled(self, "ground", size)

    def goal(self, size: int) -> pygame.Surface:
        return _scaled(self, "store", size, "ground")

    def box(self, size: int, on_goal: bool) -> pygame.Surface:
        return self._piece("object", size, on_goal)

    def player(self, size: int, on_goal: bool, facing: Direction) -> pygame.Surface:
        name = FACINGS[facing]
        return self._piece(name if self._shows(name) else "mover", size, on_goal)

    @property
    def marks_goals_under_boxes(self) -> bool:
        return self._shows("object_store") and self._tiles["object_store"] != self._tiles["object"]

    def wall(self, size: int, joined: Around) -> pygame.Surface:
        """Each quarter comes from the tile that joins the same way at that corner."""
        tile, half = pygame.Surface((size, size), pygame.SRCALPHA), size // 2
        capped = (
            self._shows("wall_top") and self._tiles["wall_top"] != self._tiles[WALLS[False, False]]
        )
        for dx, dy in product((-1, 1), repeat=2):
            part = quarter(size, dx, dy)
            tile.blit(_scaled(self, WALLS[(dx, 0) in joined, (0, dy) in joined], size), part, part)
            if capped and {(dx, 0), (0, dy), (dx, dy)} <= joined:
                # The cap is centred on the point where four walls meet.
                corner = (half if dx > 0 else half - size, half if dy > 0 else half - size)
                tile.blit(_scaled(self, "wall_top", size), corner)
        return tile

    def _piece(self, name: str, size: int, on_goal: bool) -> pygame.Surface:
        if on_goal and self._shows(f"{name}_store"):
            return _scaled(self, f"{name}_store", size, "store")
        return _scaled(self, name, size, "ground")

    def _shows(self, name: str) -> bool:
        """Unused tiles are left clear, or filled with floor or with one colour."""
        if (tile := self._tiles.get(name)) is None or tile.getbbox() is None:
            return False
        is_plain = name.startswith("mover_") and tile.getcolors(1) is not None
        return tile != self._tiles["ground"] and not is_plain

    def _turned(self, name: str, turn: Image.Transpose) -> Image.Image:
        """Without the ground that it is drawn on, which must not turn."""
        ground = self._tiles["store" if name.endswith("_store") else "ground"]
        return _cut_out(self._tiles[name], ground).transpose(turn).resize(ground.size)


def _cut_out(tile: Image.Image, ground: Image.Image) -> Image.Image:
    """In an opaque tile, what matches `ground` is made clear, so that no floor slides along."""
    pixels = np.array(tile)
    if pixels[..., 3].all():
        pixels[(pixels == np.asarray(ground)).all(axis=2)] = 0
    return Image.fromarray(pixels)


def quarter(size: int, dx: int, dy: int) -> pygame.Rect:
    half = size // 2
    (left, width), (top, height) = ((half, size - half) if by > 0 else (0, half) for by in (dx, dy))
    return pygame.Rect(left, top, width, height)


@lru_cache(maxsize=256)
def _scaled(skin: Skin, name: str, size: int, ground: str = "") -> pygame.Surface:
    tile = _cut_out(skin._tiles[name], skin._tiles[ground]) if ground else skin._tiles[name]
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
