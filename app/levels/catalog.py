"""What a LEVELS argument can name, and where it is found."""

import os
import sys
from pathlib import Path

from app.levels.collection import Collection
from app.levels.reader import read_path, read_text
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


def boxoban_folder(name: str) -> Path:
    root = Path(os.environ.get("PUSHWISE_BOXOBAN") or home() / "boxoban")
    return root / name.removeprefix("boxoban/")


def open_collection(spec: str) -> Collection:
    if spec == "-":
        return read_text(sys.stdin.read(), "standard input")
    if spec in BUNDLED:
        return read_path(asset("levels", f"{spec}.sok"), spec)
    if spec in BOXOBAN_SETS:
        return read_path(boxoban_folder(spec), spec)
    return read_path(Path(spec), spec)
