"""Solutions given apart from their levels: which moves are meant for which level."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from ...errors import LevelError, MoveError
from ..collection import Collection
from ..lurd import parse_moves, winning_lurd
from .sok.notes import Gap

_MOST_TITLES = 5000
_SOLVE_OUTPUT = re.compile(
    r"Level ([0-9]{1,9})(?: \(.*\))?: (solved in|unsolvable|budget|timeout|cancelled|invalid|error)"
)
_NUMBER = re.compile(r"(level|maze|puzzle|stage)?[\s#]*([0-9]{1,9})(?(1)\b.*|[.)]?)", re.IGNORECASE)
_LABELLED = (
    re.compile(r"((?:[A-Za-z]+ *)?[0-9]+[.)]?)\s+(?:- )?(.+)"),  # Level 2 - RRR
    re.compile(r"(.+)[:=\t](.*)"),  # Attic: RRR
    re.compile(r"([^,]+),(?:[0-9. ]+,)*+(.+)"),  # CSV, perhaps with counts before the moves
)
"""A level's name and its moves on one line."""
_HEADING_WORDS = re.compile(r"title:|solution (?:for|to|of) ", re.IGNORECASE)
_REMARK = re.compile(r"\([^()\n]{1,80}\)|(?:(?<!\S)[;#]|//).*")
_MOVES_KEYS = ("solution", "lurd", "moves")
_LEVEL_KEYS = ("number", "level", "title", "name")
_MARKS = ";#/> \t"


class Claim(NamedTuple):
    number: int
    """The level's."""
    moves: str


def claims_in(text: str, collection: Collection, chosen: int | None) -> list[Claim]:
    """Of the ways to read `text`, the one that wins the most levels. Raises MoveError if none.

    With `chosen`, only that level's solutions.
    """
    readings = [claims for claims in _Readings(text, collection, chosen) if claims]
    readings.sort(key=lambda claims: -sum(_wins(collection, claim) for claim in claims))
    for claims in readings:
        if wanted := [claim for claim in claims if chosen in (None, claim.number)]:
            return wanted
    if readings:
        raise MoveError(f"no solution for level {chosen}")
    # Say what is wrong with the moves, not with a label before them.
    for attempt in Gap.parse(text + "\n").attempts:
        parse_moves("" if attempt.may_be_prose else "".join(attempt.lines))
    parse_moves(text)
    raise MoveError("no moves")


def is_nearly_moves(text: str) -> bool:
    """As against a word or a label. A slip in the moves is to be reported, not passed over."""
    letters = re.sub(r"[\W\d]", "", re.sub("up|down|left|right", "u", text.lower()))
    slips_allowed = (len(letters) + 1) // 3
    return len(re.sub("[udlr]", "", letters)) <= slips_allowed


def _without_remarks(text: str) -> str:
    """Such as `; level 1` and `(12 moves)`; but `2(ud)` is moves."""
    return _REMARK.sub(lambda remark: remark[0] if is_nearly_moves(remark[0]) else "", text)


def _wins(collection: Collection, claim: Claim) -> bool:
    with suppress(LevelError, MoveError):
        winning_lurd(collection.entry(claim.number).playable(), parse_moves(claim.moves))
        return True
    return False


def _are_moves(text: str) -> bool:
    try:
        parse_moves(text)
    except MoveError:
        return False
    return True


class _Readings:
    """Each way to read the text, likeliest first."""

    def __init__(self, text: str, collection: Collection, chosen: int | None) -> None:
        self._text, self._collection, self._default = text, collection, chosen or 1
        self._is_for_one = chosen is not None or len(collection) == 1

    def __iter__(self) -> Iterator[list[Claim]]:
        text = self._text
        if named := list(self._solve_output()) or list(self._json()):
            yield named
            return
        whole = [Claim(self._default, text)] if _are_moves(text) else []
        named = list(self._under_headings())
        # Without a heading that can't be moves, `1` may be half of a wrapped count.
        yield from (whole, named) if len(named) < 2 else (named, whole)
        if named and not whole:
            return
        for parts in self._lists():
            if len(parts) > 1 and any(map(_are_moves, parts)) and all(map(is_nearly_moves, parts)):
                yield self._in_order(parts)
                yield [Claim(self._default, moves) for moves in parts if self._is_for_one]
        attempts = Gap.parse(text + "\n").attempts
        labelled = ["".join(each.lines) for each in attempts if not each.may_be_prose]
        if not whole and all(map(_are_moves, labelled)):
            yield [Claim(self._default, moves) for moves in labelled]
            yield self._in_order(labelled)
        if not whole:
            yield from self._among_words()

    def _solve_output(self) -> Iterator[Claim]:
        """What `solve` prints: the moves on the line after the verdict, wrapped or not."""
        parts = re.split(r"^(?=Level [0-9]+\b)", self._text, flags=re.MULTILINE)
        for part in parts:
            if (verdict := _SOLVE_OUTPUT.match(part)) and verdict[2] == "solved in":
                lines = part.split("\n")[1:]
                yield Claim(
                    int(verdict[1]), "".join(line for line in lines if " " not in line.strip())
                )

    def _json(self) -> Iterator[Claim]:
        """An object for each level, as `solve --json` prints, or one from levels to moves."""
        for position, item in enumerate(self._json_items, 1):
            if not isinstance(item, dict):
                continue
            if keys := [key for key in _MOVES_KEYS if key in item]:
                names = [item[key] for key in _LEVEL_KEYS if isinstance(item.get(key), int | str)]
                unnamed = self._default if len(self._json_items) == 1 else position
                item = {names[0] if names else unnamed: item[keys[0]]}
            for name, moves in item.items():
                number = name if isinstance(name, int) else self._number(name)
                if number and isinstance(moves, str | list):
                    yield Claim(number, moves if isinstance(moves, str) else json.dumps(moves))

    @cached_property
    def _json_items(self) -> list[object]:
        with suppress(ValueError, RecursionError):
            item = json.loads(self._text)
            item = item.get("solutions", item) if isinstance(item, dict) else item
            return item if isinstance(item, list) else [item]
        with suppress(ValueError, RecursionError):
            return [json.loads(line) for line in self._text.split("\n") if line.strip()]
        return []

    def _under_headings(self) -> Iterator[Claim]:
        """Moves after a level's number or title, on its line or below it."""
        sections: list[tuple[int, list[str]]] = []
        for line in self._text.split("\n"):
            bare = line.strip(_MARKS)
            if claim := self._labelled(bare):
                sections.append((claim.number, [claim.moves]))
            elif number := self._number(bare):
                sections.append((number, []))
            elif sections:
                sections[-1][1].append(line)
        for number, lines in sections:
            text = "\n".join([*lines, ""])
            found = ["".join(each.lines) for each in Gap.parse(text).attempts]
            is_one = text.strip() and (_are_moves(text) or (not found and is_nearly_moves(text)))
            yield from (Claim(number, moves) for moves in ([text] if is_one else found))

    def _labelled(self, line: str) -> Claim | None:
        for pattern in _LABELLED if len(line) < 100_000 else ():
            if match := pattern.fullmatch(line):
                moves = _without_remarks(match[2])
                if is_nearly_moves(moves) and (number := self._number(match[1])):
                    return Claim(number, moves.lstrip(" :"))
        return None

    def _among_words(self) -> Iterator[list[Claim]]:
        """One to a line. A line of other words is a remark, or stands for an unsolved level."""
        lines = [line for line in _without_remarks(self._text).split("\n") if line.strip()]
        solutions = list(filter(is_nearly_moves, lines))
        if not any(map(_are_moves, solutions)):
            return
        if len(solutions) == 1 or self._is_for_one:
            yield [Claim(self._default, moves) for moves in solutions]
        yield self._in_order(solutions)
        places = self._in_order(lines[lines.index(solutions[0]) :])
        yield [claim for claim in places if is_nearly_moves(claim.moves)]

    def _lists(self) -> Iterator[list[str]]:
        """Several solutions without headings: in JSON, paragraphs or lines, or on one line."""
        items = self._json_items
        yield [item if isinstance(item, str) else json.dumps(item) for item in items]
        for separator in (r"\n\s*\n", "\n", "[,;]"):
            yield [part for part in re.split(separator, self._text) if part.strip()]
        if _are_moves(self._text):
            yield self._text.split()

    def _in_order(self, parts: list[str]) -> list[Claim]:
        if len(parts) == 1 or len(self._collection) == 1:
            return []
        return [Claim(number, moves) for number, moves in enumerate(parts, 1)]

    def _number(self, heading: str) -> int | None:
        """The level that a heading names: by its title, or else by its position."""
        heading = _HEADING_WORDS.sub("", heading).strip(_MARKS + ':"')
        if not heading:
            return None
        position = _NUMBER.fullmatch(heading)
        return self._titles.get(heading.casefold()) or (int(position[2]) if position else None)

    @cached_property
    def _titles(self) -> dict[str, int]:
        entries = list(islice(self._collection, _MOST_TITLES))
        return {entry.title.casefold(): entry.number for entry in reversed(entries)}
