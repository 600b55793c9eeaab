"""Boards in the symbols that the user gives, rewritten as XSB where they stand."""

import re
from itertools import groupby

from ...collection import Drafts
from ..sok.boards import MAX_LINE
from ..sok.dialects import read_any_dialect
from ..symbols import Legend
from .drafts import count_playable
from .json_levels import read_json

_COMMENT = re.compile(r"^ *+(?://|# |--|;).*", re.MULTILINE)
_LIST = re.compile(r"[\[{(]([^\[\]{}()]{3,2000}+)[\]})]")
_STRING = re.compile(r"""(["'])([^"'\n]{3,30000}+)\1""")


def read_own_symbols(text: bytearray, name: str, legend: Legend) -> Drafts | None:
    """One row can't tell whether its spaces are floor, so the whole file is read both ways."""
    for each in (legend, legend._replace(is_spaced=True)):
        drafts = read_json(text, name, each) or read_any_dialect(_rewritten(text, each), name)
        if count_playable(drafts):
            return drafts
    return None


def _rewritten(text: bytearray, legend: Legend) -> bytearray:
    """Lines keep their numbers."""

    def listed(found: re.Match[str]) -> str:
        row = legend.row_in(found[1]) if "," in found[1] else ""
        return f'"{row}"' + " \n," * found[0].count("\n") if row else found[0]

    def quoted(found: re.Match[str]) -> str:
        rows = [legend.row_in(part) for part in found[2].removesuffix("\\n").split("\\n")]
        return '"{}"'.format("\\n".join(rows)) if all(rows) else found[0]

    def without_legend(comment: re.Match[str]) -> str:
        """It would be taken for the first title."""
        words = set(re.split(r"[\s,;:=]+", comment[0]))
        return (
            ""
            if len(words & legend.plain.keys()) > 2 and not legend.row_in(comment[0])
            else comment[0]
        )

    code = _COMMENT.sub(without_legend, text.decode())
    lines = _LIST.sub(listed, _STRING.sub(quoted, code)).split("\n")
    pairs = ((line, legend.row_in(line) if len(line) < MAX_LINE else "") for line in lines)
    rewritten: list[str] = []
    for are_rows, group in groupby(pairs, lambda pair: bool(pair[1].strip("-"))):
        run = list(group)
        rewritten += (row if are_rows and len(run) > 2 else line for line, row in run)
    return bytearray("\n".join(rewritten).encode())
