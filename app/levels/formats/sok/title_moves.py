"""Some collections put a level's solution on its title line: `Attic | RRuld`."""

import re

_LETTERS = "udlrUDLR"
_SURE = re.compile(r"(?<=\S)\s*+[|\t]\s*+$")
_LOOSE = re.compile(r"(?<=\S)(?:\s*+[-–=:,;(\[]\s*+|\s++)$")
_SHORTEST_LOOSE = 10
"""After anything but a bar or a tab, fewer letters may be a word."""
_LONGEST_TITLE = 300


def split_moves(line: str) -> tuple[str, str] | None:
    """The title and the moves."""
    body = line.rstrip(")]")
    head = body.rstrip(_LETTERS)
    moves = body[len(head) :]
    if not moves or len(head) > _LONGEST_TITLE or not head.strip(_LETTERS + " \t,()[]*0123456789"):
        return None
    joint = _SURE.search(head) or (_LOOSE.search(head) if len(moves) >= _SHORTEST_LOOSE else None)
    return (head[: joint.start()].removeprefix("Level: "), moves) if joint else None
