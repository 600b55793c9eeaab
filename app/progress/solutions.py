"""What is known of each board, whichever copy of it was played: solutions, bounds and ratings."""

import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from ..errors import MoveError
from ..levels.level import Level
from ..levels.lurd import count_pushes, to_directions, winning_lurd
from .boards import Board, board_of, board_text, copy_key, level_key, stored_level
from .database import Database

Author = Literal["player", "solver"]
BEGUN = """SELECT level FROM snapshots UNION SELECT level FROM games WHERE cursor
    UNION SELECT level FROM reverse_games WHERE cursor"""
"""The levels that have a snapshot or a saved game."""


class Solution(NamedTuple):
    lurd: str
    author: Author
    saved: float | None
    """When, as a Unix time; version 1 kept no dates."""
    name: str = ""


class Standing(NamedTuple):
    """A board's line in a table."""

    by_player: bool = False
    moves: int | None = None
    """The fewest of any solution, as are `pushes`."""
    pushes: int | None = None
    least_moves: int = 0
    """No solution has fewer."""
    least_pushes: int = 0
    difficulty: float | None = None

    def is_optimal(self, metric: str) -> bool:
        return getattr(self, metric) == getattr(self, f"least_{metric}")


def storable(text: str) -> str:
    """SQLite refuses lone surrogates."""
    return text.encode(errors="replace").decode()


def _wins(level: Level, lurd: str) -> bool:
    """SQLite keeps no checksums, so what it returns is replayed."""
    try:
        return winning_lurd(level, to_directions(lurd)) == lurd
    except MoveError:
        return False


def _won_untouched(board: str) -> bool:
    """Version 1 gave a win for every level that starts solved, also where it takes a push."""
    return (level := stored_level(board)) is not None and _wins(level, "")


class Solutions:
    def __init__(self, database: Database) -> None:
        self.database = database

    def register(self, level: Level, designer: str = "") -> str:
        """Note which board this is a copy of. Returns its `copy_key`."""
        key = copy_key(level)
        self.database.write(
            ("boards", key),
            """INSERT INTO boards VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (level) DO UPDATE
            SET designer = excluded.designer WHERE designer = '' AND length(excluded.designer)""",
            *(key, *board_of(level), storable(level.title), storable(designer), board_text(level)),
        )
        return key

    def add_solution(self, level: Level, lurd: str, author: Author, name: str = "") -> None:
        """Keep each of the player's, and the solver's that beat its others in moves or pushes."""
        key = self.register(level)
        self.database.write(
            (key, author, lurd),
            """INSERT INTO solutions
            WITH new (level, author, lurd, moves, pushes, saved, name)
                AS (VALUES (?, ?, ?, ?, ?, ?, ?))
            SELECT * FROM new WHERE (
                SELECT NOT total(level = new.level AND lurd = new.lurd)
                    AND NOT (new.author = 'solver'
                        AND total((moves, pushes) <= (new.moves, new.pushes))
                        AND total((pushes, moves) <= (new.pushes, new.moves)))
                FROM boards CROSS JOIN solutions USING (level)
                WHERE canonical = ? AND author = new.author AND (pushes OR NOT new.pushes))""",
            *(key, author, lurd, len(lurd), count_pushes(lurd), time.time(), storable(name)),
            level_key(level),
        )
        # A bound from a file is only that file's word, which a shorter solution refutes.
        query = """DELETE FROM proofs WHERE canonical = ?
            AND fewest > CASE metric WHEN 'moves' THEN ? ELSE ? END"""
        lengths = (level_key(level), len(lurd), count_pushes(lurd))
        self.database.write(("refuted", lengths), query, *lengths)

    def count_solutions(self, level: Level) -> int:
        query = "SELECT count(*) FROM boards CROSS JOIN solutions USING (level) WHERE canonical = ?"
        return sum(count for (count,) in self.database.read(query, level_key(level)))

    def delete_solution(self, level: Level, solution: Solution) -> None:
        query = "DELETE FROM solutions WHERE level = ? AND author = ? AND lurd = ?"
        for row in self._rows_of(level, solution):
            self.database.write(row, query, *row)

    def name_solution(self, level: Level, solution: Solution, name: str) -> None:
        query = "UPDATE solutions SET name = ? WHERE level = ? AND author = ? AND lurd = ?"
        for row in self._rows_of(level, solution):
            self.database.write(("name", row), query, storable(name), *row)

    def solutions(self, level: Level) -> list[Solution]:
        """As they are played on this copy. The player's first, and the fewest moves first."""
        return list(self._solutions(level, "player", "solver"))

    def best(self, level: Level, author: Author) -> str | None:
        """The author's solution with the fewest moves."""
        return next((each.lurd for each in self._solutions(level, author, author)), None)

    def solved(self, author: Author) -> frozenset[str]:
        """The `level_key` of every level that `author` has solved."""
        query = """SELECT DISTINCT canonical, CASE WHEN pushes THEN '' ELSE board END
            FROM solutions JOIN boards USING (level) WHERE author = ?"""
        rows = self.database.read(query, author)
        return frozenset(key for key, board in rows if not board or _won_untouched(board))

    def add_bound(self, level: Level, metric: str, fewest: int) -> None:
        """It is proved that no solution has fewer `moves` or `pushes`."""
        query = """INSERT INTO proofs VALUES (?, ?, ?)
            ON CONFLICT (canonical, metric) DO UPDATE SET fewest = max(fewest, excluded.fewest)"""
        row = (level_key(level), metric, fewest)
        self.database.write(row, query, *row)

    def bound(self, level: Level, metric: str) -> int:
        query = "SELECT fewest FROM proofs WHERE canonical = ? AND metric = ?"
        return sum(fewest for (fewest,) in self.database.read(query, level_key(level), metric))

    def save_rating(self, level: Level, scale: str, rating: float) -> None:
        """`scale` tells ratings that can be compared."""
        key = level_key(level)
        self.database.write(
            ("ratings", key), "REPLACE INTO ratings VALUES (?, ?, ?)", key, scale, rating
        )

    def standings(self, scale: str) -> dict[str, Standing]:
        """By `level_key`."""
        read = self.database.read
        fields: dict[str, dict[str, Any]] = defaultdict(dict)
        for key, by_player, moves, pushes in read(
            """SELECT canonical, max(author = 'player'), min(moves), min(pushes)
            FROM solutions JOIN boards USING (level) WHERE pushes GROUP BY canonical"""
        ):
            fields[key] = {"by_player": bool(by_player), "moves": moves, "pushes": pushes}
        for key, metric, fewest in read("SELECT * FROM proofs WHERE metric IN ('moves', 'pushes')"):
            fields[key][f"least_{metric}"] = fewest
        for key, rating in read("SELECT canonical, rating FROM ratings WHERE scale = ?", scale):
            fields[key]["difficulty"] = rating
        return {key: Standing(**values) for key, values in fields.items()}

    def levels(self) -> Iterator[tuple[Level, str]]:
        """A copy of each board that has a solution, a snapshot or a game, and its designer."""
        query = f"""SELECT board, title, designer, min(rowid) FROM boards
            WHERE level IN (SELECT level FROM solutions UNION {BEGUN})
            GROUP BY canonical ORDER BY 4"""
        for text, title, designer, _ in self.database.read(query):
            if level := stored_level(text, title):
                yield level, designer

    def _solutions(self, level: Level, *authors: Author) -> Iterator[Solution]:
        board, seen = board_of(level), set()
        query = """SELECT turns, flipped, lurd, author, saved, name
            FROM boards CROSS JOIN solutions USING (level) WHERE canonical = ? AND author IN (?, ?)
            ORDER BY author, moves, pushes, solutions.rowid"""
        for turns, flipped, lurd, author, *rest in self.database.read(query, board.key, *authors):
            lurd = Board(board.key, turns, flipped).moves_for(board, lurd)
            if (lurd, author) not in seen and _wins(level, lurd):
                seen.add((lurd, author))
                yield Solution(lurd, author, *rest)

    def _rows_of(self, level: Level, solution: Solution) -> Iterator[tuple[str, str, str]]:
        """How it may be stored, under each copy."""
        board = board_of(level)
        query = "SELECT level, turns, flipped FROM boards WHERE canonical = ?"
        for key, *symmetry in self.database.read(query, board.key):
            yield key, solution.author, board.moves_for(Board(board.key, *symmetry), solution.lurd)
