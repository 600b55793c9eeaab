"""A numbered list of levels, parsed only when asked for."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple, Protocol

from app.errors import LevelError
from app.levels.level import Level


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

    @classmethod
    def of(cls, level: Level, number: int = 1, solutions: Iterable[str] = ()) -> Entry:
        """An entry for a level that comes from no file, to give to a writer."""
        return cls(number, level.title, "", level.rows(), level, None, tuple(solutions))

    def playable(self) -> Level:
        """The level, or LevelError with the reason why there is none."""
        if self.level is None:
            raise LevelError(self.error)
        return self.level


class Draft(NamedTuple):
    """A level as a file gives it, before the rules have checked it."""

    source: str
    line: int
    rows: list[str]
    title: str = ""
    author: str = ""

    def checked(self, number: int) -> Entry:
        title = self.title or f"Level {number}"
        try:
            level = Level.from_rows(self.rows, title)
        except LevelError as cause:
            error = f"{self.source}, line {self.line}: level {number}: {cause}"
            return Entry(number, title, self.author, self.rows, None, error)
        return Entry(number, title, self.author, self.rows, level)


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
