"""Write levels as SOK (which any XSB reader takes), as SLC and as JSON."""

import json
import os
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...errors import PushwiseError
from ...paths import replacing, typed_path
from ..collection import About, Entry, SavedMoves
from ..lurd import count_pushes
from .programs.json_levels import FORMAT, FORMAT_KEY
from .text import one_line

SUFFIXES = (".sok", ".xsb", ".txt", ".slc", ".json")
_MOVES_PER_LINE = 70
_NOTHING = About()
_PLAIN_KEY = re.compile(
    r"(?!.*(solution|lurd|moves|pushes|save|snapshot))[a-z][a-z _/-]{0,24}", re.I
)


class Written(NamedTuple):
    levels: int
    notes: tuple[str, ...]
    """A sentence for each kind of thing that was left out. Show them to the user."""


def check_writable(path: str | Path, default: str | None = None) -> None:
    """Raise now, before long work, the PushwiseError that `write_levels` would."""
    if not Path(path).name or typed_path(path).is_dir():
        raise PushwiseError(f"{path}: is a folder; give a file name")
    if blocker := next(filter(os.path.isfile, typed_path(path).parents), None):
        raise PushwiseError(f"{path}: can't write: {blocker} is a file, not a folder")
    if not default and Path(path).suffix.lower() not in SUFFIXES:
        raise PushwiseError(f"{path}: the name must end in one of {' '.join(SUFFIXES)}")


def write_levels(
    path: str | Path,
    entries: Iterable[Entry],
    *,
    about: About = _NOTHING,
    default: str | None = None,
) -> Written:
    """Save levels, whole or not at all, in the format that the extension names.

    Other extensions get the format `default`, if there is one.
    """
    check_writable(path, default)
    path, given = typed_path(path), list(entries)
    suffix = path.suffix.lower() if path.suffix.lower() in SUFFIXES else default
    kept = [entry for entry in given if entry.rows]
    if suffix == ".slc":
        text = to_slc(kept, about.title or path.stem, about.description)
    else:
        text = to_json(kept, about) if suffix == ".json" else _sok_header(about) + to_sok(kept)
    with replacing(path) as scratch:
        scratch.write_bytes(text.rstrip("\n").encode() + b"\n")
    return Written(len(kept), tuple(_losses(given, suffix == ".slc")))


def _losses(entries: Sequence[Entry], is_slc: bool) -> Iterator[str]:
    for entry in entries:
        if not entry.rows:
            yield f"Left out: {entry.error}"
        elif entry.error:
            yield f"Written as far as it can be read, without any moves: {entry.error}"
        yield from (f"Left out, as it is no solution: {cause}" for cause in entry.rejected)
    kinds = {
        "solutions": any(entry.solutions for entry in entries),
        "unfinished games": any(not each.wins for entry in entries for each in entry.saved),
        "the levels' notes": any(entry.comment or entry.properties for entry in entries),
    }
    if is_slc and (lost := [kind for kind, is_there in kinds.items() if is_there]):
        yield f"Left out, as SLC has no place for them: {', '.join(lost)}."


def to_sok(entries: Iterable[Entry]) -> str:
    """Boards with their titles, authors, notes and saved moves. Save it as UTF-8."""
    return "".join(map(_sok_level, entries))


def _keyed(pairs: Iterable[tuple[str, str]]) -> list[str]:
    """As properties, so that no text can be taken for a row, a title or moves."""
    return [f"{key}: {one_line(value)}" for key, value in pairs if one_line(value)]


def _sok_header(about: About) -> str:
    description = (("Description", line) for line in about.description.split("\n"))
    lines = _keyed([("Collection", about.title), *description])
    return "\n".join([*lines, "", ""]) if lines else ""


def _sok_level(entry: Entry) -> str:
    notes = [("Title", entry.title), ("Author", entry.author)]
    for key, value in entry.properties:
        is_safe = _PLAIN_KEY.fullmatch(key) and "#" not in value
        notes.append((key, value) if is_safe else ("Comment", f"{key}: {value}"))
    notes += [("Comment", line) for line in entry.comment.split("\n")]
    lines = [row or "-" for row in entry.rows] + _keyed(notes)
    for saved in entry.all_saved():
        if saved.lurd:
            kind = "Solution" if saved.wins else "Snapshot"
            moves = sum(map(str.isalpha, saved.lurd))
            lines += ["", f"{kind} {moves}/{count_pushes(saved.lurd)}"]
            lines += textwrap.wrap(saved.lurd, _MOVES_PER_LINE)
            own, optimal = "no" * saved.by_solver, ", ".join(saved.optimal)
            lines += _keyed(
                [(f"{kind} name", saved.name), ("Own solution", own), ("Optimal", optimal)]
            )
    return "\n".join(lines) + "\n\n"


def to_slc(entries: Iterable[Entry], title: str = "Levels", description: str = "") -> str:
    """Boards with their titles and authors. Save it as UTF-8."""
    entries, root = list(entries), Element("SokobanLevels")
    SubElement(root, "Title").text = one_line(title)
    SubElement(root, "Description").text = "\n".join(map(one_line, description.split("\n")))
    authors = {one_line(entry.author) for entry in entries}
    levels = SubElement(
        root,
        "LevelCollection",
        Copyright=min(authors) if len(authors) == 1 else "",
        MaxWidth=str(max((len(row) for entry in entries for row in entry.rows), default=0)),
        MaxHeight=str(max((len(entry.rows) for entry in entries), default=0)),
    )
    for entry in entries:
        width, height = max(map(len, entry.rows), default=0), len(entry.rows)
        name = one_line(entry.title)
        level = SubElement(levels, "Level", Id=name, Width=str(width), Height=str(height))
        if entry.author:
            level.set("Copyright", one_line(entry.author))
        for row in entry.rows:
            SubElement(level, "L").text = one_line(f"|{row}|")[1:-1]
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def to_json(entries: Iterable[Entry], about: About = _NOTHING) -> str:
    """Everything. A saved game is its moves, or an object if there is more to say."""
    whole = {FORMAT_KEY: FORMAT, **about._asdict(), "levels": list(map(_json_level, entries))}
    return json.dumps(whole, indent=2) + "\n"


def _json_level(entry: Entry) -> dict[str, Any]:
    saved = [each for each in entry.all_saved() if each.lurd]
    more = {
        "snapshots": [_json_moves(each) for each in saved if not each.wins],
        "properties": dict(entry.properties),
    }
    return {
        "title": entry.title,
        "author": entry.author,
        "comment": entry.comment,
        "rows": entry.rows,
        "solutions": [_json_moves(each) for each in saved if each.wins],
        **{key: value for key, value in more.items() if value},
    }


def _json_moves(saved: SavedMoves) -> str | dict[str, Any]:
    details = {key: value for key, value in saved._asdict().items() if value and key != "wins"}
    return details if len(details) > 1 else saved.lurd
