"""Where a file puts the notes of a level. It is decided once, from the evidence of all its gaps."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from ...collection import About, Attempt
from ..text import MAX_COMMENT_LINE, tidy
from .notes import Gap, Note, Role
from .titles import (
    Candidate,
    Doubt,
    Sides,
    first_title_above,
    is_name,
    title_above,
    title_below,
)

_CREDITS = ("author", "by", "copyright")
_WORTH = {None: 2, Doubt.DISTANT: 2, Doubt.ODD: 2, Doubt.PROSE: 1, Doubt.ASTRAY: 0}
"""Of a line as evidence that titles stand on its side."""
_MOST_REPLAYS = 6

Solves = Callable[[Attempt, int], bool]
"""Whether the moves solve the level with that index, if there is one."""


class Surroundings(NamedTuple):
    """The notes around one board."""

    place: int
    """Its index in the file."""
    before: Gap
    after: Gap


class Description(NamedTuple):
    title: str
    author: str
    comment: str
    game: str
    properties: tuple[tuple[str, str], ...]
    moves: list[str]
    """From its title line."""


class _Split(NamedTuple):
    """A gap, shared between its two levels."""

    trailer: list[Note]
    heading: list[Note]
    title: Candidate | None
    """The title line, of the level above or below as the layout has it."""


class Layout:
    """`levels` are a file's first and last levels: all of them, unless there are very many."""

    def __init__(self, levels: Sequence[Surroundings], solves: Solves) -> None:
        self._last = levels[-1].place
        # `Title:` shows where the properties stand or, in a file without, the author's line does.
        self._has_title_keys = any(n.key == "title" for level in levels for n in level.after.notes)
        keys = ("title",) if self._has_title_keys else ("title", *_CREDITS)
        properties_above = _lean(levels, lambda note: note.key in keys) > 0
        self.sides = Sides(properties_above, _moves_above(levels, solves))

        later = [title_above(level.before, self.sides) for level in levels[1:]]
        model = next(filter(None, later), None)
        self._first_title = first_title_above(levels[0].before, self.sides, model)
        above = [self._first_title, *later]
        below = [title_below(level.after, self.sides) for level in levels]
        self._titles_below = _may_be_titles(below) and _fit(below) > _fit(above)
        self._habits = _habits(below if self._titles_below else above)

        self._recent: tuple[int, _Split | None] = (-1, None)

        # Unless the later levels have headings too, all above the first board is for the file.
        header = levels[0].before
        has_headings = any(self._split(level.before, level.place).heading for level in levels[1:])
        self._header = self._split(header, 0).trailer if has_headings else header.notes
        self._author = _value(self._header, "author", "copyright", "by")
        self._game = _value(self._header, "game")

    @property
    def about(self) -> About:
        keys = ("collection", "set", "title")[: 3 if self._last else 2]
        lines = (
            _prose(note)
            or tidy(note.value if note.key == "description" else note.text, MAX_COMMENT_LINE)
            for note in self._header
            if note.key not in (*keys, *_CREDITS) and note.role is not Role.MOVES
        )
        return About(_value(self._header, *keys), "\n".join(filter(None, lines)))

    def describe(self, level: Surroundings) -> Description:
        index, before, after = level
        _, heading, line_above = self._split(before, index)
        trailer, _, line_below = self._split(after, index + 1)
        line = line_below if self._titles_below else line_above
        title_lines = [note for note in (line.note, line.name) if note] if line else []
        notes = [note for note in heading + trailer if note not in title_lines]
        titled = heading + trailer if self.sides.properties_above else trailer + heading
        title = _value(titled, "title") or tidy(" ".join(note.text for note in title_lines))
        if not (title or self._last):
            title = _value(self._header[::-1], "title")
        return Description(
            title,
            _value(notes, *_CREDITS) or self._author,
            "\n".join(filter(None, map(_prose, notes))),
            _value(notes, "game") or self._game,
            tuple(map(_property, filter(_is_other_property, notes))),
            [note.moves for note in title_lines if note.moves],
        )

    def _split(self, gap: Gap, index: int) -> _Split:
        """Of the gap before level `index`. Reading in order asks for each twice."""
        known, split = self._recent
        if known != index or split is None:
            title = self._title_line(gap, index)
            start = self._heading_start(gap, index, title) if index <= self._last else math.inf
            cut = sum(note.offset < start for note in gap.notes)
            split = _Split(gap.notes[:cut], gap.notes[cut:], title)
            self._recent = index, split
        return split

    def _title_line(self, gap: Gap, index: int) -> Candidate | None:
        if self._titles_below:
            line = title_below(gap, self.sides)
        else:
            line = title_above(gap, self.sides) if index else self._first_title
        return line if line and (line.doubt in self._habits or line.note.counts) else None

    def _heading_start(self, gap: Gap, index: int, title: Candidate | None) -> float:
        """The offset of the first note that belongs to the board below."""
        if opener := self._title_key(gap) or (None if self._titles_below else title):
            return [*self._lead_in(opener, index), opener.note][0].offset
        for last in gap.paragraphs[-1:]:
            are_details = all(
                n.role is not Role.TEXT and self.sides.is_above(n) for n in last.notes
            )
            if last.lean > 0 or (last.lean == 0 and are_details):
                return last.notes[0].offset
        return math.inf

    def _title_key(self, gap: Gap) -> Candidate | None:
        """The `Title:` above a board. One that stands apart may name the file, if it is alone."""
        paragraphs = gap.paragraphs if self._has_title_keys else gap.paragraphs[-1:]
        for paragraph in reversed(paragraphs if self.sides.properties_above else []):
            for note in reversed(paragraph.notes):
                if note.key == "title":
                    return Candidate(note, paragraph, None)
        return None

    def _lead_in(self, opener: Candidate, index: int) -> list[Note]:
        """The level's notes that come before its title, in the same paragraph."""
        notes = [note for note in opener.paragraph.notes if note.offset < opener.note.offset]
        is_own = not opener.paragraph.touches_above and all(
            # The file's header may run into the first heading.
            self.sides.is_above(note) and note.key != "title" and (index or note.key in _CREDITS)
            for note in notes
        )
        return notes if is_own else []


def _moves_above(levels: Sequence[Surroundings], solves: Solves) -> bool:
    """Replaying them tells best."""
    gaps = [(0, levels[0].before), *((level.place + 1, level.after) for level in levels)]
    attempts = ((index, gap.attempts[0]) for index, gap in gaps if gap.attempts)
    lead = sum(
        solves(attempt, index) - solves(attempt, index - 1)
        for index, attempt in islice(attempts, _MOST_REPLAYS)
    )
    return (lead or _lean(levels, lambda note: note.role is Role.MOVES)) > 0


def _lean(levels: Sequence[Surroundings], is_wanted: Callable[[Note], bool]) -> float:
    """Positive if such notes stand above their boards, going by what they touch and by the ends."""
    gaps = [levels[0].before, *(level.after for level in levels)]
    lean = 0.0
    for paragraph in (paragraph for gap in gaps for paragraph in gap.paragraphs):
        if found := [at for at, note in enumerate(paragraph.notes) if is_wanted(note)]:
            # A line of text after them may be the next level's title.
            is_parted = any(note.role is Role.TEXT for note in paragraph.notes[found[-1] :])
            lean += min(paragraph.lean, 0) if is_parted else paragraph.lean
    in_header, *between, at_end = (any(map(is_wanted, gap.notes)) for gap in gaps)
    # Those in the header may be the whole file's, so they count for less.
    opens_each = in_header and any(between) and _is_most(sum(between) + 1, len(between) + 1)
    return lean + opens_each / 2 - at_end


def _may_be_titles(below: list[Candidate | None]) -> bool:
    """As against a few remarks, or a closing note."""
    found = [candidate.note for candidate in below if candidate]
    stand_out = all(note.is_marked or note.number for note in found)
    if len(below) == 1:
        return stand_out
    return _is_most(len(found), len(below)) or (stand_out and any(below[:-1]))


def _fit(candidates: list[Candidate | None]) -> tuple[int, int]:
    """How well these lines do as a file's titles: many, sure, alike and counting up."""
    found = [candidate for candidate in candidates if candidate]
    numbers = [candidate and candidate.note.number for candidate in candidates]
    fit = sum(_WORTH[candidate.doubt] for candidate in found)
    fit -= sum(not (candidate.note.number or is_name(candidate.note)) for candidate in found)
    # The very first lines may be the file's own name and author, unless other headings are alike.
    distant = [candidate for candidate in found if candidate.doubt is Doubt.DISTANT]
    fit -= distant == candidates[:1] and distant[0].note.offset == 0
    fit += max(Counter(map(_style, found)).values(), default=0)
    fit += sum(candidate.note.counts + (candidate.paragraph.lean > 0) for candidate in found)
    fit += sum(bool(a and b and b.value == a.value + 1) for a, b in pairwise(numbers))
    in_place = sum(bool(number and number.value == at) for at, number in enumerate(numbers, 1))
    return fit, in_place


def _style(candidate: Candidate) -> tuple[object, ...]:
    note = candidate.note
    return note.is_marked, note.counts, note.number and note.number.word


def _habits(candidates: list[Candidate | None]) -> set[Doubt | None]:
    """The doubts that this file's other titles dispel."""
    first, *later = candidates
    doubts = Counter(candidate.doubt for candidate in later if candidate)
    habits: set[Doubt | None] = {None}
    usual = next((doubt for doubt in doubts if _is_most(doubts[doubt], len(later))), None)
    # Nothing comes before the first title that it could be a remark on, so it sets the example.
    if first and not first.paragraph.touches_above:
        is_alike = first.paragraph.lean == 0 if usual is Doubt.ASTRAY else first.doubt is usual
        habits |= {usual} if is_alike else set()
    titled = doubts[None] + bool(first) * doubts[Doubt.DISTANT]
    titled += bool(first and first.doubt is None and first.paragraph.lean)
    if 2 * titled >= len(later):
        habits |= {Doubt.ODD, Doubt.DISTANT}
    return habits


def _is_most(count: int, total: int) -> bool:
    return 2 * count > total


def _value(notes: list[Note], *keys: str) -> str:
    """That of the first of the keys that has one."""
    values = [note.value for key in keys for note in notes if note.key == key and note.value]
    return tidy(values[0]) if values else ""


def _prose(note: Note) -> str:
    text = {Role.TEXT: note.value if note.moves else note.text, Role.COMMENT: note.value}.get(
        note.role, ""
    )
    return text and tidy(text, MAX_COMMENT_LINE)


def _is_other_property(note: Note) -> bool:
    return note.role is Role.PROPERTY and note.key not in ("title", *_CREDITS) and bool(note.value)


def _property(note: Note) -> tuple[str, str]:
    return note.text[: len(note.key)], tidy(note.value)
