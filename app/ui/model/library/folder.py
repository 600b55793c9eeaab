"""A folder's contents, for choosing a file."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from app.errors import PushwiseError


class Item(NamedTuple):
    name: str
    is_folder: bool


def list_folder(folder: Path) -> list[Item]:
    """Folders first, then files, in natural order and without hidden ones."""
    try:
        with os.scandir(folder) as children:
            items = [Item(child.name, os.path.isdir(child)) for child in children]  # noqa: PTH112
    except OSError as error:
        raise PushwiseError(f"{folder}: can't read: {error.strerror or error}") from error
    return sorted((item for item in items if not item.name.startswith(".")), key=_order)


def _order(item: Item) -> tuple[bool, str]:
    return not item.is_folder, re.sub("[0-9]+", lambda n: n[0].zfill(20), item.name.casefold())
