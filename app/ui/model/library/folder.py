"""A folder's contents, for choosing a file."""

import io
import os
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from threading import Event
from typing import NamedTuple

from ....errors import LevelError, PushwiseError
from ....levels.formats.reader import is_level_file, read_stream
from ....levels.formats.text import NotLevels
from ..search.setup import is_policy_file

_ONLY_FOR_LEVELS = (".xsb", ".sok", ".slc")
_GLIMPSE = 32_000
"""Bytes of a file in which a board must begin."""


class FileKind(NamedTuple):
    plural: str
    accepts: Callable[[str], bool]
    """Gets a file's path, off the main thread."""
    folders: bool = True
    """Whether a folder can be the answer."""


class Item(NamedTuple):
    name: str
    is_folder: bool
    wanted: bool = True


def holds_levels(path: str) -> bool:
    """Most names that levels go by, such as `.txt`, are used for much else, so look inside."""
    file = Path(path)
    if file.suffix.lower() in _ONLY_FOR_LEVELS:
        return True
    if not is_level_file(file.name):
        return False
    try:
        if file.suffix.lower() != ".zip":
            with file.open("rb") as stream:
                return _has_board(stream.read(_GLIMPSE))
        with zipfile.ZipFile(file) as archive:
            names = (member.rpartition("/")[2] for member in archive.namelist())
            return any(name and is_level_file(name) for name in names)
    except (OSError, ValueError, RuntimeError, zipfile.BadZipFile):
        return False


def _has_board(head: bytes) -> bool:
    try:
        read_stream(io.BytesIO(head), "")
    except LevelError as error:
        return not isinstance(error, NotLevels)
    return True


LEVELS = FileKind("level files", holds_levels)
LEVELS_AND_POLICIES = FileKind(
    "level files or policies", lambda path: is_policy_file(path) or holds_levels(path)
)


def list_folder(folder: Path, kind: FileKind, cancel: Event) -> list[Item]:
    """Folders first, then files, in natural order and without hidden ones."""
    items = []
    try:
        with os.scandir(folder) as children:
            for child in children:
                if cancel.is_set() or child.name.startswith("."):
                    continue
                # os.path, unlike the entry itself, doesn't raise for a link that goes in a circle.
                if os.path.isdir(child):  # noqa: PTH112
                    items.append(Item(child.name, True))
                elif os.path.isfile(child):  # noqa: PTH113
                    items.append(Item(child.name, False, kind.accepts(child.path)))
    except OSError as error:
        raise PushwiseError(f"{folder}: can't read: {error.strerror or error}") from error
    return sorted(items, key=_order)


def with_suffix(path: Path, suffix: str) -> Path:
    """`mine` and `Mr. Smith` get the suffix; `mine.sok` has one."""
    has_one = re.fullmatch(r"\.[A-Za-z]\w{0,3}", path.suffix)
    return path if has_one else Path(f"{str(path).rstrip('.')}{suffix}")


def _order(item: Item) -> tuple[bool, str]:
    return not item.is_folder, re.sub("[0-9]+", lambda n: n[0].zfill(20), item.name.casefold())
