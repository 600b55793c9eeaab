"""A numbered list of levels, parsed only when asked for."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate
from typing import NamedTuple, Protocol

from ..errors import LevelError, MoveError
from .level import Level
from .lurd import Unfinished, parse_moves, winning_lurd

MAX_LEVELS = 2_000_000
"""In one file."""
_MAX_REPLAYED = 2_000_000


@dataclass(frozen=True)
class Entry:
    """One place in a collection: a level, or the reason why it can't be played."""

    number: int
    title: str
    author: str
    rows: list[str]
    """Plain XSB."""
    level: Level | None
    error: str | None = None
    """Names the file, the line and the cause."""
    solutions: tuple[str, ...] = ()
    """The embedded solutions that win when replayed, as LURD."""
    rejected: tuple[str, ...] = ()
    """Where and why each other embedded solution fails. Unfinished saved games are not faults."""
    comment: str = ""
    """The prose among the level's notes, in lines."""
    source: str = field(default="", compare=False)
    """The file that it was read from; in an archive, `set.zip/member.sok`."""

    @classmethod
    def of(cls, level: Level, number: int = 1, solutions: Iterable[str] = ()) -> Entry:
        """An entry for a level that comes from no file, to give to a writer."""
        return cls(number, level.title, "", level.rows(), level, None, tuple(solutions))

    def playable(self) -> Level:
        """The level, or LevelError with the reason why there is none."""
        if self.level is None:
            raise LevelError(self.error)
        return self.level


class Attempt(NamedTuple):
    """Moves found beside a board, not yet trusted."""

    line: int
    lines: list[str]
    claims_to_win: bool = False
    may_be_prose: bool = False

    def is_fault(self, failure: MoveError) -> bool:
        """Unfinished saved games, reverse-mode games and words are not wrong solutions."""
        is_saved_game = isinstance(failure, Unfinished) and not self.claims_to_win
        return not (is_saved_game or self.may_be_prose or self.lines[0].startswith("["))


class Draft(NamedTuple):
    """A level as a file gives it, before the rules have checked it."""

    source: str
    line: int
    """0 when `problem` is about a whole file, and names it."""
    rows: list[str]
    title: str = ""
    author: str = ""
    problem: str | None = None
    attempts: tuple[Attempt, ...] = ()
    comment: str = ""

    def checked(self, number: int) -> Entry:
        title = self.title or f"Level {number}"
        entry = partial(
            Entry, number, title, self.author, self.rows, comment=self.comment, source=self.source
        )
        try:
            level = self._level(title)
        except LevelError as cause:
            return entry(None, self._place(self.line, number, cause))
        solutions, faults = _replay_all(level, self.attempts)
        rejected = tuple(self._place(line, number, cause) for line, cause in faults)
        return entry(level, None, solutions, rejected)

    def _level(self, title: str) -> Level:
        if self.problem:
            raise LevelError(self.problem)
        try:
            level = Level.from_rows(self.rows, title)
        except LevelError:
            if _is_hexagonal(self.rows):
                raise LevelError("this is a Hexoban level; only Sokoban can be played") from None
            raise
        if not level.goals:
            raise LevelError("no boxes")
        return level

    def _place(self, line: int, number: int, cause: Exception) -> str:
        return f"{self.source}, line {line}: level {number}: {cause}" if line else str(cause)


def _replay_all(
    level: Level, attempts: Iterable[Attempt]
) -> tuple[tuple[str, ...], list[tuple[int, MoveError]]]:
    """The distinct solutions, and the line and cause of each fault."""
    solutions: list[str] = []
    faults, budget = [], _MAX_REPLAYED

    def replayed(moves: str) -> str:
        nonlocal budget
        if budget < 0:
            raise MoveError(f"beyond the limit of {_MAX_REPLAYED:,} saved moves for a level")
        directions = parse_moves(moves)
        budget -= len(directions)
        return winning_lurd(level, directions)

    for attempt in attempts:
        try:
            solutions.append(replayed("".join(attempt.lines)))
        except MoveError as failure:
            # Not one wrapped solution, so perhaps one to a line.
            known = len(solutions)
            for line in attempt.lines if len(attempt.lines) > 1 else ():
                with suppress(MoveError):
                    solutions.append(replayed(line))
            if len(solutions) == known and attempt.is_fault(failure):
                faults.append((attempt.line, failure.with_traceback(None)))
    return tuple(dict.fromkeys(solutions)), faults


def _is_hexagonal(rows: list[str]) -> bool:
    """Hexoban draws on every other column, shifted by one from row to row."""
    colours = [(x + y) % 2 for y, row in enumerate(rows) for x, c in enumerate(row) if c != " "]
    return len(rows) > 2 and len(colours) > 6 and len(set(colours)) == 1


class Drafts(Protocol):
    """The levels of one file."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> Draft: ...


class Collection:
    """The levels of one or more files, in order. Safe to share between threads."""

    def __init__(self, name: str, files: Sequence[Drafts]) -> None:
        self.name = name
        self._files = files
        self._starts = [0, *accumulate(map(len, files))]

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, index: int) -> Entry:
        index = range(len(self))[index]
        file = bisect_right(self._starts, index) - 1
        return self._files[file][index - self._starts[file]].checked(index + 1)

    def __iter__(self) -> Iterator[Entry]:
        return map(self.__getitem__, range(len(self)))

    def entry(self, number: int) -> Entry:
        """The entry at a position counted from 1."""
        if not 1 <= number <= len(self):
            raise LevelError(f"{self.name}: no level {number}; it has levels 1 to {len(self)}")
        return self[number - 1]
