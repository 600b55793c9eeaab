"""XSB and SOK files: an index of the boards, and which notes belong to which."""

import re
from array import array
from functools import cached_property

from app.errors import LevelError
from app.levels.collection import MAX_LEVELS, Draft
from app.levels.formats.boards import PLAIN_BOARD, find_boards, lines_of
from app.levels.formats.notes import Note, Notes, Paragraph, attempts_in, tidy, value_of
from app.levels.formats.rows import aligned, board_rows

MAX_NOTES = 2_000_000
"""Bytes of notes that are read after a board."""
_MAX_HEADING = 3
"""A longer paragraph is prose."""


class SokFile:
    """Keeps the text and three numbers a level; each Draft is made when asked for."""

    def __init__(self, text: bytearray, name: str) -> None:
        self._text, self._name = text, name
        self._starts, self._ends, self._lines = array("I"), array("I"), array("I")
        self._recent_notes: tuple[int, Notes | None] = (-1, None)
        line, position = 1, 0
        for start, end, _ in find_boards(text, name):
            line, position = line + text.count(b"\n", position, start), start
            self._starts.append(start)
            self._ends.append(end)
            self._lines.append(line)
            if len(self._starts) > MAX_LEVELS:
                raise LevelError(f"{name}: more than the limit of {MAX_LEVELS:,} levels")

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, index: int) -> Draft:
        text, start, end = self._text, self._starts[index], self._ends[index]
        line = self._lines[index]
        before, after = self._notes(index), self._notes(index + 1)
        heading, trailer = self._split(before, index)[1], self._split(after, index + 1)[0]
        attempts = tuple(attempts_in(after.lines(), line + text.count(b"\n", start, end)))
        own = trailer + heading

        problem = None
        if PLAIN_BOARD.fullmatch(text, start, end):
            rows = aligned(text[start:end].decode().split("\n"))
        else:
            rows, fault = board_rows(lines_of(text, start, end))
            if fault:
                line, problem = line + fault[0], fault[1]
        game = value_of("game", own) or self._defaults["game"]
        if re.match(r"(hex|tri|oct)[a-z]*ban", game, re.IGNORECASE):
            problem = f"this is a {game} level; only Sokoban can be played"

        title = value_of("title", own) or self._title(index, before, heading, trailer)
        author = value_of("author", own) or self._defaults["author"]
        return Draft(self._name, line, rows, title, author, problem, attempts)

    def _notes(self, index: int) -> Notes:
        """The notes before board `index`; one past the last board, those that end the file."""
        known, notes = self._recent_notes
        if known != index or notes is None:
            start = self._ends[index - 1] if index else 0
            end = self._starts[index] if index < len(self) else len(self._text)
            cut = self._text[start : min(end, start + MAX_NOTES)]
            notes = Notes.parse(cut.decode(errors="replace"), follows_board=index > 0)
            self._recent_notes = index, notes
        return notes

    def _split(self, notes: Notes, index: int) -> tuple[list[Note], Paragraph]:
        """The notes before board `index`, as the previous board's trailer and its own heading."""
        lines = notes.lines()
        if index == len(self) or not lines:
            return lines, []
        last = notes.paragraphs[-1]
        if self._properties_lead:
            first = next((at for at, note in enumerate(lines) if note.key == "title"), len(lines))
            cut = min(first, len(lines) - len(last))
            cut = cut if index else len(lines) - len(last)
            return lines[:cut], lines[cut:]
        touches_above = index > 0 and notes.touches_above and len(notes.paragraphs) == 1
        opens_level = last[0].is_numbered and last[0].can_be_title and last[-1].key != ""
        if not touches_above and (notes.touches_below or (opens_level and not self._titles_follow)):
            return lines[: -len(last)], last
        # Properties stay with the board above, and only plain lines after them can be a title.
        plain = next((at for at, note in enumerate(reversed(last)) if not note.can_be_title), None)
        if plain is None:
            return lines, last
        is_marked = last[-1].is_comment or last[-1].is_numbered or notes.touches_below
        return lines, last[-1:] if plain and is_marked else []

    def _title(self, index: int, before: Notes, heading: Paragraph, trailer: list[Note]) -> str:
        if self._titles_follow:
            return tidy(trailer[0].text) if trailer and trailer[0].can_be_title else ""
        candidates = [note for note in heading if note.can_be_title]
        if index == 0 and len(heading) > 1 and not before.touches_below:
            candidates = [note for note in candidates[-1:] if note.is_numbered]
        numbered = [note for note in candidates[-_MAX_HEADING:] if note.is_numbered]
        if numbered:
            return tidy(numbered[0].text)
        if len(candidates) > _MAX_HEADING or (index == 0 and len(candidates) > 1):
            candidates = candidates[-1:] if before.touches_below else []
        return tidy(candidates[0].text) if candidates else ""

    @cached_property
    def _defaults(self) -> dict[str, str]:
        """The header's properties, which hold for each level that doesn't give its own."""
        header = self._notes(0).lines()
        if self._properties_lead and len(self) > 1:
            header = self._split(self._notes(0), 0)[0]
        author = value_of("author", header) or value_of("copyright", header)
        return {"author": author, "game": value_of("game", header)}

    @cached_property
    def _properties_lead(self) -> bool:
        """Whether this file puts `Title:` above its boards."""
        header = self._notes(0).paragraphs
        if not header or not value_of("title", header[-1]):
            return False
        if value_of("title", self._notes(len(self)).lines()):
            return False
        if len(self) == 1:
            return self._notes(0).touches_below or not self._titles_follow
        between = self._notes(1)
        follows = between.touches_above and len(between.paragraphs) > 0
        if follows and not between.touches_below and value_of("title", between.paragraphs[0]):
            return False
        return bool(value_of("title", between.lines()))

    @cached_property
    def _titles_follow(self) -> bool:
        """Whether this file puts `; 12` below its boards. The file's two ends tell."""
        header, tail = self._notes(0), self._notes(len(self))
        closing = tail.lines()[:1]
        if not closing or not closing[0].can_be_title:
            return False
        opening = [note for note in header.lines()[-1:] if note.can_be_title]
        if opening and len(header.paragraphs[-1]) > 1 and not header.touches_below:
            opening = [note for note in opening if note.is_numbered]
        if len(self) == 1:
            if opening and (opening[0].is_numbered or header.touches_below):
                return False
            return closing[0].is_numbered or (closing[0].is_comment and not opening)
        between = self._notes(1)
        titled = [paragraph for paragraph in between.paragraphs if paragraph[0].can_be_title]
        if not titled or (between.touches_below and not between.touches_above):
            return False
        if between.touches_above and not between.touches_below and len(titled) == 1:
            return tail.touches_above and titled[0] is between.paragraphs[0]
        first = titled[0][0]
        counts_on = first.is_numbered and closing[0].is_numbered
        if len(titled) > 1:
            return counts_on and not (opening and opening[0].is_numbered)
        return counts_on or (not opening and first.is_comment and closing[0].is_comment)
