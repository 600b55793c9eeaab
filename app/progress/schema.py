"""The tables of each version of the database, and the way from one version to the next."""

from collections.abc import Callable
from sqlite3 import Connection

from .boards import Board, board_of, stored_level

_GAMES = "(level TEXT PRIMARY KEY, actions TEXT NOT NULL, cursor INTEGER NOT NULL)"
_SINCE_1 = (
    f"CREATE TABLE games {_GAMES}",
    "CREATE TABLE recent (spec TEXT PRIMARY KEY, number INTEGER NOT NULL, used REAL NOT NULL)",
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
)
_ONLY_IN_1 = (
    """CREATE TABLE solutions (
        level TEXT NOT NULL, author TEXT NOT NULL, metric TEXT NOT NULL,
        first INTEGER NOT NULL, second INTEGER NOT NULL, lurd TEXT NOT NULL,
        title TEXT NOT NULL, board TEXT NOT NULL, PRIMARY KEY (level, author, metric))""",
)
_BY_LEVEL = "CREATE INDEX solutions_by_level ON solutions (level, author)"
_ONLY_IN_2 = (
    """CREATE TABLE solutions (
        level TEXT NOT NULL, author TEXT NOT NULL, lurd TEXT NOT NULL,
        moves INTEGER NOT NULL, pushes INTEGER NOT NULL, saved REAL,
        title TEXT NOT NULL, board TEXT NOT NULL)""",
    _BY_LEVEL,
)
_SINCE_2 = (
    f"CREATE TABLE reverse_games {_GAMES}",
    """CREATE TABLE snapshots (
        level TEXT NOT NULL, name TEXT NOT NULL, actions TEXT NOT NULL, reverse INTEGER NOT NULL,
        moves INTEGER NOT NULL, pushes INTEGER NOT NULL, saved REAL NOT NULL,
        PRIMARY KEY (level, name))""",
    "CREATE TABLE views (level TEXT PRIMARY KEY, turns INTEGER NOT NULL, flipped INTEGER NOT NULL)",
    "CREATE TABLE played (spec BLOB NOT NULL, level TEXT NOT NULL, PRIMARY KEY (spec, level))",
)
# `level` is everywhere a `copy_key`, and moves are as played on that copy. `canonical` is a
# `level_key`, and `boards` leads from one to the other.
_SINCE_3 = (
    """CREATE TABLE boards (
        level TEXT PRIMARY KEY, canonical TEXT NOT NULL, turns INTEGER NOT NULL,
        flipped INTEGER NOT NULL, title TEXT NOT NULL, designer TEXT NOT NULL,
        board TEXT NOT NULL)""",
    "CREATE INDEX boards_by_canonical ON boards (canonical)",
    """CREATE TABLE solutions (
        level TEXT NOT NULL, author TEXT NOT NULL, lurd TEXT NOT NULL,
        moves INTEGER NOT NULL, pushes INTEGER NOT NULL, saved REAL, name TEXT NOT NULL)""",
    _BY_LEVEL,
    """CREATE TABLE proofs (
        canonical TEXT NOT NULL, metric TEXT NOT NULL, fewest INTEGER NOT NULL,
        PRIMARY KEY (canonical, metric))""",
    "CREATE TABLE ratings (canonical TEXT PRIMARY KEY, scale TEXT NOT NULL, rating REAL NOT NULL)",
)

SCHEMAS = {
    1: _SINCE_1 + _ONLY_IN_1,
    2: _SINCE_1 + _SINCE_2 + _ONLY_IN_2,
    3: _SINCE_1 + _SINCE_2 + _SINCE_3,
}
"""A file is known by this exact text, so a version's never changes."""
SCHEMA_VERSION = max(SCHEMAS)


def _list_boards(connection: Connection) -> None:
    query = "SELECT level, title, board, min(rowid) FROM old_solutions GROUP BY level ORDER BY 4"
    for copy, title, text, _ in connection.execute(query).fetchall():
        board = board_of(level) if (level := stored_level(text)) else Board(copy, 0, False)
        row = (copy, *board, title, text)
        connection.execute("INSERT INTO boards VALUES (?, ?, ?, ?, ?, '', ?)", row)


MIGRATIONS: dict[int, tuple[str | Callable[[Connection], None], ...]] = {
    # Version 1 kept a row for each record, so one solution could stand twice; and no dates.
    1: (
        "ALTER TABLE solutions RENAME TO records",
        *_SINCE_2,
        *_ONLY_IN_2,
        """INSERT INTO solutions
        SELECT level, author, lurd, CASE metric WHEN 'moves' THEN first ELSE second END,
            CASE metric WHEN 'moves' THEN second ELSE first END, NULL, title, board
        FROM records GROUP BY level, author, lurd ORDER BY min(rowid)""",
        "DROP TABLE records",
    ),
    # Version 2 kept the board with each solution, and none for games and snapshots.
    2: (
        "DROP INDEX solutions_by_level",
        "ALTER TABLE solutions RENAME TO old_solutions",
        *_SINCE_3,
        _list_boards,
        """INSERT INTO solutions
        SELECT level, author, lurd, moves, pushes, saved, '' FROM old_solutions ORDER BY rowid""",
        "DROP TABLE old_solutions",
    ),
}
"""By the version that each starts from."""
