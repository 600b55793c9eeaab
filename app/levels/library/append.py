"""Add a level to the end of a collection, in that file's own encoding, line ends and style.

Which lines of a text belong to which level is a matter of judgement, and new lines can change it.
So each way of writing the level is tried in memory, and the first that reads back rightly is kept.
"""

import io
import os
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product
from pathlib import Path

from ...errors import LevelError
from ...paths import replacing
from ..collection import Collection, Entry
from ..formats.reader import read_path, read_stream
from ..formats.symbols import DIALECTS, STANDARD
from ..formats.text import encoding_of, one_line
from ..formats.writers import to_slc, to_sok
from .catalog import is_published

_COMPARED = 300
"""Levels at each end of the file. Those between have the same bytes and the same neighbours."""
_HEAD = 100_000
"""Characters, enough to tell a file's habits."""
_LINE_END = re.compile(r"\r*\n|\r")
_SLC_LEVEL_END = re.compile(r"</(?:\w+:)?Level\s*>", re.IGNORECASE)


def append_level(path: Path, entry: Entry) -> int:
    """Returns the level's number. After a PushwiseError the file is as it was."""
    path = Path(os.path.realpath(path))  # Replace the file, not a link to it.
    name = one_line(path.name)
    if is_published(path):
        raise LevelError(f"{name}: a bundled or downloaded set is not changed; add to a copy")
    if path.is_dir():
        raise LevelError(f"{name}: this is a folder; save the level in it as a file")
    read_path(path)  # For its account of a file that is missing, too large or not levels.
    if not os.access(path, os.W_OK) or not path.stat().st_mode & 0o222:
        raise LevelError(f"{name}: the file is read-only")
    data = path.read_bytes()
    before = read_stream(io.BytesIO(data), name)
    number = len(before) + 1
    entry = replace(entry, number=number, title=entry.title or str(number))
    for grown in _ways(data, before, entry):
        if _reads_back(grown, before, entry):
            with replacing(path) as scratch:
                scratch.write_bytes(grown)
            return number
    raise LevelError(
        f"{name}: the level can't be added without changing how the file reads; "
        "save it as a file of its own"
    )


def _ways(data: bytes, before: Collection, entry: Entry) -> Iterator[bytes]:
    if data.startswith(b"PK\x03\x04"):
        yield from _as_member(data, entry)
        return
    name = before.name
    encoding = encoding_of(data, name)
    text = data.decode(encoding, "replace")
    line_ends = Counter(_LINE_END.findall(text[:_HEAD]))
    line_end = max(line_ends, key=line_ends.__getitem__, default="\n")
    if closings := list(_SLC_LEVEL_END.finditer(text)):
        data = _with_room_for(entry, data, text, encoding)
        additions = [(closing.end(), _slc_level(entry, text)) for closing in closings[:-4:-1]]
    else:
        end = len(text.rstrip("\x1a\0"))  # DOS marks the end of a text, and some programs pad it.
        gap = 2 - len(_LINE_END.findall(text[len(text[:end].rstrip()) : end]))
        additions = [
            (end, "\n" * gap + level)
            for rows in _spellings(entry.rows, before, text)
            for level in _text_levels(replace(entry, rows=rows), text)
        ]
    for at, addition in additions:
        try:
            added = addition.replace("\n", line_end).encode(encoding)
        except UnicodeEncodeError as error:
            raise LevelError(
                f"{name}: its encoding, {encoding}, has no {error.object[error.start]!r}; "
                "change the title or the author, or save the level as a file of its own"
            ) from None
        # Counted from the end, so that the old bytes need not survive decoding.
        cut = len(data) - len(text[at:].encode(encoding, "replace"))
        yield data[:cut] + added + data[cut:]


def _spellings(rows: list[str], before: Collection, text: str) -> list[list[str]]:
    """Each dialect in which the text spells its first playable level, and then plain XSB."""
    first = islice(before, _COMPARED)
    sample = next((entry.rows for entry in first if entry.level), [])
    found, head = [], text[:_HEAD]
    for symbols in (STANDARD, *DIALECTS) if sample else ():
        others = [kind[:1] or "?" for kind in symbols[1:-1]]
        for wall, floor, between in product(symbols.wall, symbols.floor, ("", *" ,;\t")):
            table = str.maketrans("#@+$*. ", "".join((wall, *others, floor)))
            old, new = ([between.join(row.translate(table)) for row in r] for r in (sample, rows))
            if new not in found and all(row.strip(floor + between) in head for row in old):
                found.append(new)
    return found if rows in found else [*found, rows]


def _text_levels(entry: Entry, text: str) -> list[str]:
    """The level with its title in each of the usual places, in the file's own manner first."""
    board = "".join(f"{row or '-'}\n" for row in entry.rows)
    author = f"Author: {entry.author}\n" if entry.author else ""
    title, remark = f"Title: {entry.title}\n", f"; {entry.title}\n"
    properties = [board + title + author, title + author + board, f"{title}{author}\n{board}"]
    remarks = [f"{remark}\n{board}{author}", remark + board + author]
    if re.search(r"(?m)^;.*\r?\n[ _-]*#", text):
        remarks.reverse()
    remarks += [board + remark + author, f"{board}\n{remark}{author}"]
    uses_remarks = ";" in text and not re.search(r"(?i)\btitle\s*:", text)
    return remarks + properties if uses_remarks else properties + remarks


def _slc_level(entry: Entry, text: str) -> str:
    """In ASCII, which suits whatever the file declares, and indented like its first level."""
    lines = to_slc([entry]).splitlines()
    first = next(at for at, line in enumerate(lines) if line.lstrip().startswith("<Level "))
    opening, *rows, closing = map(str.strip, lines[first : first + len(entry.rows) + 2])
    outer, inner = (
        found[1] if (found := re.search(rf"[\r\n]([ \t]*)<{tag}\b", text)) else ""
        for tag in ("Level", "L")
    )
    lines = ["", outer + opening, *(inner + row for row in rows), outer + closing]
    return "\n".join(lines).encode("ascii", "xmlcharrefreplace").decode()


def _with_room_for(entry: Entry, data: bytes, text: str, encoding: str) -> bytes:
    """Other programs size their boards by an SLC file's MaxWidth and MaxHeight."""
    for side, needed in (("Width", max(map(len, entry.rows))), ("Height", len(entry.rows))):
        found = re.search(rf"""<LevelCollection\b[^>]*?(\sMax{side}=["'])([0-9]{{1,4}})\b""", text)
        if found and int(found[2]) < needed:
            old, new = (f"{found[1]}{size}".encode(encoding) for size in (found[2], needed))
            data = data.replace(old, new, 1)
    return data


def _as_member(data: bytes, entry: Entry) -> Iterator[bytes]:
    """An archive is read in the order of its names, so the new file's must come last."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
    last = max((name.partition("/")[0] for name in names), key=str.casefold)
    for prefix in ("", "zz-", f"{last.partition('.')[0]}z-"):
        if (member := f"{prefix}level-{entry.number}.sok") not in names:
            grown = io.BytesIO(data)
            with zipfile.ZipFile(grown, "a", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr(member, to_sok([entry]))
            yield grown.getvalue()


def _reads_back(grown: bytes, before: Collection, entry: Entry) -> bool:
    with suppress(LevelError):
        after, indices = read_stream(io.BytesIO(grown), before.name), range(len(before))
        added = after[-1]
        return (
            len(after) == entry.number
            and (added.level, added.title) == (entry.level, entry.title)
            and entry.author in ("", added.author)
            and all(before[i] == after[i] for i in {*indices[:_COMPARED], *indices[-_COMPARED:]})
        )
    return False
