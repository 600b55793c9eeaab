"""PuzzleScript games, or their LEVELS alone. The message above a board is its title."""

import re
from collections.abc import Iterator
from itertools import groupby

from ...collection import About, Draft, Drafts
from ..rows import is_playable
from ..symbols import PUZZLESCRIPT
from ..text import tidy
from .drafts import DraftList, count_playable, with_board

_SIGN = re.compile(rb"^(?:message |=++\n++levels *+\n)", re.M | re.I)
_LEVELS = re.compile(r"^levels *+$", re.M | re.I)
_REMARK = re.compile(r"^ *+\([^()]{0,5000}+\)", re.M)
_DEFINITION = re.compile(r"^(\S) *+= *+(\w.{0,200})", re.M)
_OBJECTS = ("wall", "player", "crate|box", "target|goal")
_SQUARES = {"0100": "@", "0101": "+", "0010": "$", "0011": "*", "0001": ".", "0000": " "}
"""By which of the objects stand there."""


def read_puzzlescript(text: bytearray, name: str) -> Drafts | None:
    if not _SIGN.search(text):
        return None
    code = _REMARK.sub(lambda remark: "\n" * remark[0].count("\n"), text.decode())
    start = section.end() if (section := _LEVELS.search(code)) else 0
    header, table = code[:start], PUZZLESCRIPT.to_standard()
    for symbol, objects in _DEFINITION.findall(header):
        has = "".join(str(int(bool(re.search(each, objects, re.I)))) for each in _OBJECTS)
        table |= dict.fromkeys(
            map(ord, {symbol.lower()[0], symbol.upper()[0]}), _SQUARES.get(has, "#")
        )
    levels = _levels(code[start:], header.count("\n") + 1, table, name, _value("author", header))
    drafts = DraftList(map(with_board, levels), About(_value("title", header)))
    return drafts if count_playable(drafts) else None


def _levels(code: str, line: int, table: dict[int, str], name: str, author: str) -> Iterator[Draft]:
    title = ""
    for is_board, group in groupby(map(str.strip, code.split("\n")), _is_row):
        lines = list(group)
        if is_board:
            rows = [row.translate(table) for row in lines]
            yield Draft(name, line, rows if is_playable(rows) else _walled(rows), title, author)
            title = ""
        else:
            messages = [each[8:] for each in lines if each.lower().startswith("message ")]
            title = tidy(messages[-1]) if messages else ""
        line += len(lines)


def _is_row(line: str) -> bool:
    return bool(line.strip("=")) and " " not in line and line.lower() != "message"


def _walled(rows: list[str]) -> list[str]:
    """In PuzzleScript the board's edge is a wall."""
    width = min(max(map(len, rows)), 200)
    return ["#" * (width + 2), *(f"#{row:{width}}#" for row in rows), "#" * (width + 2)]


def _value(key: str, header: str) -> str:
    return tidy(found[1]) if (found := re.search(rf"^{key} +(.+)", header, re.M | re.I)) else ""
