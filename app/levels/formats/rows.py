"""What one line of a level file is, and the plain XSB rows that a board's lines stand for."""

import re
from collections.abc import Iterator
from enum import Enum, auto

from ...errors import LevelError
from ..level import MAX_SIDE, TOO_LARGE, Level
from ..runs import TooLong, expand_runs
from .symbols import STANDARD

COMMENT_MARKS = (";", "//", "::")
OUR_KEYS = "(?:Title|Author|Comment|Collection|Description|(?:Solution|Snapshot) name): "
"""What follows one of these is never a row, whatever it looks like."""
_MAX_CELLS = MAX_SIDE * (MAX_SIDE + 1)
_LONGEST_PROSE = 400
_TAB_SIZES = (8, 4, 2, 1)
_TO_PLAIN = STANDARD.to_standard()

_QUOTING = re.compile(r"[ \t>]*>")
_TRAILING_COMMENT = re.compile(r"(?<=[#*|])[ \t]+(?:;|//)[^#]+$")
_FOREIGN = re.compile(r"[^-_#@+$*.pPbB \t0-9()|]")
_ENCODED = re.compile(r"[0-9()|]")
_HEADING = re.compile(
    r"#{1,6} +[^#]*[^-_#@+$*. \t][^#]*"  # Markdown
    r"|#+ +[0-9]+ +#+"
    r"|#\w[^#]*"
)
_OPEN_ROW = re.compile(r"[-_ 0-9]*[*B][^@+$pPb]*+[@+$pPb].*[*B][-_|]*|(?=.*@).*[$].*")
"""A row without a wall, as in a room that boxes on goals close."""
_WORD = re.compile(r"[^\W\d_]{3}")


class Kind(Enum):
    ROW = auto()
    WALL_LESS = auto()
    """Board characters without a wall: part of a board only when it is next to one."""
    DAMAGED = auto()
    TEXT = auto()


def unquoted(line: str) -> str:
    """Without e-mail quoting and Markdown's backticks."""
    if ">" in line and (quoting := _QUOTING.match(line)):
        line = line[quoting.end() :]
    line = line.rstrip()
    return line.strip("`") if line.startswith("`") else line


def bare(line: str) -> str:
    """The part of a line that may be a row. Word processors turn three goals into an ellipsis."""
    line = unquoted(line).rstrip("`").replace("…", "...")
    return _TRAILING_COMMENT.sub("", line) if len(line) < _LONGEST_PROSE else line


def kind_of(line: str) -> Kind:
    text = line.strip()
    if not text or text.startswith(COMMENT_MARKS):
        return Kind.TEXT
    foreign = len(_FOREIGN.findall(text))
    if not foreign and "#" not in text:
        return Kind.ROW if _OPEN_ROW.fullmatch(text[:_LONGEST_PROSE]) else Kind.WALL_LESS
    if not foreign and not _ENCODED.search(text):
        return Kind.ROW
    if len(text) < _LONGEST_PROSE and _HEADING.fullmatch(text):
        return Kind.TEXT
    ends_in_wall = text.rstrip("-_ \t0123456789()|").endswith(("#", "*", "B"))
    if not foreign and ends_in_wall and text[-1] not in "0123456789(":
        return Kind.ROW
    if foreign and "|" in text and text.count("#") > 2 * foreign:
        return Kind.DAMAGED
    if foreign == 1 and text[0] == text[-1] == "*" and ("@" in text or "$" in text):
        return Kind.DAMAGED
    is_busy = text.count("#") > 1 or (foreign == 1 and "$" in text)
    walled = is_busy and (text[0] == "#" or text[-1] == "#" or not foreign)
    # A banner such as `#### Part two ####` is set off by spaces; a typing slip is not.
    banner = any(_WORD.match(word) for word in text.split() if "#" not in word)
    return Kind.DAMAGED if walled and 2 * foreign <= len(text) and not banner else Kind.TEXT


def sketch(lines: list[str]) -> list[str]:
    """Rows as far as they can be made out, for a board that may be damaged."""
    rows = []
    for line in lines[:MAX_SIDE]:
        try:
            rows += _expand(line.expandtabs())
        except ValueError:
            rows.append(line.translate(_TO_PLAIN))
    return aligned([row[:MAX_SIDE] for row in rows[:MAX_SIDE]])


def board_rows(lines: list[str]) -> tuple[list[str], tuple[int, str] | None]:
    """A board's rows and, if its text is at fault, the index of the line and the cause."""
    if fault := _first_fault(lines):
        return sketch(lines), fault
    readings = list(_readings(lines))
    if not readings:
        return sketch(lines), _expansion_fault(lines)
    if len(readings) > 1:
        return next(filter(is_playable, readings), readings[0]), None
    return readings[0], _stray_count(lines, readings[0])


def is_playable(rows: list[str]) -> bool:
    try:
        Level.from_rows(rows)
    except LevelError:
        return False
    return True


def _first_fault(lines: list[str]) -> tuple[int, str] | None:
    double_spaced = len(lines) > 3 and not any(lines[1::2])
    for index, line in enumerate(lines):
        if not line and not double_spaced:
            return index, "a blank line inside the board (an empty row is written as '-')"
        if not _is_remark(line) and (stray := _FOREIGN.search(line)):
            return index, f"damaged row: {stray[0]!r} is not a board character"
    return None


def _is_remark(line: str) -> bool:
    return line.lstrip().startswith(COMMENT_MARKS) and "#" not in line


def _readings(lines: list[str]) -> Iterator[list[str]]:
    """Each way to read the lines, likeliest first: files don't record tab stops or wrapping."""
    lines = [line for line in lines if line and not _is_remark(line)]
    sizes = _TAB_SIZES if any("\t" in line for line in lines) else _TAB_SIZES[:1]
    layouts = [[line.expandtabs(size) for line in lines] for size in sizes]
    if "|" in lines[0]:
        # Leading spaces are the first row's floor, unless the whole line was indented.
        trimmed = [line.lstrip() for line in lines]
        layouts += [trimmed, ["".join(trimmed)]]
        if any("-" in line or "_" in line for line in lines):
            layouts.insert(0, trimmed)
    for layout in layouts:
        try:
            rows = aligned([row for line in layout for row in _expand(line)])
        except ValueError:
            continue
        if 0 < len(rows) <= MAX_SIDE and max(map(len, rows)) <= MAX_SIDE:
            yield rows


def _expansion_fault(lines: list[str]) -> tuple[int, str]:
    for index, line in enumerate(lines):
        try:
            _expand("" if _is_remark(line) else line)
        except TooLong:
            return index, TOO_LARGE
        except ValueError as error:
            return index, f"damaged row: {error}"
    return 0, TOO_LARGE


def _stray_count(lines: list[str], rows: list[str]) -> tuple[int, str] | None:
    """A digit typed into a plain row reads as a run length, which pushes that row out of line."""
    encoded = [index for index, line in enumerate(lines) if _ENCODED.search(line)]
    if len(encoded) != 1 or len(lines) != len(rows) or len(lines) < 3:
        return None
    (index,) = encoded
    neighbours = {len(line) for line in lines[max(index - 1, 0) : index] + lines[index + 1 :][:1]}
    sticks_out = len(rows[index]) > max(map(len, rows[:index] + rows[index + 1 :]))
    if sticks_out and len(lines[index]) in neighbours:
        return index, "damaged row: a digit in a row that is not run-length encoded"
    return None


def _expand(line: str) -> list[str]:
    if not _ENCODED.search(line):
        return [line.translate(_TO_PLAIN)]
    rows = expand_runs(line, _MAX_CELLS).removesuffix("|").translate(_TO_PLAIN).split("|")
    if len(rows) > MAX_SIDE:
        raise TooLong
    return rows


def aligned(rows: list[str]) -> list[str]:
    """Without common indentation, trailing floor, or empty rows above and below."""
    indent = min((len(row) - len(row.lstrip()) for row in rows if row.strip()), default=0)
    text = "\n".join([row[indent:].rstrip() for row in rows]).strip("\n")
    return text.split("\n") if text else []
