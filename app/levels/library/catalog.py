"""What a LEVELS argument can name, and where it is found."""

import logging
import multiprocessing
import os
import sys
from pathlib import Path

from ...errors import LevelError
from ...paths import asset, home, typed_path
from ...wording import counted
from ..collection import Collection
from ..formats.reader import read_path, read_stream
from ..formats.symbols import Legend
from .sets import BOXOBAN_SETS, SET_NAMES, SETS

BUNDLED = ("first-steps", "easy", "medium", "tricky", "hard", "expert")
"""In order of difficulty."""


def open_collection(spec: str, symbols: str | None = None) -> Collection:
    """Open a file, a folder, `-` for standard input, a bundled collection or a downloaded set.

    `symbols` says what a file's own symbols are in XSB, such as `"0=_ 1=# 2=. 3=$ 4=@ 5=*"`.
    A set of which only a part is here opens with a warning on the `pushwise` logger.
    """
    collection = open_quietly(spec, symbols)
    # A worker opens only what its parent has opened, and warned of.
    if (part := shortfall(collection)) and not multiprocessing.parent_process():
        name = collection.name
        advice = f"in {set_folder(name)}" if _override(name) else f"here; {_get(name, 'the rest')}"
        logging.getLogger("pushwise").warning("%s: only %s are %s", name, part, advice)
    return collection


def open_quietly(spec: str, symbols: str | None = None) -> Collection:
    """For a caller that shows the `shortfall` itself."""
    legend = None if symbols is None else Legend.parse(symbols)
    if spec == "-":
        if sys.stdin is None:
            raise LevelError("there is no standard input to read levels from")
        return read_stream(sys.stdin.buffer, "-", "standard input", legend)
    if spec in BUNDLED:
        return read_path(asset("levels", f"{spec}.sok"), spec)
    if not spec or "\0" in spec:
        raise LevelError(f"{spec!r} is not the name of a file or a collection")
    name = spec.replace("\\", "/").rstrip("/")
    if name in SETS and is_available(name):
        return read_path(set_path(name), name)
    if name in BOXOBAN_SETS and Path(name).is_dir():
        return read_path(Path(name), name)
    if not os.path.lexists(spec):
        _explain_missing(name)
    # Under another name, so that the user's own file is not taken for a part of the set.
    shown = f"./{spec}" if spec in SETS else spec
    return read_path(typed_path(spec), shown, legend)


def download_folder(name: str) -> Path:
    return home() / (name if name in BOXOBAN_SETS else "skinner")


def set_folder(name: str) -> Path:
    """Where a set is read from."""
    override = _override(name)
    return Path(override, name.removeprefix("boxoban/")) if override else download_folder(name)


def set_path(name: str) -> Path:
    """The file or the folder that holds all of a set."""
    return set_folder(name) if name in BOXOBAN_SETS else set_folder(name) / SETS[name].files[0].name


def is_published(path: Path) -> bool:
    """Whether a resolved path is one that an update or a download would replace."""
    folders = {asset("levels"), *map(download_folder, SETS)}
    return any(path.is_relative_to(folder.resolve()) for folder in folders)


def levels_present(name: str) -> int:
    """How many of a set's levels are here, going by the names of its files if they are official."""
    try:
        here = {path.name for path in set_folder(name).glob("*.txt")}
        official = {file.name: file.levels for file in SETS[name].files}
        if name in BOXOBAN_SETS and here - official.keys():
            return len(read_path(set_folder(name)))
    except (OSError, LevelError):
        return 0
    return sum(official.get(file, 0) for file in here)


def is_available(name: str) -> bool:
    """Whether a set, or a part of it, can be opened without a download."""
    return any(set_folder(name).glob("*.txt")) if name in BOXOBAN_SETS else levels_present(name) > 0


def shortfall(collection: Collection) -> str:
    """Such as `1,000 of 3,332 levels`; empty unless this is a part of a set."""
    whole = SETS[collection.name].levels if collection.name in SETS else 0
    return levels_text(len(collection), whole) if len(collection) < whole else ""


def levels_text(present: int, whole: int) -> str:
    part = f"{present:,} of " if present < whole else ""
    return part + counted(whole, "level")


def download_hint(name: str, present: int, whole: int) -> str:
    """What a list of the sets says after one that is not all here."""
    return f"  ({_get(name, 'the rest' if present else 'it')})" if present < whole else ""


def _get(name: str, what: str) -> str:
    return f"get {what} with: pushwise download {name}"


def _override(name: str) -> str:
    return os.environ.get("PUSHWISE_BOXOBAN", "") if name in BOXOBAN_SETS else ""


def _explain_missing(name: str) -> None:
    """Raise LevelError if `name` was meant as a name, and not as a path."""
    if _override(name):
        raise LevelError(f"{name}: not in {set_folder(name)}, where PUSHWISE_BOXOBAN points")
    if name in SETS:
        raise LevelError(f"{name}: not downloaded yet; run: pushwise download {name}")
    if name.lower().startswith(("boxoban", "microban", "sasquatch")):
        raise LevelError(f"{name}: no such file or set; the sets are {SET_NAMES}")
    if name.replace("-", "").isalpha():
        raise LevelError(
            f"{name}: no such file or folder; the bundled collections are {', '.join(BUNDLED)}"
        )
