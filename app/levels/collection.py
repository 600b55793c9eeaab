"""A numbered list of levels, parsed only when asked for."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import NamedTuple, Protocol

from ..errors import LevelError, MoveError
from .indentation import lost_indentation, may_be_cut_off
from .level import Level
from .lurd import Unfinished, parse_moves, replay, winning_lurd

MAX_LEVELS = 2_000_000
"""In one file."""
_MAX_REPLAYED = 2_000_000


class SavedMoves(NamedTuple):
    """Legal moves from a level's start, with what their file says of them."""

    lurd: str
    """Pulls from the goal begin with `[]`, and have not been replayed."""
    wins: bool = True
    name: str = ""
    by_solver: bool = False
    optimal: tuple[str, ...] = ()
    """The metrics by which it is said to be the shortest."""


class About(NamedTuple):
    """What a file says of its collection as a whole."""

    title: str = ""
    description: str = ""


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
    note: str = field(default="", compare=False)
    """What was mended in reading it."""
    saved: tuple[SavedMoves, ...] = field(default=(), compare=False)
    """The solutions again, with their names, and the unfinished games."""
    properties: tuple[tuple[str, str], ...] = field(default=(), compare=False)
    """Its other `Key: value` lines."""

    @classmethod
    def of(cls, level: Level, number: int = 1, solutions: Iterable[str] = ()) -> Entry:
        """An entry for a level that comes from no file, to give to a writer."""
        return cls(number, level.title, "", level.rows(), level, None, tuple(solutions))

    def with_saved(self, saved: Iterable[SavedMoves]) -> Entry:
        """With these in place of its solutions and unfinished games."""
        saved = tuple(saved)
        solutions = tuple(dict.fromkeys(each.lurd for each in saved if each.wins))
        return replace(self, solutions=solutions, saved=saved)

    def with_solution(self, new: SavedMoves, replacing: Iterable[str] = ()) -> Entry:
        """With this one first. If it is there already, it keeps its name and its author."""
        old, dropped = self.all_saved(), {new.lurd, *replacing}
        if same := next((each for each in old if each.lurd == new.lurd), None):
            new = same._replace(optimal=tuple(sorted({*same.optimal, *new.optimal})))
        return self.with_saved([new, *(each for each in old if each.lurd not in dropped)])

    def all_saved(self) -> list[SavedMoves]:
        """`saved`, as far as `solutions` agrees, and the solutions that it lacks."""
        kept = [each for each in self.saved if not each.wins or each.lurd in self.solutions]
        named = {each.lurd for each in kept}
        return [SavedMoves(lurd) for lurd in self.solutions if lurd not in named] + kept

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
    details: SavedMoves = SavedMoves("")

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
    properties: tuple[tuple[str, str], ...] = ()

    def checked(self, number: int) -> Entry:
        title = self.title or f"Level {number}"
        entry = Entry(
            number,
            title,
            self.author,
            self.rows,
            None,
            comment=self.comment,
            source=self.source,
            properties=self.properties,
        )
        try:
            level = self._level(title)
        except LevelError as cause:
            mended = None if self.problem else self._mended(number)
            return mended or replace(entry, error=self._place(self.line, number, cause))
        if may_be_cut_off(level) and (mended := self._mended(number)):
            return mended
        if not self.attempts:
            return replace(entry, level=level)
        saved, faults = _replay_all(level, self.attempts)
        rejected = tuple(self._place(line, number, cause) for line, cause in faults)
        return replace(entry, level=level, rejected=rejected).with_saved(saved)

    def _mended(self, number: int) -> Entry | None:
        if not (shift := lost_indentation(self.rows)):
            return None
        mended = self._replace(rows=[" " * shift + self.rows[0], *self.rows[1:]])
        note = f"its first row was moved {shift} to the right, to close the wall"
        return replace(mended.checked(number), note=self._place(self.line, number, note))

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

    def _place(self, line: int, number: int, cause: object) -> str:
        return f"{self.source}, line {line}: level {number}: {cause}" if line else str(cause)


def _replay_all(
    level: Level, attempts: Iterable[Attempt]
) -> tuple[list[SavedMoves], list[tuple[int, MoveError]]]:
    """The distinct solutions and unfinished games, and the line and cause of each fault."""
    saved: list[SavedMoves] = []
    faults, budget = [], _MAX_REPLAYED

    def replayed(moves: str) -> str:
        nonlocal budget
        if budget < 0:
            raise MoveError(f"beyond the limit of {_MAX_REPLAYED:,} saved moves for a level")
        directions = parse_moves(moves)
        budget -= len(directions)
        return winning_lurd(level, directions)

    for attempt in attempts:
        moves, details = "".join(attempt.lines), attempt.details
        try:
            saved.append(details._replace(lurd=replayed(moves)))
        except MoveError as failure:
            # Not one wrapped solution, so perhaps one to a line.
            known = len(saved)
            for line in attempt.lines if len(attempt.lines) > 1 else ():
                with suppress(MoveError):
                    saved.append(details._replace(lurd=replayed(line)))
            if len(saved) > known or attempt.may_be_prose:
                continue
            if attempt.is_fault(failure):
                faults.append((attempt.line, failure.with_traceback(None)))
            else:
                lurd = moves if moves.startswith("[") else replay(level, parse_moves(moves))[0]
                saved.append(details._replace(lurd=lurd, wins=False, optimal=()))
    return list(dict.fromkeys(saved)), faults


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

    def __init__(self, name: str, files: Sequence[Drafts], skipped: Sequence[str] = ()) -> None:
        self.name = name
        self.skipped = tuple(skipped)
        """Of a folder or an archive: each file in which no level was found, and why."""
        self._files = files
        self._starts = [0, *accumulate(map(len, files))]

    @property
    def about(self) -> About:
        return getattr(self._files[0], "about", About()) if len(self._files) == 1 else About()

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
