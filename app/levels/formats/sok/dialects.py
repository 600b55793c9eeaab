"""Boards in other symbols or spellings, rewritten as XSB when the standard reading fails."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from ....errors import LevelError
from ..rows import is_playable, unquoted
from ..symbols import DIALECTS, STANDARD, Symbols
from .file import SokFile
from .literals import Line, unquote

_MAX_BYTES = 20_000_000
_TRIED_LINES, _TRIED_WIDTH, _TRIED_LEVELS = 1000, 5000, 30
_ALL = [STANDARD, *DIALECTS]
_ANY_ROW = re.compile(
    "(?=.*[{}])[{}|0-9]+".format(
        re.escape("".join(symbols.wall + symbols.box_on_goal for symbols in _ALL)),
        re.escape("".join(cell for symbols in _ALL for cell in symbols)),
    )
)
_DELIMITERS = ",;\t"


class _Merit(NamedTuple):
    """What a reading makes of the first levels."""

    playable: list[list[str]]
    legible: int
    """Boards with nothing but symbols, a player and a box: their faults are true causes."""

    @classmethod
    def of(cls, file: SokFile) -> "_Merit":
        boards = map(file.board, range(min(len(file), _TRIED_LEVELS)))
        sound = [board.rows for board in boards if not board.problem]
        cells = ["".join(rows) for rows in sound]
        legible = sum(each.count("@") + each.count("+") == 1 and "$" in each for each in cells)
        return cls(list(filter(is_playable, sound)), legible)

    @property
    def rank(self) -> tuple[int, int]:
        return len(self.playable), self.legible


def read_any_dialect(text: bytearray, name: str) -> SokFile:
    """The standard reading, unless it gives little to play and a dialect does better."""
    standard = SokFile(text, name)
    first = range(min(len(standard), _TRIED_LEVELS))
    if len(text) > _MAX_BYTES or 2 * sum(map(standard.is_playable, first)) > len(first):
        return standard
    tried = range(0, len(standard), len(standard) // _TRIED_LINES + 1)
    if not (playable := list(filter(standard.is_playable, tried))):
        return _best_reading(standard, text, name)
    # A few boards may happen to use only symbols that their dialect shares with the standard.
    with suppress(LevelError):
        other = _best_reading(standard, text, name)
        if len(other) == len(standard) and all(
            other.board(index).rows == standard.board(index).rows for index in playable
        ):
            return other
    return standard


def _best_reading(standard: SokFile, text: bytearray, name: str) -> SokFile:
    readings = list(_readings(code := text.decode(), name))
    best = max((merit.rank for merit, _, _ in readings), default=(0, 0))
    if best <= _Merit.of(standard).rank:
        return standard
    (merit, is_quoted, symbols), *rivals = [each for each in readings if each[0].rank == best]
    for other_merit, _, other in rivals:
        if other_merit.playable != merit.playable:
            raise LevelError(
                f"{name}: two dialects give different playable levels: one has {symbols.legend}; "
                f"the other has {other.legend}. Rewrite it in the standard symbols"
            )
    return _rewritten(unquote(code, _ANY_ROW) if is_quoted else _lines(code), symbols, name)


def _lines(text: str, most: int = -1) -> list[Line]:
    return [
        Line(number, unquoted(line) if line.startswith(">") else line)
        for number, line in enumerate(text.split("\n", most), 1)
    ]


def _readings(text: str, name: str) -> Iterator[tuple[_Merit, bool, Symbols]]:
    """Of the first lines: as they stand, and as the strings of a program."""
    for is_quoted, lines in enumerate((_lines(text, _TRIED_LINES), unquote(text, _ANY_ROW, True))):
        tried = [line._replace(text=line.text[:_TRIED_WIDTH]) for line in lines[:_TRIED_LINES]]
        for symbols in _ALL:
            with suppress(LevelError):
                yield _Merit.of(_rewritten(tried, symbols, name)), bool(is_quoted), symbols


def _rewritten(lines: list[Line], symbols: Symbols, name: str) -> SokFile:
    """Only the boards change, so titles and solutions are read as in any file."""
    known = "".join(symbols) + _DELIMITERS + " "
    table, strays = symbols.to_standard(), str.maketrans("", "", known)

    def is_row(line: str) -> bool:
        """A slip in a row must not part it from its board."""
        row, stray = line.strip(), line.translate(strays)
        is_walled = row[:1] in symbols.wall and row[-1:] in symbols.wall
        is_slip = is_walled and 4 * len(stray) < len(row)
        return bool(row) and not row.startswith(";") and (not stray or is_slip)

    text: list[str] = []
    for are_rows, group in groupby((line.text.rstrip() for line in lines), is_row):
        rows = list(group)
        if are_rows and len(rows) > 2 and any(wall in "".join(rows) for wall in symbols.wall):
            rows = [row.translate(table).rstrip() or "-" for row in _closed_up(rows)]
        text += rows
    data = bytearray("\n".join([*text, ""]).encode(errors="replace"))
    return SokFile(data, name, [line.origin for line in lines])


def _closed_up(rows: list[str]) -> list[str]:
    """One character for each square, where spaces or a delimiter stand between them."""
    for delimiter in _DELIMITERS:
        if all(delimiter in row.strip() for row in rows):
            cells = [[cell.strip() or " " for cell in row.split(delimiter)] for row in rows]
            return ["".join(row) for row in cells]
    drawn = [row for row in rows if row.strip("-_ ")]  # A rule keeps to no columns.
    columns = {at for row in drawn for at, cell in enumerate(row) if cell != " "}
    indent = min(columns)
    step = math.gcd(*(at - indent for at in columns))
    return [row[indent::step] for row in rows] if step > 1 else rows
