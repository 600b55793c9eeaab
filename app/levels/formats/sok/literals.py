"""Levels inside source code or JSON: a string for each row, or one with `\\n` for each board."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ..text import one_line

_TOKEN = re.compile(
    r"""^[ \t]*+(?:\#|//|;+|--)[ ](?P<comment>[^\n\#"]*+)$
    | (?P<fence>\"\"\"|'''|`|"(?=[-_ ]*+\#[-_ \#]*+\n))  # A plain quote, too, may span rows.
      (?P<block>(?s:.*?))(?:(?P=fence)|\Z)
    | "(?P<double>(?:[^"\\\n]|\\(?s:.))*+)"?
    | '(?!\()(?P<single>(?:[^'\\\n]|\\(?s:.))*+)'?  # Lisp's quote opens no string.
    | ^(?=[^\n"'`\\]*+\\[rn])(?P<bare>[^\n"'`]++)$
    """,
    re.MULTILINE | re.VERBOSE,
)
_TRIED_LITERALS, _TRIED_LENGTH = 20_000, 50_000
_CELL = r"""(?:'[^'\n]'|"[^"\n]")"""
_CELLS = re.compile(rf"[\[{{(]\s*+((?:{_CELL}\s*+,\s*+){{2,200}}+{_CELL}?)\s*+[\]}})]")
_ESCAPE = re.compile(r"((?:\\u[0-9a-fA-F]{4})+)|\\(?:\\(?=[nr]))?(.)", re.DOTALL)
"""A line end may have been escaped twice."""
_ESCAPED = {"n": "\n", "t": "\t", "r": "", "\n": ""}
_KEY = re.compile(r"""\b(title|name|author|solution)["']?\s*[:=]\s*$""", re.IGNORECASE)
_NOISE = re.compile(r"(?://|#|--).*|/\*.*|[\s0-9]+")
_FENCE = re.compile(r"^ *```\w*$", re.MULTILINE)
_BLANK_LINE = re.compile(r"\n[ \t]*\n")
_STRUCTURE = re.compile(r"[\[\]{}()=;:]")


class Line(NamedTuple):
    origin: int
    """Its line in the file."""
    text: str


class _Literal(NamedTuple):
    line: int
    text: str
    before: str
    """The code since the literal before."""


def unquote(code: str, row: re.Pattern[str], is_trial: bool = False) -> list[Line]:
    """What the strings hold, as a level file. `row` matches one that may be a row.

    A trial reads only the first strings, and the start of each.
    """
    most, longest = (_TRIED_LITERALS, _TRIED_LENGTH) if is_trial else (None, None)
    literals = list(
        islice(_literals(_CELLS.sub(_joined_cells, _FENCE.sub("", code)), longest), most)
    )
    # In `rows.add("###");` brackets come between all rows, and so don't part two levels.
    joints = Counter(_NOISE.sub("", each.before) for each in literals if row.fullmatch(each.text))
    usual = max(joints, key=joints.__getitem__, default="")
    lines: list[Line] = []
    previous, after_board = "", False
    for line, text, before in literals:
        joint = _NOISE.sub("", before)
        key = _KEY.search(previous[-10:] + before[-40:])
        if len(text) == 1:
            continue  # A symbol of a legend.
        is_board = not key and ("\n" in text or bool(row.fullmatch(text)))
        is_apart = _BLANK_LINE.search(before) or (joint != usual and _STRUCTURE.search(joint))
        goes_on = row.fullmatch(text) and row.fullmatch(previous) and not is_apart
        # A name touches its own board, and a blank line ends each object.
        if not goes_on and ("}" in joint or (is_board and after_board)):
            lines.append(Line(line, ""))
        if key:
            lines.append(Line(line, f"{key[1].lower().replace('name', 'title')}: {one_line(text)}"))
        elif is_board:
            lines += [Line(line, each) for each in text.split("\n")]
        elif text.startswith("; "):
            lines += [Line(line, ""), Line(line, text)]
        previous, after_board = (
            text,
            is_board or (after_board and not key and not text.startswith("; ")),
        )
    return lines


def _literals(code: str, longest: int | None) -> Iterator[_Literal]:
    """Strings, and the comments that have a line to themselves."""
    line, start, end = 1, 0, 0
    for token in _TOKEN.finditer(code):
        line, start = line + code.count("\n", start, token.start()), token.start()
        text = _ESCAPE.sub(_unescaped, token[token.lastgroup or 0][:longest]).removesuffix("\n")
        yield _Literal(line, f"; {text}" if token["comment"] else text, code[end:start])
        end = token.end()


def _unescaped(escape: re.Match[str]) -> str:
    if escape[1]:
        return bytes.fromhex(escape[1].replace("\\u", "")).decode("utf-16-be", "replace")
    return _ESCAPED.get(escape[2], escape[2])


def _joined_cells(cells: re.Match[str]) -> str:
    """`['#', '@', '#']` as one string, on as many lines."""
    row = "".join(cell[1] for cell in re.findall(_CELL, cells[1]))
    return f'"{row}"' + " \n," * cells[0].count("\n")
