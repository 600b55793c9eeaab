"""The Unicode bidirectional algorithm (UAX #9) for one line without explicit embeddings.

SDL shapes a run but doesn't order runs, and python-bidi gives reordered text, which can't be
shaped. The rules' numbers are the standard's.
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby
from typing import TypeVar

T = TypeVar("T")

# One letter for each class, so that the rules can be patterns. `n` is any neutral.
_CLASSES = {"L": "L", "R": "R", "AL": "A", "EN": "1", "AN": "9"}
_CLASSES |= {"ES": "+", "ET": "$", "CS": ",", "NSM": "m", "BN": "m"}
_BRACKETS = {")": "(", "]": "[", "}": "{"}


def is_right_to_left(text: str) -> bool:
    """By its first letter (P2)."""
    return next((kind for kind in map(_class, text) if kind in "LRA"), "L") != "L"


def levels(text: str) -> list[int]:
    """Each character's embedding level. Odd ones run from right to left."""
    base = "R" if is_right_to_left(text) else "L"
    kinds = _resolve_weak(base + "".join(map(_class, text)))
    kinds = _resolve_brackets(f" {text}", kinds) + base

    def between(neutrals: re.Match[str]) -> str:  # N1, N2
        before, after = _side(kinds[neutrals.start() - 1]), _side(kinds[neutrals.end()])
        return (before if before == after else base) * len(neutrals[0])

    of_kind = {"L": 2, "R": 1} if base == "R" else {"L": 0, "R": 1}  # I1, I2
    return [of_kind.get(kind, 2) for kind in re.sub("n+", between, kinds)[1:-1]]


def in_visual_order(items: Sequence[T], item_levels: Sequence[int]) -> list[T]:
    """L2"""
    pairs = list(zip(item_levels, items, strict=True))
    for least in range(max(item_levels, default=0), 0, -1):
        groups = groupby(pairs, key=lambda pair: pair[0] >= least)
        pairs = [pair for turned, group in groups for pair in [*group][:: -1 if turned else 1]]
    return [item for _, item in pairs]


def _class(letter: str) -> str:
    return _CLASSES.get(unicodedata.bidirectional(letter), "n")


def _side(kind: str) -> str:
    """Beside a neutral, numbers count as right-to-left."""
    return kind if kind in "Ln" else "R"


def _resolve_weak(kinds: str) -> str:
    kinds = re.sub("(.)m+", lambda found: found[1] * len(found[0]), kinds)  # W1
    kinds = re.sub("A[^LRA]*", lambda found: found[0].replace("1", "9"), kinds)  # W2
    kinds = kinds.replace("A", "R")  # W3
    kinds = re.sub("(?<=9),(?=9)", "9", re.sub("(?<=1)[+,](?=1)", "1", kinds))  # W4
    kinds = re.sub("[$]*1[$1]*", lambda found: "1" * len(found[0]), kinds)  # W5
    kinds = re.sub("[+$,]", "n", kinds)  # W6
    return re.sub("L[^LR]*", lambda found: found[0].replace("1", "L"), kinds)  # W7


def _resolve_brackets(text: str, kinds: str) -> str:
    """N0: both brackets of a pair go the same way. The first of `kinds` is the line's own."""
    opened: list[int] = []
    pairs = []
    for at, letter in enumerate(text):
        if letter in _BRACKETS.values():
            opened.append(at)
        elif matching := [start for start in opened if text[start] == _BRACKETS.get(letter)]:
            pairs.append((matching[-1], at))
            del opened[opened.index(matching[-1]) :]
    resolved, base = list(kinds), kinds[0]
    for start, end in sorted(pairs):
        if inside := set(map(_side, resolved[start:end])) - {"n"}:
            before = next(_side(kind) for kind in resolved[start::-1] if kind != "n")
            resolved[start] = resolved[end] = base if base in inside else before
    return "".join(resolved)
