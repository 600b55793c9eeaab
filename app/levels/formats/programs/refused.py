"""Kinds of file that hold Sokoban levels in a form that is not read."""

import re

from ..text import CHUNK, NotLevels

_KINDS = {
    re.compile(rb"^\s{0,20}\(\s{0,20}define\s{1,20}\(\s{0,20}(problem|domain)\b", re.M | re.I): (
        "this is PDDL, which is not read; give the board as XSB"
    ),
    re.compile(rb"<SokobanLibrary\b"): (
        "this is a SokoSolve library, which is not read; give the boards as XSB"
    ),
}


def refuse_unread(text: bytearray, name: str) -> None:
    for sign, cause in _KINDS.items():
        if sign.search(text, 0, CHUNK):
            raise NotLevels(f"{name}: {cause}")
