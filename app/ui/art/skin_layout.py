"""Where a skin's tiles are: as its `.ini` says, or else by the usual layout."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np
from PIL import Image

from ...errors import PushwiseError

IMAGE_SUFFIXES = (".png", ".bmp", ".gif", ".jpg", ".jpeg")
Size = tuple[int, int]
Place = tuple[int, int]
"""A tile's column and row."""
Settings = dict[str, str]

FACINGS = ("mover_up", "mover_down", "mover_left", "mover_right")
"""Indexed by Direction. Tiles go by their names in an `.ini`."""
WALLS = {
    (True, True): "wall_u_d_l_r",
    (True, False): "wall_l_r",
    (False, True): "wall_u_d",
    (False, False): "wall",
}
"""By whether the wall goes on sideways, and whether it goes on up or down."""
_USUAL = {
    **{"ground": (0, 0), "mover": (1, 0), "object": (2, 0)},
    **{"store": (0, 1), "mover_store": (1, 1), "object_store": (2, 1)},
    **{"wall_u_d_l_r": (0, 2), "wall_l_r": (1, 2), "wall_top": (2, 2)},
    **{"wall_u_d": (0, 3), "wall": (1, 3)},
}
_USUAL_FACINGS = {
    f"mover_{way}{ending}": (column, row)
    for column, way in enumerate(("up", "left", "down", "right"))
    for row, ending in ((4, ""), (5, "_store"))
}
_ROWS_WITH_ANIMATION_ONLY = 8
_ROWS = (8, 4, 6, 10, 12, 16)
_LARGEST_INI = 100_000
_SETTING = re.compile(r"^[ \t]*+(\w++)[ \t]*+=(.*)", re.MULTILINE)
_PLACE = re.compile(r"([0-9]{1,4}) *, *([0-9]{1,4})")
_ALIKE = 12
"""Of 255: how far the mean colours of a floor tile's quarters may differ."""


def files_of(path: Path) -> tuple[Path, Settings]:
    """The image and the settings of a skin that is given by either file."""
    if path.suffix.lower() == ".ini":
        settings = _settings(path)
        named = path.parent / Path(settings.get("combined_file", "").replace("\\", "/")).name
        for image in (named, *map(path.with_suffix, IMAGE_SUFFIXES)):
            with suppress(OSError, ValueError):
                if image.is_file():
                    return image, settings
        raise PushwiseError(f"Can't use {path} as a skin: its combined_file is not beside it.")
    with suppress(OSError):
        for ini in sorted(path.parent.glob("*.[iI][nN][iI]"))[:200]:
            settings = _settings(ini)
            if (
                settings.get("combined_file", "").lower() == path.name.lower()
                or ini.stem == path.stem
            ):
                return path, settings
    return path, {}


def _settings(path: Path) -> Settings:
    try:
        with path.open("rb") as file:
            text = file.read(_LARGEST_INI).decode("utf-8-sig", "replace")
    except OSError:
        return {}
    return {key.lower(): value.strip() for key, value in _SETTING.findall(text)}


def layout_of(path: Path, image: Image.Image, settings: Settings) -> tuple[Size, dict[str, Place]]:
    stated = [settings.get(f"real_{side}", "") for side in ("width", "height")]
    if all(re.fullmatch("[1-9][0-9]{0,3}", side) for side in stated):
        width, height = map(int, stated)
    else:
        width, height = _tile_size(path, image)
    columns, rows = image.width // width, image.height // height
    has_facings = rows >= 6 and rows != _ROWS_WITH_ANIMATION_ONLY
    places = _USUAL | (_USUAL_FACINGS if has_facings else {})
    for name in (*_USUAL, *_USUAL_FACINGS):
        if found := _PLACE.fullmatch(settings.get(name, "")):
            places[name] = int(found[1]), int(found[2])
    for name, (x, y) in places.items():
        if x >= columns or y >= rows:
            raise PushwiseError(
                f"Can't use {path} as a skin: its tile {name} is outside the image."
            )
    return (width, height), places


def _tile_size(path: Path, image: Image.Image) -> Size:
    """Four tiles across, or more. They are square, but for some old skins of four rows."""
    width, height = image.size
    sizes = []
    if width % 4 == 0 and height >= width and height % (width // 4) == 0:
        sizes.append((width // 4, width // 4))
    sides = (height // rows for rows in _ROWS if height % rows == 0)
    sizes += [
        (side, side) for side in sides if side >= 8 and width % side == 0 and 4 < width // side < 12
    ]
    if width % 4 == height % 4 == 0 and 0.75 <= width / height <= 1.25:
        sizes.append((width // 4, height // 4))
    if not sizes:
        raise PushwiseError(
            f"Can't use {path} as a skin: {width} × {height} pixels are not four or more tiles "
            "across and down."
        )
    return next((size for size in sizes if _fits(image, size)), sizes[0])


def _fits(image: Image.Image, size: Size) -> bool:
    """Too large a first tile has pieces in it, and with too small a one the next is floor too."""

    def quarters(column: int) -> np.ndarray:
        tile = image.crop((column * size[0], 0, (column + 1) * size[0], size[1]))
        return np.asarray(tile.resize((2, 2), Image.Resampling.BOX), float)

    floor = quarters(0)
    return bool(np.ptp(floor, (0, 1)).max() < _ALIKE < abs(quarters(1) - floor).max())
