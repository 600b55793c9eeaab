"""The text between two boards: what each line is, whichever level it belongs to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from ...collection import Attempt, SavedMoves
from ..rows import unquoted
from ..text import tidy
from .title_moves import split_moves

_MARKUP = re.compile(r"(?:;+|//+|#+(?= ))\s*")
_SILENT = ("::", "```", "~~~")
_RULE = re.compile(
    r"[-=_*~#+:;/\\|<>^.'\"`•·—–\u2500-\u259f\s]*|[#$@.*+\s]*#[#$@.*+\s]*|(\W)\1{7,}"
)
_FIGURE = re.compile(r"\.\.\.|(?![-=~_*+]*$|(.)\1*$)[^\s/#]{2,3}")
"""Titles such as `^_^`, which are too short and too varied for rules."""
_ORNAMENTS = ("*", "**", "***", "+", "++")
"""Titles, and not rules, after a comment mark."""
_COMMENT_END = re.compile(r"comments?[-_ ]?end:?", re.IGNORECASE)

_LEVEL = r"(?:level|maze|puzzle|stage)"
_NUMBER = re.compile(rf"({_LEVEL}|no\.?)?[\s:]*#?([0-9]{{1,9}})(?!\w)[.:)]?(.*)", re.IGNORECASE)
_PROPERTY = re.compile(
    rf"(?!{_LEVEL}\b)([a-z][a-z _/-]{{0,24}}?)(?:\(s\))?\s*[:\uff1a](?!//|:)\s*(.*)", re.IGNORECASE
)
_SYNONYMS = {"authors": "author", "comments": "comment"}
NEVER_A_TITLE = re.compile(
    r"\b(title|author|by|copyright|collection|set|comment|e?mail|web(site)?|url|homepage"
    r"|difficulty|solver)\b"
)
_USUAL_KEY = re.compile(
    rf"{NEVER_A_TITLE.pattern}|\b(notes?|date|version|time|game|view|screen|[a-z]*order|source"
    r"|solution|lurd|moves|pushes|save(game)?|snapshot)\b"
)
_BY = r"(?i:(?:(?:original|(?:all )?levels|design(?:ed)?|created|made|written) ){0,2}by)\b"
_NAME = r"(?![a-z]+ )[^\W_].{0,80}|(?:de|van|von) .+"
_CREDITS = {
    "by": re.compile(rf"[-—– ]*(?P<bracket>\()? *{_BY}:? +(?P<name>{_NAME})(?(bracket)\))"),
    "copyright": re.compile(
        r"(?i:copyright\b(?= *[©(0-9]| by | (?-i:[A-Z]))|©|\(c\))(?i:©|\(c\)|\bby\b|[-0-9, ])*"
        r"(?P<name>.*?)(?i:[-.,; ]{1,3}all rights reserved\.?)?"
    ),
}
"""Lines that name an author without being `Key: value`."""

_MOVES = re.compile(r"[udlrUDLR0-9()\[\]*, ]+|\[[udlrUDLR\"', ]+\]")
_MOVE_LETTER = re.compile(r"[udlrUDLR]")
_LABEL = re.compile(r"solution|lurd|moves|pushes|save|snapshot", re.IGNORECASE)
_NOT_A_LABEL = re.compile(r"name|comment|author|title|own", re.IGNORECASE)
_LONGEST_KEY = 30
_DETAIL = re.compile(r"(?:solution|snapshot) (name|comment)|own solution|optimal")
_USUAL_LABEL = re.compile(r"(?:solution|lurd|moves|pushes|snapshot|[\W\d])*+", re.IGNORECASE)
_SHORTEST_UNLABELLED = 8
"""Shorter runs of the four letters may be words, such as `dull` or `URL`."""


class Role(Enum):
    TEXT = auto()
    """A title or a remark."""
    PROPERTY = auto()
    COMMENT = auto()
    """From `Comment:` to `Comment-End:`."""
    MOVES = auto()
    """With their label."""
    WORD = auto()
    """A few letters that may be moves."""


class Number(NamedTuple):
    """`Level 12 'Attic'` has all three parts."""

    word: str
    value: int
    rest: str


@dataclass(slots=True)
class Note:
    offset: int
    """Lines from the start of the gap."""
    text: str
    is_marked: bool
    """By `;` or the like, which `text` is without."""
    role: Role = Role.TEXT
    key: str = ""
    value: str = ""
    number: Number | None = None
    moves: str = ""
    """Those that ended its line. `text` is without them, and `value` is the whole line."""
    counts: bool = False
    """True of `12` and `Level 12: Attic`, but not of `12 moves`."""


class Paragraph(NamedTuple):
    notes: list[Note]
    touches_above: bool
    """A board ends on the line before it."""
    touches_below: bool

    @property
    def lean(self) -> int:
        """1 if it touches only the board below, -1 if only the one above, else 0."""
        return self.touches_below - self.touches_above


class Gap(NamedTuple):
    """All that lies between two boards, or between a board and an end of the file."""

    notes: list[Note]
    paragraphs: list[Paragraph]
    attempts: list[Attempt]
    """Their lines are offsets."""

    @classmethod
    def parse(cls, text: str, board_above: bool = False, board_below: bool = False) -> "Gap":
        groups: list[list[Note]] = [[]]
        for offset, raw in enumerate(text.split("\n")[:-1]):
            if raw.lstrip(" \t>").startswith(_SILENT):
                continue
            if note := _note(offset, unquoted(raw).strip()):
                groups[-1].append(note)
            else:
                groups.append([])
        notes = [note for group in groups for note in group]
        if any(note.text[:7].lower() == "comment" for note in notes):
            _mark_comments(notes)
        paragraphs = [
            Paragraph(
                group, board_above and group is groups[0], board_below and group is groups[-1]
            )
            for group in groups
            if group
        ]
        if board_below and paragraphs and not paragraphs[-1].touches_above:
            _free_title(paragraphs)
        return cls(notes, paragraphs, list(_mark_moves(notes)))


def is_moves(text: str) -> bool:
    return bool(_MOVES.fullmatch(text) and _MOVE_LETTER.search(text))


def _note(offset: int, line: str) -> Note | None:
    """None for a line that only parts paragraphs."""
    if markup := _MARKUP.match(line):
        line = line[markup.end() :].rstrip("# " if line.startswith("#") else "")
    if _RULE.fullmatch(line) and not (_FIGURE.fullmatch(line) or (markup and line in _ORNAMENTS)):
        return None
    note = Note(offset, line, markup is not None)
    if not _USUAL_KEY.search(line[:_LONGEST_KEY].lower()) and (parts := split_moves(line)):
        note.value, (line, note.moves) = line, parts
        note.text = line
    if match := _NUMBER.match(line):
        note.number = Number((match[1] or "").lower(), int(match[2]), match[3].strip())
        note.counts = bool(note.number.word or not note.number.rest)
        return note
    for key, pattern in _CREDITS.items():
        if credit := pattern.fullmatch(line):
            note.role, note.key, note.value = Role.PROPERTY, key, credit["name"]
            return note
    if match := _PROPERTY.match(line):
        key = match[1].lower()
        note.role, note.key, note.value = Role.PROPERTY, _SYNONYMS.get(key, key), match[2]
    return note


def _free_title(paragraphs: list[Paragraph]) -> None:
    """Where a heading would begin, `Part one: The cellar` and `By Night` are no properties."""
    first, *rest = paragraphs[-1].notes
    if first.key == "by":
        earlier = [each.notes for each in paragraphs[-2:-1] if not each.touches_above]
        follows_title = any(len(notes) == 1 and not notes[0].key for notes in earlier)
        is_text = first.text == f"By {first.value}" and " " not in first.value and not follows_title
    else:
        is_text = bool(first.key and first.value) and not _USUAL_KEY.search(first.key)
        is_text &= not first.value.isdigit() and all(
            _USUAL_KEY.search(n.key) for n in rest if n.key
        )
    if is_text and first.role is Role.PROPERTY:
        first.role, first.key, first.value = Role.TEXT, "", ""


def _mark_comments(notes: list[Note]) -> None:
    """Only `Comment-End` shows that the lines since `Comment:` were prose, whatever they say."""
    keys = [note.key for note in notes]
    only_keys = [key for key in ("title", "author") if keys.count(key) == 1]
    opened: int | None = None
    spared: list[str] = []
    for index, note in enumerate(notes):
        if _COMMENT_END.fullmatch(note.text):
            for inner in notes[index if opened is None else opened + 1 : index]:
                if not (is_moves(inner.text) or _LABEL.match(inner.text) or inner.key in spared):
                    inner.role, inner.key, inner.value = Role.COMMENT, "comment", inner.text
            note.role, note.key, note.value, opened = Role.COMMENT, "comment", "", None
        elif note.key == "comment":
            note.role, opened = Role.COMMENT, index
            # `Comment: easy` is whole, so an end after the level's only title is a stray one.
            spared = only_keys if note.value else []


def _mark_moves(notes: list[Note]) -> Iterator[Attempt]:
    """Each run of lines that reads as moves, with what its label claims."""
    label: Note | None = None
    end = 0
    for start, note in enumerate(notes):
        if start < end:
            continue
        if _is_label(note):
            label = note
        lines = [note.text.rpartition(":")[2].strip() if note is label else note.text]
        if note is label and not _LABEL.match(note.text) and not note.key:
            continue  # Such as `Best solution`, or `Level 2: solved in 12 moves`.
        # A count may be wrapped off its letter, but without a label a number is a title.
        if not (is_moves(lines[0]) or (label and not note.key and _MOVES.fullmatch(lines[0]))):
            continue
        end = start + 1
        while end < len(notes) and _runs_on(notes[end - 1], notes[end]):
            lines.append(notes[end].text)
            end += 1
        while lines and not _MOVE_LETTER.search(lines[-1]):
            lines.pop()  # The next level's title.
        if not lines:
            continue
        is_word = not label and sum(map(len, lines)) < _SHORTEST_UNLABELLED
        has_own_label = label is not None and start > 0 and notes[start - 1] is label
        for each in notes[start - has_own_label : start + len(lines)]:
            if not (is_word and each.text.istitle()):
                each.role = Role.WORD if is_word else Role.MOVES
        claims_to_win = label is not None and "solution" in label.text.lower()
        details = _details(label if has_own_label else None, notes, start + len(lines))
        yield Attempt(note.offset, lines, claims_to_win, is_word, details)
        label = None


def _details(label: Note | None, notes: list[Note], after: int) -> SavedMoves:
    """From the label, and from the properties that JSoko writes below the moves."""
    values = {}
    while after < len(notes) and (key := _DETAIL.fullmatch(notes[after].key)):
        values[key[1] or key[0]], notes[after].role = notes[after].value, Role.MOVES
        after += 1
    name = "" if label is None or _USUAL_LABEL.fullmatch(label.text) else label.value or label.text
    return SavedMoves(
        "",
        name=tidy(values.get("name", name)),
        by_solver=values.get("own solution", "").lower() == "no",
        optimal=tuple(each for each in ("moves", "pushes") if each in values.get("optimal", "")),
    )


def _is_label(note: Note) -> bool:
    is_named = _LABEL.search(note.key or note.text) and not _NOT_A_LABEL.search(note.key)
    return bool(is_named) and not is_moves(note.text)


def _runs_on(note: Note, following: Note) -> bool:
    is_next = following.offset == note.offset + 1
    return is_next and not following.key and bool(_MOVES.fullmatch(following.text))
