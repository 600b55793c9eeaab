"""Best solutions, games in progress, recent collections and settings."""

import hashlib
import os
import textwrap
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import groupby
from typing import Literal, NamedTuple

from app.errors import LevelError, MoveError
from app.levels.collection import Entry
from app.levels.level import Level
from app.levels.lurd import count_pushes, to_directions, winning_lurd
from app.paths import home
from app.progress.database import Database
from app.progress.records import Record, from_json, to_json

Author = Literal["player", "solver"]


class SavedGame(NamedTuple):
    actions: str
    cursor: int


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


class Store:
    """Every change is committed as it is made. Use it from one thread."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self._database = Database(home() / "progress.sqlite3", warn)

    def close(self) -> None:
        self._database.close()

    def add_solution(self, level: Level, lurd: str, author: Author) -> None:
        """Keep it where it has the author's fewest moves or fewest pushes."""
        key, moves, pushes = level_key(level), len(lurd), count_pushes(lurd)
        title = level.title.encode(errors="replace").decode()
        for metric, score in (("moves", (moves, pushes)), ("pushes", (pushes, moves))):
            row = (key, author, metric, *score, lurd, title, _board(level))
            self._database.write(
                row,
                """INSERT INTO solutions VALUES (?, ?, ?, ?, ?, ?, ?, ?)
                ON CONFLICT (level, author, metric) DO UPDATE
                SET first = excluded.first, second = excluded.second, lurd = excluded.lurd
                WHERE (excluded.first, excluded.second) < (first, second)""",
                *row,
            )

    def best(self, level: Level, author: Author) -> str | None:
        """The author's solution with the fewest moves."""
        query = "SELECT lurd FROM solutions WHERE level = ? AND author = ? AND metric = 'moves'"
        rows = self._database.read(query, level_key(level), author)
        return next((lurd for (lurd,) in rows if _wins(level, lurd)), None)

    def solved(self, author: Author) -> frozenset[str]:
        """The `level_key` of every level that `author` has solved."""
        rows = self._database.read("SELECT level FROM solutions WHERE author = ?", author)
        return frozenset(key for (key,) in rows)

    def solved_entries(self) -> list[Entry]:
        """Every solved level with its best solutions, the player's first."""
        rows = self._database.read(
            """SELECT board, title, lurd FROM solutions
            ORDER BY min(rowid) OVER (PARTITION BY level), author, metric"""
        )
        entries: list[Entry] = []
        for board, group in groupby(rows, key=lambda row: row[0]):
            _, titles, solutions = zip(*group, strict=True)
            with suppress(LevelError):
                level = Level.from_rows(board.split("\n"), titles[0])
                if wins := [lurd for lurd in dict.fromkeys(solutions) if _wins(level, lurd)]:
                    entries.append(Entry.of(level, len(entries) + 1, wins))
        return entries

    def save_game(self, level: Level, game: SavedGame) -> None:
        key = level_key(level)
        self._database.write(key, "REPLACE INTO games VALUES (?, ?, ?)", key, *game)

    def game(self, level: Level) -> SavedGame:
        query = "SELECT CAST(actions AS TEXT), CAST(cursor AS INTEGER) FROM games WHERE level = ?"
        rows = self._database.read(query, level_key(level))
        return SavedGame(*rows[0]) if rows else SavedGame("", 0)

    def visit(self, spec: str, number: int) -> None:
        # As bytes, because a file's name need not be valid Unicode.
        name = os.fsencode(spec)
        self._database.write(
            name, "REPLACE INTO recent VALUES (?, ?, ?)", name, number, time.time()
        )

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
