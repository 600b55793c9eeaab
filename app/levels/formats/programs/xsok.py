"""xsok's definitions: `;LEVEL 1`, perhaps `;AUTHOR` and `;COMMENT`, and the board."""

import re
from collections.abc import Iterator

from ...collection import About, Draft, Drafts
from ..text import tidy
from .drafts import DraftList, with_board

_SIGNS = (re.compile(rb"^;LEVEL +[0-9]", re.M), re.compile(rb"^;(MAXLEVEL|AUTHOR|COMMENT) ", re.M))


def read_xsok(text: bytearray, name: str) -> Drafts | None:
    if not all(sign.search(text) for sign in _SIGNS):
        return None
    return DraftList(map(with_board, _levels(text.decode(), name)), About())


def _levels(text: str, name: str) -> Iterator[Draft]:
    header, *sections = re.split(r"^(?=;LEVEL +[0-9])", text, flags=re.M)
    line = 1 + header.count("\n")
    for section in sections:
        rows = [row for row in section.split("\n") if row.strip() and not row.startswith(";")]
        title, author = f"Level {_value('LEVEL', section)}", _value("AUTHOR", section)
        comments = re.findall(r"^;COMMENT +(.+)", section, re.M)
        draft = Draft(name, line, rows, title, author or _value("AUTHOR", header))
        yield draft._replace(comment="\n".join(map(tidy, comments)))
        line += section.count("\n")


def _value(key: str, text: str) -> str:
    return tidy(found[1]) if (found := re.search(rf"^;{key} +(.+)", text, re.M)) else ""
