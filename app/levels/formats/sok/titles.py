"""Which line of a gap would be a title, if titles stand above their boards, or below."""

import re
from enum import Enum, auto
from typing import NamedTuple

from .notes import NEVER_A_TITLE, Gap, Note, Paragraph, Role

_MAX_HEADING = 3
"""More lines of text in a paragraph are prose."""
_QUOTED = re.compile(r"['\"“‘«„「].*['\"”’»“」]")


class Sides(NamedTuple):
    """What a file puts above its boards, and not below them as SOK does."""

    properties_above: bool
    moves_above: bool

    def is_above(self, note: Note) -> bool:
        if note.role in (Role.MOVES, Role.WORD):
            return self.moves_above
        return note.role is Role.TEXT or self.properties_above


class Doubt(Enum):
    """Why a line is a title only in a file whose other levels bear it out."""

    ODD = auto()
    """It looks like a property or like moves: `Time: Up`, `dull`."""
    DISTANT = auto()
    """Other notes, and a blank line, part it from its board."""
    PROSE = auto()
    """It reads like the first line of a remark."""
    ASTRAY = auto()
    """It touches the wrong board."""


class Candidate(NamedTuple):
    note: Note
    paragraph: Paragraph
    doubt: Doubt | None
    name: Note | None = None
    """The line after a bare number, if it names the level."""

    @property
    def lines(self) -> list[Note]:
        """The title and the text that follows it in its paragraph."""
        return [note for note in _texts(self.paragraph.notes) if note.offset >= self.note.offset]


def title_above(gap: Gap, sides: Sides) -> Candidate | None:
    """The title of the board after the gap."""
    if not gap.paragraphs:
        return None
    at = len(gap.paragraphs) - 1
    while at and _continues(gap.paragraphs[at - 1], gap.paragraphs[at], sides):
        at -= 1
    paragraph = gap.paragraphs[at]
    notes = _after_trailer(paragraph, sides)
    texts = _texts(notes)
    if not any(note.number or is_name(note) for note in texts) and paragraph.lean >= 0:
        odd = paragraph.notes[-1 if paragraph.touches_above else 0]
        if _is_odd_title(odd) and (odd.role is not Role.WORD or paragraph.lean > 0):
            return Candidate(odd, paragraph, Doubt.ODD)
    if not texts:
        return None
    numbered = [note for note in texts[-_MAX_HEADING:] if note.number]
    numbered += [note for note in texts[:1] if note.counts]
    note = numbered[0] if numbered else texts[0 if len(texts) <= _MAX_HEADING else -1]
    if paragraph.lean < 0 and len(notes) == len(paragraph.notes):
        return Candidate(note, paragraph, Doubt.ASTRAY)
    name = _name_after(note, gap.notes)
    if note.counts or name or paragraph.touches_below:
        return Candidate(note, paragraph, None, name)
    if len(notes) < len(paragraph.notes):
        # Right after the notes of the level above, plain text is more of them.
        return Candidate(note, paragraph, None) if note.is_marked or note.number else None
    if len(texts) > _MAX_HEADING:
        return None
    return Candidate(note, paragraph, _doubt(note, paragraph, paragraph is gap.paragraphs[-1]))


def first_title_above(header: Gap, sides: Sides, model: Candidate | None) -> Candidate | None:
    """The file's own header may run into the first title, so it gets as many lines as `model`."""
    found = title_above(header, sides)
    if not found or found.note.counts or len(texts := _texts(found.paragraph.notes)) < 2:
        return found
    if not found.paragraph.touches_below:
        return found if texts[-1].number or (model and len(texts) <= len(model.lines)) else None
    depth = max(sum(map(is_name, model.lines)), 1) if model else 1
    names = [note for note in texts[-_MAX_HEADING:] if is_name(note)] or texts[-1:]
    return found if found.note.number or found.name else found._replace(note=names[-depth:][0])


def title_below(gap: Gap, sides: Sides) -> Candidate | None:
    """The title of the board before the gap."""
    if not gap.paragraphs or (paragraph := gap.paragraphs[0]).lean > 0:
        return None
    if any(sides) and not paragraph.touches_above:
        return None  # It opens the notes that this file puts above the next board.
    if (note := paragraph.notes[0]).role is not Role.TEXT:
        return Candidate(note, paragraph, Doubt.ODD) if _is_odd_title(note) else None
    doubt = None if note.counts or paragraph.touches_above else _doubt(note, paragraph)
    return Candidate(note, paragraph, doubt, _name_after(note, paragraph.notes))


def _texts(notes: list[Note]) -> list[Note]:
    return [note for note in notes if note.role is Role.TEXT]


def is_name(note: Note) -> bool:
    """As against a sentence."""
    text, words = note.text, note.text.split()
    if (
        len(text) > 50
        or (text[0].islower() and len(words) > 2)
        or text.endswith((".", ",", ":", "。"))
    ):
        return False
    return len(words) <= 3 or 2 * sum(word[0].islower() for word in words) <= len(words)


def _name_after(title: Note, notes: list[Note]) -> Note | None:
    """A quoted line after any title that ends in a number, or the only line after a bare one."""
    following = [note for note in _texts(notes) if note.offset > title.offset]
    if not following:
        return None
    name, is_bare = following[0], bool(title.number and not title.number.rest)
    if _QUOTED.fullmatch(name.text):
        return name if is_bare or title.text[-1].isdigit() else None
    return name if is_bare and len(following) == 1 and is_name(name) else None


def _doubt(note: Note, paragraph: Paragraph, is_nearest: bool = True) -> Doubt | None:
    """About the first line of a paragraph that touches no board."""
    if len(_texts(paragraph.notes)) > 1 and not (note.is_marked or is_name(note)):
        return Doubt.PROSE
    return None if is_nearest and len(paragraph.notes) == 1 else Doubt.DISTANT


def _continues(earlier: Paragraph, paragraph: Paragraph, sides: Sides) -> bool:
    """Whether a paragraph only adds details to a heading that began earlier."""
    is_heading = paragraph.touches_below or all(map(sides.is_above, paragraph.notes))
    first, opener = paragraph.notes[0], earlier.notes[0]
    if earlier.touches_above or not is_heading:
        return False
    if texts := _texts(paragraph.notes):
        if any(note.number for note in texts) or opener.is_marked < first.is_marked:
            return False
        is_remark = opener.is_marked > first.is_marked and not is_name(texts[-1])
        return opener.counts or (is_remark and len(earlier.notes) == 1 and is_name(opener))
    return not _is_odd_title(first) or (first.role is Role.WORD and sides.moves_above)


def _after_trailer(paragraph: Paragraph, sides: Sides) -> list[Note]:
    """The paragraph without what belongs to the level above."""
    if paragraph.lean > 0:
        return paragraph.notes
    opens = not paragraph.touches_above and paragraph.notes[0].role is Role.TEXT
    for at, note in reversed(list(enumerate(paragraph.notes))):
        is_detail = opens and note.role is Role.PROPERTY and note.key != "title"
        if not (is_detail or sides.is_above(note)):
            return paragraph.notes[at + 1 :]
    return paragraph.notes


def _is_odd_title(note: Note) -> bool:
    if note.role is not Role.PROPERTY:
        return note.role is Role.WORD
    return bool(note.value) and not (
        NEVER_A_TITLE.search(note.key) or re.search("[0-9]", note.value)
    )
