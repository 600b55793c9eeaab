"""What a LEVELS argument can name, and where it is found."""

import os
import sys
from pathlib import Path

from app.errors import LevelError
from app.levels.collection import Collection
from app.levels.formats.reader import read_path, read_stream
from app.paths import asset, home

BUNDLED = ("first-steps", "easy", "medium", "tricky", "hard")
"""In order of difficulty."""

BOXOBAN_SETS = {
    "boxoban/unfiltered/test": 1_000,
    "boxoban/unfiltered/valid": 100_000,
    "boxoban/unfiltered/train": 900_000,
    "boxoban/medium/valid": 50_000,
    "boxoban/medium/train": 450_000,
    "boxoban/hard": 3_332,
}
"""Each set's number of levels."""

_LEVELS_PER_FILE = 1_000


def open_collection(spec: str) -> Collection:
    """Open a file, a folder, `-` for standard input, a bundled collection or a Boxoban set."""
    if spec == "-":
        if sys.stdin is None:
            raise LevelError("there is no standard input to read levels from")
        return read_stream(sys.stdin.buffer, "-", "standard input")
    if spec in BUNDLED:
        return read_path(asset("levels", f"{spec}.sok"), spec)
    if not spec or "\0" in spec:
        raise LevelError(f"{spec!r} is not the name of a file or a collection")
    name = spec.replace("\\", "/").rstrip("/")
    if name in BOXOBAN_SETS:
        return _open_boxoban(name)
    if name.startswith("boxoban") and not os.path.lexists(spec):
        raise LevelError(f"{spec}: no such file or set; the sets are {', '.join(BOXOBAN_SETS)}")
    if spec.replace("-", "").isalpha() and not os.path.lexists(spec):
        raise LevelError(
            f"{spec}: no such file or folder; the bundled collections are {', '.join(BUNDLED)}"
        )
    return read_path(Path(os.path.expanduser(spec)), spec)  # noqa: PTH111 (this one never raises)


def boxoban_folder(name: str) -> Path:
    """Where a set is read from."""
    override = os.environ.get("PUSHWISE_BOXOBAN")
    return Path(override, name.removeprefix("boxoban/")) if override else download_folder(name)


def download_folder(name: str) -> Path:
    return home() / name


def boxoban_files(name: str) -> dict[str, int]:
    """Each file of an official set, with its number of levels."""
    total = BOXOBAN_SETS[name]
    return {
        f"{index:03}.txt": min(_LEVELS_PER_FILE, total - first)
        for index, first in enumerate(range(0, total, _LEVELS_PER_FILE))
    }


def is_available(name: str) -> bool:
    """Whether a Boxoban set, or the first part of it, can be opened without a download."""
    return any(boxoban_folder(name).glob("*.txt"))


def _open_boxoban(name: str) -> Collection:
    if is_available(name):
        return read_path(boxoban_folder(name), name)
    if Path(name).is_dir():
        return read_path(Path(name), name)
    if os.environ.get("PUSHWISE_BOXOBAN"):
        raise LevelError(f"{name}: not in {boxoban_folder(name)}, where PUSHWISE_BOXOBAN points")
    raise LevelError(f"{name}: not downloaded yet; run: pushwise download {name}")
