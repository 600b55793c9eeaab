"""Open files, folders and text as collections."""

import re
from pathlib import Path

from app.errors import LevelError
from app.levels.collection import Collection, Draft

_ROW = re.compile(r" *[#*][ #$.*@+]*")


def _drafts(text: str, name: str) -> list[Draft]:
    drafts, title, inside = [], "", False
    for number, line in enumerate(text.splitlines(), 1):
        if not _ROW.fullmatch(line):
            inside, title = False, line.strip("; ") or title
            continue
        if not inside:
            drafts.append(Draft(name, number, [], title))
            inside, title = True, ""
        drafts[-1].rows.append(line.rstrip())
    return drafts


def read_text(text: str, name: str) -> Collection:
    if not (drafts := _drafts(text, name)):
        raise LevelError(f"{name}: no levels found")
    return Collection(name, [drafts])


def read_path(path: Path, name: str) -> Collection:
    files = sorted(path.rglob("*.txt")) if path.is_dir() else [path]
    try:
        collection = Collection(name, [_drafts(f.read_text("latin-1"), str(f)) for f in files])
    except OSError as error:
        raise LevelError(f"{path}: {error.strerror}") from error
    if not len(collection):
        raise LevelError(f"{path}: no levels found")
    return collection
