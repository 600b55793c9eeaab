"""Levels in JSON, or in lines of it, in any shape: an object with a board in it is a level."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ....errors import LevelError
from ...collection import About, Attempt, Draft, Drafts, SavedMoves
from ..symbols import DIALECTS, STANDARD, Legend
from ..text import MAX_COMMENT_LINE, tidy
from .drafts import DraftList, count_playable, with_board

FORMAT_KEY, FORMAT = "pushwise_levels", 1
"""Marks the files that we write."""
_START = re.compile(rb"\s{0,4096}+[\[{]")
_MAX_DEPTH, _TRIED_LEVELS, _MOST_ROWS = 50, 30, 1000
_TITLES, _AUTHORS = ("title", "name", "id", "level"), ("author", "copyright", "by", "creator")
_COMMENTS = ("comment", "comments", "notes", "note", "description")
_PROSE = (*_TITLES, *_AUTHORS, *_COMMENTS, "error", "source", "properties")
_MOVES = re.compile(r"(?:up|down|left|right|[udlr0-9()\[\]*,\s↑↓←→])++", re.I)
_WALLS = re.compile(f"[{re.escape(''.join(each.wall for each in DIALECTS))}]")


def read_json(text: bytearray, name: str, legend: Legend | None) -> Drafts | None:
    if not _START.match(text) or (data := _parsed(code := text.decode())) is None:
        return None
    top = _fields(data) if isinstance(data, dict) else {}
    if top.get(FORMAT_KEY, FORMAT) != FORMAT:
        raise LevelError(f"{name}: written by a newer Pushwise")
    found = list(_Walk(code, name, legend).levels(data, "", 0))
    about = About() if len(found) == 1 and "levels" not in top else _about(top)
    tables = [{}, *(each.to_standard() for each in DIALECTS if FORMAT_KEY not in top)]
    merits = [
        count_playable([_translated(draft, table) for draft in found[:_TRIED_LEVELS]])
        for table in tables
    ]
    if not any(merits) and FORMAT_KEY not in top:
        return None
    table = tables[merits.index(max(merits))]
    return DraftList((_translated(draft, table) for draft in found), about)


def _parsed(code: str) -> Any:
    with suppress(ValueError, RecursionError):
        return json.loads(code)
    with suppress(ValueError, RecursionError):
        return [json.loads(line) for line in code.split("\n") if line.strip()]
    return None


def _may_hold_board(item: Any) -> bool:
    return isinstance(item, list | dict | str) and len(item) > (8 if isinstance(item, str) else 0)


def _translated(draft: Draft, table: dict[int, str]) -> Draft:
    return with_board(draft._replace(rows=[row.translate(table) for row in draft.rows]))


def _fields(item: dict[str, Any]) -> dict[str, Any]:
    """Converters from XML mark attributes as `@Id` or `_Id`, or gather them under one key."""
    inner = (item[key] for key in ("$", "_attributes", "@attributes") if key in item)
    item = item | next((each for each in inner if isinstance(each, dict)), {})
    return {key.lstrip("@_-").lower(): value for key, value in item.items()}


def _text(fields: dict[str, Any], keys: tuple[str, ...]) -> str:
    texts = (fields.get(key) for key in keys)
    return next((text for text in texts if isinstance(text, str) and text.strip()), "")


def _prose(fields: dict[str, Any]) -> str:
    lines = (tidy(line, MAX_COMMENT_LINE) for line in _text(fields, _COMMENTS).split("\n"))
    return "\n".join(filter(None, lines))


def _about(fields: dict[str, Any]) -> About:
    return About(tidy(_text(fields, ("title", "name"))), _prose(fields))


class _Walk:
    def __init__(self, code: str, name: str, legend: Legend | None) -> None:
        self._code, self._name, self._legend = code, name, legend
        self._position, self._line = 0, 1

    def levels(self, item: Any, author: str, depth: int) -> Iterator[Draft]:
        if depth > _MAX_DEPTH:
            raise LevelError(f"{self._name}: JSON nested deeper than the limit of {_MAX_DEPTH}")
        if rows := self._rows(item):
            yield Draft(self._name, self._line_of(rows), rows, author=author)
        elif isinstance(item, list):
            for each in filter(_may_hold_board, item):
                yield from self.levels(each, author, depth + 1)
        elif isinstance(item, dict):
            yield from self._levels_of_object(item, author, depth)

    def _levels_of_object(self, item: dict[str, Any], author: str, depth: int) -> Iterator[Draft]:
        fields = _fields(item)
        author = tidy(_text(fields, _AUTHORS)) or author
        boards = {key: rows for key, value in item.items() if (rows := self._rows(value))}
        boards = {
            key: rows for key, rows in boards.items() if key.lower() not in _PROSE or key == "level"
        }
        if len(boards) != 1:
            for key, value in item.items():
                for draft in (
                    () if key.lower() in _COMMENTS else self.levels(value, author, depth + 1)
                ):
                    yield draft._replace(title=tidy(key)) if key in boards else draft
            return
        ((key, rows),) = boards.items()
        fields.pop(key.lstrip("@_-").lower())
        line, properties = self._line_of(rows), fields.get("properties")
        pairs = properties.items() if isinstance(properties, dict) else ()
        yield Draft(
            self._name,
            line,
            rows,
            tidy(_text(fields, _TITLES)),
            author,
            attempts=tuple(
                attempt
                for key, value in fields.items()
                if key not in _PROSE
                for attempt in _attempts(key, value, line, 0)
            ),
            comment=_prose(fields),
            properties=tuple((tidy(key), tidy(str(value))) for key, value in pairs),
        )

    def _rows(self, value: Any) -> list[str]:
        """Empty unless it is a board."""
        if isinstance(value, str):
            value = value.replace("\r", "").strip("\n").split("\n" if "\n" in value else "|")
        if not isinstance(value, list) or not 3 <= len(value) <= _MOST_ROWS:
            return []
        rows = []
        for row in value:
            if isinstance(row, list) and all(isinstance(cell, int | str) for cell in row):
                cells = list(map(str, row))
                if not self._legend and any(len(cell) != 1 for cell in cells):
                    return []
                row = (self._legend and self._legend.row_of(cells)) or "".join(cells)
            elif not isinstance(row, str) or "\n" in row or "|" in row:
                return []
            elif self._legend:
                row = self._legend.row_in(row) or row
            rows.append(row)
        is_walled = 2 * sum(bool(_WALLS.search(row) or "*" in row) for row in rows) > len(rows)
        return (
            rows
            if is_walled and (set(rows[0]) <= set("".join(STANDARD)) or len(set(rows[0])) < 5)
            else []
        )

    def _line_of(self, rows: list[str]) -> int:
        """About: the parser tells no places, so this is where its first row next stands."""
        found = self._code.find(rows[0], self._position, self._position + 100_000)
        if found >= 0:
            self._line += self._code.count("\n", self._position, found)
            end = min(found + sum(map(len, rows)), len(self._code))
            last = self._code.find(rows[-1], max(end - len(rows[-1]), found), end + 10_000)
            line, self._position = self._line, max(last + len(rows[-1]), found)
            self._line += self._code.count("\n", found, self._position)
            return line
        return self._line


def _attempts(key: str, value: Any, line: int, depth: int) -> Iterator[Attempt]:
    """Moves under any key. Only under one that says so are they held to be a solution."""
    claims = "sol" in key
    if isinstance(value, list) and value and all(isinstance(each, str) for each in value):
        is_one = all(
            len(each) == 1 or each.lower() in ("up", "down", "left", "right") for each in value
        )
        value = "".join(value) if is_one and key != "solutions" else value
    if isinstance(value, str) and (_MOVES.fullmatch(value) or (claims and value.strip())):
        is_sure = key in ("solution", "solutions", "snapshots")
        yield Attempt(line, [value], claims, may_be_prose=not is_sure)
    elif isinstance(value, list) and depth < 3:
        for each in value:
            yield from _attempts(key, each, line, depth + 1)
    elif isinstance(value, dict) and depth < 3:
        optimal = value.get("optimal")
        details = SavedMoves(
            "",
            name=tidy(_text(value, ("name",))),
            by_solver=value.get("by_solver") is True,
            optimal=tuple(
                each
                for each in ("moves", "pushes")
                if isinstance(optimal, list) and each in optimal
            ),
        )
        for inner, each in value.items():
            if inner not in ("name", "optimal"):
                for attempt in _attempts(key if inner == "lurd" else "", each, line, depth + 1):
                    yield attempt._replace(details=details)
