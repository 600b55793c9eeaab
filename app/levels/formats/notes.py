"""The text between boards: titles, `Key: value` properties and moves."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from app.levels.collection import Attempt
from app.levels.formats.rows import unquoted
from app.levels.formats.text import one_line

MAX_TITLE = 300

_MARKUP = re.compile(r"(?:;+|//+|#+(?= ))\s*")
_PROPERTY = re.compile(
    r"(?!(?:level|maze|puzzle|stage)\b)([a-z][a-z _/-]{0,24}?)\s*:(?!//|:)\s*(.*)", re.IGNORECASE
)
_KNOWN_KEY = re.compile(
    r"title|author|copyright|collection|^set$|comment|note|date|time|mail|web|url|homepage|game"
    r"|difficulty|view|screen|order|solver|solution|lurd|moves|pushes|save|snapshot|source|version"
)
_NUMBERED = re.compile(r"(?:(?:level|maze|puzzle|stage|no\.?)[\s:]*)?#?[0-9]+(?!\w)", re.IGNORECASE)
_MOVES = re.compile(r"[udlrUDLR0-9()\[\]* ]+")
_MOVE_LETTER = re.compile(r"[udlrUDLR]")
_LABEL = re.compile(r"solution|lurd|moves|pushes|save|snapshot", re.IGNORECASE)
_NOT_MOVES = re.compile(r"name|comment|author|title|own", re.IGNORECASE)
_COMMENT_END = re.compile(r"comments?[-_ ]?end:?", re.IGNORECASE)
_FENCE = ("```", "~~~")
_SHORTEST_UNLABELLED = 8
"""Shorter runs of the four letters may be words, such as `dull` or `URL`."""


class Note(NamedTuple):
    offset: int
    """Lines from the start of the notes."""
    text: str
    is_comment: bool
    key: str = ""
    value: str = ""

    @property
    def can_be_title(self) -> bool:
        is_moves = _is_moves(self.text) and (
            len(self.text) >= _SHORTEST_UNLABELLED or not self.text.istitle()
        )
        return not self.key and not is_moves and any(map(str.isalnum, self.text))

    @property
    def is_numbered(self) -> bool:
        return bool(_NUMBERED.match(self.text))


Paragraph = list[Note]


class Notes(NamedTuple):
    """All that lies between two boards, or between a board and an end of the file."""

    paragraphs: list[Paragraph]
    touches_above: bool
    touches_below: bool

    @classmethod
    def parse(cls, text: str, follows_board: bool = False) -> "Notes":
        paragraphs: list[Paragraph] = [[]]
        block: list[tuple[Paragraph, int]] | None = None
        for offset, raw in enumerate(text.split("\n")[:-1]):
            line = unquoted(raw).strip()
            if line.startswith("::") or raw.lstrip(" >").startswith(_FENCE):
                continue
            markup = _MARKUP.match(line)
            if markup:
                line = line[markup.end() :].rstrip("# " if line.startswith("#") else "")
            if not any(map(str.isalnum, line)) and not _MOVES.fullmatch(line.strip("* ")):
                paragraphs.append([])
                continue
            note = Note(offset, line, markup is not None)
            if match := _PROPERTY.match(line):
                note = note._replace(key=match[1].lower(), value=match[2])
            if _COMMENT_END.fullmatch(line):
                # Only now is it known that the lines since `Comment:` were prose.
                for paragraph, index in block or []:
                    paragraph[index] = paragraph[index]._replace(key="comment")
                note, block = note._replace(key="comment"), None
            elif note.key in ("comment", "comments"):
                block = []
            elif block is not None and not _is_moves(line) and not _LABEL.match(line):
                block.append((paragraphs[-1], len(paragraphs[-1])))
            paragraphs[-1].append(note)
        for paragraph in paragraphs[follows_board:]:
            # Alone, `Part one: The cellar` is a title and not a property.
            if len(paragraph) == 1 and paragraph[0].key and not _KNOWN_KEY.search(paragraph[0].key):
                paragraph[0] = paragraph[0]._replace(key="", value="")
        return cls([*filter(None, paragraphs)], bool(paragraphs[0]), bool(paragraphs[-1]))

    def lines(self) -> list[Note]:
        return [note for paragraph in self.paragraphs for note in paragraph]


def value_of(key: str, notes: list[Note]) -> str:
    return next((tidy(note.value) for note in notes if note.key == key and note.value), "")


def tidy(title: str) -> str:
    return one_line(unicodedata.normalize("NFC", title[:MAX_TITLE]))


def attempts_in(notes: list[Note], first_line: int) -> Iterator[Attempt]:
    """Each run of lines that reads as moves, with what its label claims."""
    label = ""
    run: list[str] = []
    start = end = 0
    for note in [*notes, Note(-1, "", False)]:
        is_labelled = _LABEL.search(note.key) and not _NOT_MOVES.search(note.key)
        if run and note.offset == end + 1 and not note.key and _MOVES.fullmatch(note.text):
            run.append(note.text)
            end = note.offset
            continue
        if _is_moves("".join(run)):
            yield _attempt(run, first_line + start, label)
            label = ""
        run = []
        moves = note.text.partition(":")[2].strip() if _LABEL.match(note.text) else ""
        if _LABEL.search(note.text) and (is_labelled or not note.key):
            label = note.text.lower()
        moves = note.value if is_labelled else moves or note.text
        if _is_moves(moves) or (label and not note.key and _MOVES.fullmatch(moves)):
            run, start, end = [moves], note.offset, note.offset


def _attempt(run: list[str], line: int, label: str) -> Attempt:
    while run[-1].isdigit():
        run.pop()  # The next level's title.
    is_word = not label and sum(map(len, run)) < _SHORTEST_UNLABELLED
    is_solution = "solution" in label
    return Attempt(line, run, is_solution, may_be_prose=is_word)


def _is_moves(text: str) -> bool:
    return bool(_MOVES.fullmatch(text) and _MOVE_LETTER.search(text))
