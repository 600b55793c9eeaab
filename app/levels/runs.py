"""Run-length encoding, as boards and moves share it: `3#` is `###`, `2(ud)` is `udud`."""

import re

_TOKEN = re.compile(r"([0-9]*)([()]|$)|([0-9]+)(.)|([^0-9()]+)", re.DOTALL)
_MAX_DEPTH = 50
_MAX_DIGITS = 9


class TooLong(ValueError):
    """The text would expand beyond the caller's limit."""


def expand_runs(text: str, limit: int) -> str:
    """Raises TooLong before using the memory, and ValueError on bad syntax."""
    if len(text) > 2 * limit:
        raise TooLong
    enclosing: list[tuple[int, list[str]]] = []
    parts: list[str] = []
    size = 0
    for bracket_digits, bracket, digits, symbol, literal in _TOKEN.findall(text):
        digits = digits or bracket_digits
        if len(digits) > _MAX_DIGITS or len(enclosing) > _MAX_DEPTH:
            raise TooLong
        count, run = int(digits or 1), symbol or literal
        if digits and not (count and (run or bracket == "(")):
            raise ValueError(f"the count {digits} repeats nothing")
        if bracket == "(":
            enclosing.append((count, parts))
            parts = []
            continue
        if bracket == ")":
            if not enclosing:
                raise ValueError("a ')' closes no group")
            run = "".join(parts)
            size -= len(run)
            count, parts = enclosing.pop()
        size += count * len(run)
        if size > limit:
            raise TooLong
        parts.append(run * count)
    if enclosing:
        raise ValueError("a '(' is never closed")
    return "".join(parts)
