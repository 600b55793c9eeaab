"""Levels inside source code or JSON: a string for each row, or one with `\\n` for each board."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

_TOKEN = re.compile(
    r"""^[ \t]*+(?:\#|//|;+|--)[ ](?P<comment>[^\n\#"]*+)$
    | (?P<fence>\"\"\"|'''|`)(?P<block>(?s:.*?))(?:(?P=fence)|\Z)
    | "(?P<double>(?:[^"\\\n]|\\(?s:.))*+)"?
    | '(?P<single>(?:[^'\\\n]|\\(?s:.))*+)'?
    | ^(?=[^\n"'`\\]*+\\[rn])(?P<bare>[^\n"'`]++)$
    """,
    re.MULTILINE | re.VERBOSE,
)
_CELL = r"""(?:'[^'\n]'|"[^"\n]")"""
_CELLS = re.compile(rf"[\[{{(]\s*+((?:{_CELL}\s*+,\s*+){{2,200}}+{_CELL}?)\s*+[\]}})]")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)", re.DOTALL)
_ESCAPED = {"n": "\n", "t": "\t", "r": "", "\n": ""}
_KEY = re.compile(r"""\b(title|name|author|solution)["']?\s*[:=]\s*$""", re.IGNORECASE)
_NOISE = re.compile(r"(?://|#|--).*|/\*.*|[\s0-9]+")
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


def unquote(code: str, row: re.Pattern[str]) -> list[Line]:
    """What the strings hold, as a level file. `row` matches one that may be a row."""
    literals = list(_literals(_CELLS.sub(_joined_cells, code)))
    # In `rows.add("###");` brackets come between all rows, and so don't part two levels.
    joints = Counter(_NOISE.sub("", each.before) for each in literals if row.fullmatch(each.text))
    usual = max(joints, key=joints.__getitem__, default="")
    lines: list[Line] = []
    previous = ""
    for line, text, before in literals:
        joint = _NOISE.sub("", before)
        if key := _KEY.search(previous[-10:] + before[-40:]):
            lines += [
                Line(line, ""),
                Line(line, f"{key[1].lower().replace('name', 'title')}: {text}"),
                Line(line, ""),
            ]
        elif "\n" in text:
            lines += [Line(line, each) for each in ["", *text.split("\n"), ""]]
        elif row.fullmatch(text):
            if re.search(r"\n\s*\n", before) or (joint != usual and _STRUCTURE.search(joint)):
                lines.append(Line(line, ""))
            lines.append(Line(line, text))
        else:
            lines += [Line(line, ""), Line(line, text if text.startswith(";") else "")]
        previous = text
    return lines


def _literals(code: str) -> Iterator[_Literal]:
    """Strings, and the comments that have a line to themselves."""
    line, start, end = 1, 0, 0
    for token in _TOKEN.finditer(code):
        line, start = line + code.count("\n", start, token.start()), token.start()
        text = _ESCAPE.sub(_unescaped, token[token.lastgroup or 0]).removesuffix("\n")
        yield _Literal(line, f"; {text}" if token["comment"] else text, code[end:start])
        end = token.end()


def _unescaped(escape: re.Match[str]) -> str:
    name = escape[1]
    return chr(int(name[1:], 16)) if len(name) > 1 else _ESCAPED.get(name, name)


def _joined_cells(cells: re.Match[str]) -> str:
    """`['#', '@', '#']` as one string, on as many lines."""
    row = "".join(cell[1] for cell in re.findall(_CELL, cells[1]))
    return f'"{row}"' + " \n," * cells[0].count("\n")
