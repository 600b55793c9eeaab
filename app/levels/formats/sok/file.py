"""XSB and SOK files: an index of the boards, from which each level is read when asked for."""

import re
from array import array
from collections.abc import Sequence
from functools import cached_property

from ....errors import LevelError, MoveError
from ...collection import MAX_LEVELS, About, Attempt, Draft
from ...level import Level
from ...lurd import parse_moves, winning_lurd
from ..rows import aligned, board_rows, is_playable
from .boards import PLAIN_BOARD, find_boards, lines_of
from .layout import Layout, Surroundings
from .notes import Gap

MAX_NOTES = 2_000_000
"""Bytes of notes that are read after a board."""
_SURVEYED_LEVELS, _SURVEYED_BYTES = 100, 1_000_000
"""So much of a file's start, and its last level, decide its layout."""
_OTHER_GAME = re.compile(r"(hex|tri|oct)[a-z]*ban", re.IGNORECASE)


class SokFile:
    """Keeps the text and three numbers a level.

    If the text was rewritten from a dialect, `origins` has the file's line for each of its lines.
    """

    def __init__(self, text: bytearray, name: str, origins: Sequence[int] = ()) -> None:
        self._text, self._name, self._origins = text, name, origins
        self._starts, self._ends, self._lines = array("I"), array("I"), array("I")
        self._recent_gap: tuple[int, Gap | None] = (-1, None)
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
        layout, around = self._layout, self._surroundings(index)
        title, author, comment, game, properties, moves = layout.describe(around)
        above = layout.sides.moves_above
        attempts = tuple(
            attempt._replace(line=self._origin(self._gap_line(index + (not above)) + attempt.line))
            for attempt in (around.before if above else around.after).attempts
        )
        draft = self.board(index)
        if _OTHER_GAME.match(game):
            draft = draft._replace(problem=f"this is a {game} level; only Sokoban can be played")
        attempts += tuple(Attempt(draft.line, [each], claims_to_win=True) for each in moves)
        return draft._replace(
            title=title, author=author, attempts=attempts, comment=comment, properties=properties
        )

    @property
    def about(self) -> About:
        return self._layout.about

    def board(self, index: int) -> Draft:
        """A level without its notes."""
        text, start, end = self._text, self._starts[index], self._ends[index]
        if PLAIN_BOARD.fullmatch(text, start, end):
            rows, fault = aligned(text[start:end].decode().split("\n")), None
        else:
            rows, fault = board_rows(lines_of(text, start, end))
        row, problem = fault or (0, None)
        return Draft(self._name, self._origin(self._lines[index] + row), rows, problem=problem)

    def is_playable(self, index: int) -> bool:
        board = self.board(index)
        return not board.problem and is_playable(board.rows)

    @cached_property
    def _layout(self) -> Layout:
        first = range(min(len(self) - 1, _SURVEYED_LEVELS))
        indices = [index for index in first if index < 2 or self._ends[index] < _SURVEYED_BYTES]
        return Layout([*map(self._surroundings, [*indices, len(self) - 1])], self._solves)

    def _solves(self, attempt: Attempt, index: int) -> bool:
        if index not in range(len(self)):
            return False
        try:
            level = Level.from_rows(self.board(index).rows)
            winning_lurd(level, parse_moves("".join(attempt.lines)))
        except (LevelError, MoveError):
            return False
        return True

    def _surroundings(self, index: int) -> Surroundings:
        return Surroundings(index, self._gap(index), self._gap(index + 1))

    def _gap(self, index: int) -> Gap:
        """The notes before board `index`; one past the last board, those that end the file."""
        known, gap = self._recent_gap
        if known != index or gap is None:
            start = self._ends[index - 1] if index else 0
            end = self._starts[index] if index < len(self) else len(self._text)
            text = self._text[start : min(end, start + MAX_NOTES)].decode(errors="replace")
            gap = Gap.parse(text, board_above=index > 0, board_below=index < len(self))
            self._recent_gap = index, gap
        return gap

    def _gap_line(self, index: int) -> int:
        if not index:
            return 1
        rows = self._text.count(b"\n", self._starts[index - 1], self._ends[index - 1])
        return self._lines[index - 1] + rows

    def _origin(self, line: int) -> int:
        return self._origins[line - 1] if self._origins else line
