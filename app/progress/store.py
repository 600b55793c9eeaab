"""Solutions, games in progress, snapshots, recent collections and settings."""

import hashlib
import os
import textwrap
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import Literal, NamedTuple

from ..errors import LevelError, MoveError
from ..levels.collection import Entry
from ..levels.level import Level
from ..levels.lurd import count_pushes, to_directions, winning_lurd
from ..levels.symmetry import UNTURNED, Symmetry
from ..paths import home
from .database import Database
from .records import Record, from_json, to_json

Author = Literal["player", "solver"]
_GAME_TABLES = ("games", "reverse_games")


class SavedGame(NamedTuple):
    actions: str
    cursor: int


class Solution(NamedTuple):
    lurd: str
    author: Author
    saved: float | None
    """When, as a Unix time; version 1 kept no dates."""


class Snapshot(NamedTuple):
    name: str
    actions: str
    """As in a SavedGame."""
    reverse: bool
    moves: int
    pushes: int
    saved: float


@lru_cache(maxsize=256)
def level_key(level: Level) -> str:
    """The same for every copy of a level, whatever its title, file or indentation."""
    return hashlib.sha256(_board(level).encode()).hexdigest()[:32]


def _board(level: Level) -> str:
    return textwrap.dedent("\n".join(level.rows())).strip("\n")


def _wins(level: Level, lurd: str) -> bool:
    """SQLite keeps no checksums, so what it returns is replayed."""
    try:
        return winning_lurd(level, to_directions(lurd)) == lurd
    except MoveError:
        return False


def _won_untouched(board: str) -> bool:
    """Version 1 gave a win for every level that starts solved, also where it takes a push."""
    try:
        return _wins(Level.from_rows(board.split("\n")), "")
    except LevelError:
        return False


def _storable(text: str) -> str:
    """SQLite refuses lone surrogates."""
    return text.encode(errors="replace").decode()


def _records(solutions: list[str]) -> list[str]:
    """The solutions with the fewest moves and with the fewest pushes."""
    scores = [(len(lurd), count_pushes(lurd), lurd) for lurd in solutions]
    return [min(scores, key=itemgetter(*order))[2] for order in ((0, 1), (1, 0))] if scores else []


class Store:
    """Every change is committed as it is made. Use it from one thread."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self._database = Database(home() / "progress.sqlite3", warn)

    def close(self) -> None:
        self._database.close()

    def add_solution(self, level: Level, lurd: str, author: Author) -> None:
        """Keep each of the player's, and the solver's that beat its others in moves or pushes."""
        key, title = level_key(level), _storable(level.title)
        self._database.write(
            (key, author, lurd),
            """INSERT INTO solutions
            WITH new (level, author, lurd, moves, pushes, saved, title, board)
                AS (VALUES (?, ?, ?, ?, ?, ?, ?, ?))
            SELECT * FROM new WHERE (
                SELECT NOT total(lurd = new.lurd) AND NOT (new.author = 'solver'
                    AND total((moves, pushes) <= (new.moves, new.pushes))
                    AND total((pushes, moves) <= (new.pushes, new.moves)))
                FROM solutions WHERE level = new.level AND author = new.author
                    AND (pushes OR NOT new.pushes))""",
            *(key, author, lurd, len(lurd), count_pushes(lurd), time.time(), title, _board(level)),
        )

    def delete_solution(self, level: Level, solution: Solution) -> None:
        row = (level_key(level), solution.author, solution.lurd)
        query = "DELETE FROM solutions WHERE level = ? AND author = ? AND lurd = ?"
        self._database.write(row, query, *row)

    def solutions(self, level: Level) -> list[Solution]:
        """The player's first, and the fewest moves first."""
        query = """SELECT lurd, author, saved FROM solutions WHERE level = ?
            ORDER BY author, moves, pushes, rowid"""
        rows = self._database.read(query, level_key(level))
        return [Solution(*row) for row in rows if _wins(level, row[0])]

    def best(self, level: Level, author: Author) -> str | None:
        """The author's solution with the fewest moves."""
        query = """SELECT lurd FROM solutions WHERE level = ? AND author = ?
            ORDER BY moves, pushes, rowid"""
        rows = self._database.read(query, level_key(level), author)
        return next((lurd for (lurd,) in rows if _wins(level, lurd)), None)

    def solved(self, author: Author) -> frozenset[str]:
        """The `level_key` of every level that `author` has solved."""
        query = "SELECT DISTINCT level, iif(pushes, '', board) FROM solutions WHERE author = ?"
        rows = self._database.read(query, author)
        return frozenset(key for key, board in rows if not board or _won_untouched(board))

    def solved_in(self, spec: str) -> int:
        """How many of the levels visited in a collection the player has solved."""
        query = """SELECT count(DISTINCT level) FROM played JOIN solutions USING (level)
            WHERE spec = ? AND author = 'player'"""
        return sum(count for (count,) in self._database.read(query, os.fsencode(spec)))

    def solved_entries(self) -> list[Entry]:
        """Every solved level with its best solutions, the player's first."""
        rows = self._database.read(
            """SELECT board, title, author, lurd FROM solutions
            ORDER BY min(rowid) OVER (PARTITION BY level), author, rowid"""
        )
        entries: list[Entry] = []
        for board, group in groupby(rows, key=itemgetter(0)):
            saved, best = list(group), []
            with suppress(LevelError):
                level = Level.from_rows(board.split("\n"), saved[0][1])
                for _, own in groupby(saved, key=itemgetter(2)):
                    best += _records([lurd for *_, lurd in own if _wins(level, lurd)])
                if best:
                    entries.append(Entry.of(level, len(entries) + 1, list(dict.fromkeys(best))))
        return entries

    def save_game(self, level: Level, game: SavedGame, reverse: bool = False) -> None:
        key, table = level_key(level), _GAME_TABLES[reverse]
        self._database.write((table, key), f"REPLACE INTO {table} VALUES (?, ?, ?)", key, *game)

    def game(self, level: Level, reverse: bool = False) -> SavedGame:
        query = f"""SELECT CAST(actions AS TEXT), CAST(cursor AS INTEGER)
            FROM {_GAME_TABLES[reverse]} WHERE level = ?"""
        rows = self._database.read(query, level_key(level))
        return SavedGame(*rows[0]) if rows else SavedGame("", 0)

    def save_snapshot(self, level: Level, snapshot: Snapshot) -> None:
        """It replaces the level's snapshot of that name."""
        key, name = level_key(level), _storable(snapshot.name)
        query = "REPLACE INTO snapshots VALUES (?, ?, ?, ?, ?, ?, ?)"
        self._database.write(("snapshots", key, name), query, key, name, *snapshot[1:])

    def delete_snapshot(self, level: Level, name: str) -> None:
        key, query = level_key(level), "DELETE FROM snapshots WHERE level = ? AND name = ?"
        self._database.write(("snapshots", key, name), query, key, name)

    def snapshots(self, level: Level) -> list[Snapshot]:
        """The latest first."""
        query = """SELECT name, actions, reverse, moves, pushes, saved FROM snapshots
            WHERE level = ? ORDER BY saved DESC, rowid DESC"""
        return [Snapshot(*row) for row in self._database.read(query, level_key(level))]

    def save_view(self, level: Level, symmetry: Symmetry) -> None:
        key = level_key(level)
        self._database.write(("views", key), "REPLACE INTO views VALUES (?, ?, ?)", key, *symmetry)

    def view(self, level: Level) -> Symmetry:
        query = "SELECT turns & 3, flipped FROM views WHERE level = ?"
        rows = self._database.read(query, level_key(level))
        return Symmetry(rows[0][0], bool(rows[0][1])) if rows else UNTURNED

    def visit(self, spec: str, number: int, level: Level | None = None) -> None:
        # As bytes, because a file's name need not be valid Unicode.
        name = os.fsencode(spec)
        self._database.write(
            name, "REPLACE INTO recent VALUES (?, ?, ?)", name, number, time.time()
        )
        if level:
            row = (name, level_key(level))
            self._database.write(row, "INSERT OR IGNORE INTO played VALUES (?, ?)", *row)

    def forget(self, spec: str) -> None:
        """Take a collection off the recent ones. Its levels keep their progress."""
        name = os.fsencode(spec)
        self._database.write(name, "DELETE FROM recent WHERE spec = ?", name)

    def recent(self) -> dict[str, int]:
        """The level last played in each collection, the latest collection first."""
        rows = self._database.read("SELECT spec, number FROM recent ORDER BY used DESC, rowid DESC")
        return {os.fsdecode(spec): number for spec, number in rows}

    def save(self, record: Record) -> None:
        name = type(record).__name__
        self._database.write(name, "REPLACE INTO settings VALUES (?, ?)", name, to_json(record))

    def load(self, kind: type[Record]) -> Record:
        rows = self._database.read("SELECT value FROM settings WHERE name = ?", kind.__name__)
        return from_json(kind, rows[0][0]) if rows else kind()
