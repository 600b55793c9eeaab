"""Write levels as SOK (which any XSB reader takes) and as SLC."""

import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...errors import PushwiseError
from ...paths import replacing, typed_path
from ..collection import Entry
from ..lurd import count_pushes
from .text import one_line

_MOVES_PER_LINE = 70
SUFFIXES = (".sok", ".xsb", ".txt", ".slc")


class Written(NamedTuple):
    levels: int
    notes: tuple[str, ...]
    """A sentence for each kind of thing that was left out. Show them to the user."""


def check_writable(path: str | Path, default: str | None = None) -> None:
    """Raise now, before long work, the PushwiseError that `write_levels` would."""
    if typed_path(path).is_dir():
        raise PushwiseError(f"{path}: is a folder; give a file name")
    if not default and Path(path).suffix.lower() not in SUFFIXES:
        raise PushwiseError(f"{path}: the name must end in one of {' '.join(SUFFIXES)}")


def write_levels(
    path: str | Path, entries: Iterable[Entry], *, title: str = "", default: str | None = None
) -> Written:
    """Save levels, whole or not at all, in the format that the extension names."""
    check_writable(path, default)
    path, entries = typed_path(path), list(entries)
    is_slc = path.suffix.lower() == ".slc"
    text = to_slc(entries, title or path.stem) if is_slc else to_sok(entries)
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())
    is_lost = is_slc and any(entry.solutions for entry in entries)
    return Written(len(entries), ("Left out, as SLC has no place for them: solutions.",) * is_lost)


def to_sok(entries: Iterable[Entry]) -> str:
    """Boards with their titles, authors, comments and solutions. Save it as UTF-8."""
    return "".join(map(_sok_level, entries))


def to_slc(entries: Iterable[Entry], title: str = "Levels") -> str:
    """Boards with their titles and authors; SLC has no place for solutions. Save it as UTF-8."""
    root = Element("SokobanLevels")
    SubElement(root, "Title").text = one_line(title)
    SubElement(root, "Description")
    levels = SubElement(root, "LevelCollection", Copyright="")
    for entry in entries:
        width, height = max(map(len, entry.rows), default=0), len(entry.rows)
        name = one_line(entry.title)
        level = SubElement(levels, "Level", Id=name, Width=str(width), Height=str(height))
        if entry.author:
            level.set("Copyright", one_line(entry.author))
        for row in entry.rows:
            SubElement(level, "L").text = row
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _sok_level(entry: Entry) -> str:
    lines = [row or "-" for row in entry.rows]
    # As properties, so that no title can be taken for a row, a comment or moves.
    remarks = [("Comment", line) for line in entry.comment.split("\n")]
    for key, value in (("Title", entry.title), ("Author", entry.author), *remarks):
        if value := one_line(value):
            lines.append(f"{key}: {value}")
    for lurd in filter(None, entry.solutions):
        lines += ["", f"Solution {len(lurd)}/{count_pushes(lurd)}"]
        lines += textwrap.wrap(lurd, _MOVES_PER_LINE)
    return "\n".join(lines) + "\n\n"
