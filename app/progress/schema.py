"""The tables of each version of the database, and the way from one version to the next."""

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
_SINCE_2 = (
    """CREATE TABLE solutions (
        level TEXT NOT NULL, author TEXT NOT NULL, lurd TEXT NOT NULL,
        moves INTEGER NOT NULL, pushes INTEGER NOT NULL, saved REAL,
        title TEXT NOT NULL, board TEXT NOT NULL)""",
    "CREATE INDEX solutions_by_level ON solutions (level, author)",
    f"CREATE TABLE reverse_games {_GAMES}",
    """CREATE TABLE snapshots (
        level TEXT NOT NULL, name TEXT NOT NULL, actions TEXT NOT NULL, reverse INTEGER NOT NULL,
        moves INTEGER NOT NULL, pushes INTEGER NOT NULL, saved REAL NOT NULL,
        PRIMARY KEY (level, name))""",
    "CREATE TABLE views (level TEXT PRIMARY KEY, turns INTEGER NOT NULL, flipped INTEGER NOT NULL)",
    "CREATE TABLE played (spec BLOB NOT NULL, level TEXT NOT NULL, PRIMARY KEY (spec, level))",
)

SCHEMAS = {1: _SINCE_1 + _ONLY_IN_1, 2: _SINCE_1 + _SINCE_2}
"""A file is known by this exact text, so a version's never changes."""
SCHEMA_VERSION = max(SCHEMAS)

MIGRATIONS = {
    # Version 1 kept a row for each record, so one solution could stand twice; and no dates.
    1: (
        "ALTER TABLE solutions RENAME TO records",
        *_SINCE_2,
        """INSERT INTO solutions
        SELECT level, author, lurd, iif(metric = 'moves', first, second),
            iif(metric = 'moves', second, first), NULL, title, board
        FROM records GROUP BY level, author, lurd ORDER BY min(rowid)""",
        "DROP TABLE records",
    ),
}
"""By the version that each starts from."""
