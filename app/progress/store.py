"""Solutions, games in progress, snapshots, recent collections and settings."""

import os
import time
from collections.abc import Callable
from contextlib import suppress

from ..errors import MoveError
from ..levels.level import Level
from ..levels.symmetry import UNTURNED, Symmetry
from ..paths import home
from .boards import board_of, copy_key, stored_level
from .database import Database
from .games import ASSISTED, SavedGame, Snapshot, in_progress, to_moves, to_snapshot
from .records import Record, from_json, to_json
from .solutions import BEGUN, Solutions, storable

_GAME_TABLES = ("games", "reverse_games")


def _carried_over(snapshot: Snapshot, copy: Level, level: Level) -> Snapshot:
    """One that was played on `copy`, as it is played on `level`."""
    moves = to_moves(copy, snapshot.actions, snapshot.reverse)
    moves = board_of(copy).moves_for(board_of(level), moves)
    return to_snapshot(level, moves, ASSISTED in snapshot.actions, snapshot.name, snapshot.saved)


class Store(Solutions):
    """Every change is committed as it is made, unless it is within `database.transaction`."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        super().__init__(Database(home() / "progress.sqlite3", warn))

    def close(self) -> None:
        self.database.close()

    def solved_in(self, spec: str) -> int:
        """How many of the levels visited in a collection the player has solved."""
        query = """SELECT count(DISTINCT level) FROM played JOIN solutions USING (level)
            WHERE spec = ? AND author = 'player'"""
        return sum(count for (count,) in self.database.read(query, os.fsencode(spec)))

    def save_game(self, level: Level, game: SavedGame, reverse: bool = False) -> None:
        key, table = copy_key(level), _GAME_TABLES[reverse]
        self.database.write((table, key), f"REPLACE INTO {table} VALUES (?, ?, ?)", key, *game)

    def game(self, level: Level, reverse: bool = False) -> SavedGame:
        query = f"""SELECT CAST(actions AS TEXT), CAST(cursor AS INTEGER)
            FROM {_GAME_TABLES[reverse]} WHERE level = ?"""
        rows = self.database.read(query, copy_key(level))
        return SavedGame(*rows[0]) if rows else SavedGame("", 0)

    def save_snapshot(self, level: Level, snapshot: Snapshot) -> None:
        """It replaces the level's snapshot of that name."""
        self.delete_snapshot(level, name := storable(snapshot.name))
        key, query = self.register(level), "REPLACE INTO snapshots VALUES (?, ?, ?, ?, ?, ?, ?)"
        self.database.write(("snapshots", key, name), query, key, name, *snapshot[1:])

    def delete_snapshot(self, level: Level, name: str) -> None:
        key = copy_key(level)
        query = """DELETE FROM snapshots WHERE name = ?
            AND (level = ? OR level IN (SELECT level FROM boards WHERE canonical = ?))"""
        self.database.write(("snapshots", key, name), query, name, key, board_of(level).key)

    def snapshots(self, level: Level) -> list[Snapshot]:
        """Of every copy of the level, as they are played on this one. The latest first."""
        key, board, found = copy_key(level), board_of(level), []
        query = """SELECT level, board, name, actions, reverse, moves, pushes, saved
            FROM snapshots LEFT JOIN boards USING (level)
            WHERE level IN (SELECT ? UNION SELECT level FROM boards WHERE canonical = ?)
            ORDER BY saved DESC, snapshots.rowid DESC"""
        for copy, text, *fields in self.database.read(query, key, board.key):
            snapshot = Snapshot(*fields)
            if copy == key:
                found.append(snapshot)
            elif other := stored_level(text):
                with suppress(MoveError):
                    found.append(_carried_over(snapshot, other, level))
        return found

    def games_in_progress(self, level: Level) -> list[Snapshot]:
        """Of every copy of the level, as they are played on this one."""
        query, found = "SELECT board FROM boards WHERE canonical = ? ORDER BY rowid", []
        for (text,) in self.database.read(query, board_of(level).key):
            for reverse in (False, True):
                if (copy := stored_level(text)) and (game := self.game(copy, reverse)).cursor:
                    with suppress(MoveError):
                        if snapshot := in_progress(copy, game, reverse):
                            found.append(_carried_over(snapshot, copy, level))
        return found

    def unknown_boards(self) -> dict[str, list[str]]:
        """The `copy_key` of each begun level that has no board, and where it was played.

        Version 2 kept a board only with a solution.
        """
        query = f"""SELECT DISTINCT level, spec FROM ({BEGUN}) LEFT JOIN played USING (level)
            WHERE level NOT IN (SELECT level FROM boards)"""
        specs: dict[str, list[str]] = {}
        for key, spec in self.database.read(query):
            specs.setdefault(key, []).extend([os.fsdecode(spec)] if spec else [])
        return specs

    def save_view(self, level: Level, symmetry: Symmetry) -> None:
        key = copy_key(level)
        self.database.write(("views", key), "REPLACE INTO views VALUES (?, ?, ?)", key, *symmetry)

    def view(self, level: Level) -> Symmetry:
        query = "SELECT turns & 3, flipped FROM views WHERE level = ?"
        rows = self.database.read(query, copy_key(level))
        return Symmetry(rows[0][0], bool(rows[0][1])) if rows else UNTURNED

    def visit(self, spec: str, number: int, level: Level | None = None) -> None:
        # As bytes, because a file's name need not be valid Unicode.
        name = os.fsencode(spec)
        self.database.write(name, "REPLACE INTO recent VALUES (?, ?, ?)", name, number, time.time())
        if level:
            row = (name, self.register(level))
            self.database.write(row, "INSERT OR IGNORE INTO played VALUES (?, ?)", *row)

    def forget(self, spec: str) -> None:
        """Take a collection off the recent ones. Its levels keep their progress."""
        name = os.fsencode(spec)
        self.database.write(name, "DELETE FROM recent WHERE spec = ?", name)

    def recent(self) -> dict[str, int]:
        """The level last played in each collection, the latest collection first."""
        rows = self.database.read("SELECT spec, number FROM recent ORDER BY used DESC, rowid DESC")
        return {os.fsdecode(spec): number for spec, number in rows}

    def save(self, record: Record) -> None:
        name = type(record).__name__
        self.database.write(name, "REPLACE INTO settings VALUES (?, ?)", name, to_json(record))

    def load(self, kind: type[Record]) -> Record:
        rows = self.database.read("SELECT value FROM settings WHERE name = ?", kind.__name__)
        return from_json(kind, rows[0][0]) if rows else kind()
