"""The SQLite file: its schema, and what happens when it can't be used."""

import sqlite3
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

SCHEMA_VERSION = 1
_SCHEMA = (
    """CREATE TABLE solutions (
        level TEXT NOT NULL, author TEXT NOT NULL, metric TEXT NOT NULL,
        first INTEGER NOT NULL, second INTEGER NOT NULL, lurd TEXT NOT NULL,
        title TEXT NOT NULL, board TEXT NOT NULL, PRIMARY KEY (level, author, metric))""",
    "CREATE TABLE games (level TEXT PRIMARY KEY, actions TEXT NOT NULL, cursor INTEGER NOT NULL)",
    "CREATE TABLE recent (spec TEXT PRIMARY KEY, number INTEGER NOT NULL, used REAL NOT NULL)",
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
)
_OPEN_WAIT_SECONDS = 3.0
_WRITE_WAIT_MILLISECONDS = 50


class _Damaged(Exception):
    pass


class _Newer(Exception):
    pass


class Database:
    """Never raises for a fault of the file: it calls `warn` and the game goes on."""

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self._path, self._warn = path, warn
        self._unwritten: dict[Hashable, tuple[str, Sequence[Any]]] = {}
        self._failing = False
        self._connection = self._open()

    def read(self, query: str, *values: Any) -> list[Any]:
        try:
            return self._connection.execute(query, values).fetchall()
        except sqlite3.Error as error:
            self._report("read", error)
            return []

    def write(self, slot: Hashable, statement: str, *values: Any) -> None:
        """Commit at once. A failed write is tried again until one to its `slot` replaces it."""
        self._unwritten[slot] = (statement, values)
        self._flush()

    def close(self) -> None:
        self._flush()
        self._connection.close()

    def _flush(self) -> None:
        try:
            with self._connection:
                for statement, values in self._unwritten.values():
                    self._connection.execute(statement, values)
        except sqlite3.Error as error:
            self._report("save", error)
        else:
            self._unwritten.clear()
            self._failing = False

    def _report(self, verb: str, error: sqlite3.Error) -> None:
        if not self._failing:
            self._warn(f"Can't {verb} progress in {self._path}: {error}. You can play on.")
        self._failing = True

    def _open(self) -> sqlite3.Connection:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            try:
                return _connect(self._path)
            except _Damaged:
                kept = _set_aside(self._path)
                self._warn(f"Your saved progress is damaged. It is kept as {kept}.")
                return _connect(self._path)
        except _Newer:
            cause = "it is from a newer Pushwise, and is left as it is"
        except (OSError, sqlite3.Error, _Damaged) as error:
            cause = getattr(error, "strerror", None) or str(error)
        self._warn(f"Progress won't be saved. Can't use {self._path}: {cause}.")
        return _connect(":memory:")


def _connect(path: Path | str) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=_OPEN_WAIT_SECONDS)
    try:
        _prepare(connection)
    except Exception as error:
        connection.close()
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) or isinstance(
            error, UnicodeError
        ):
            raise _Damaged(error) from error
        raise
    return connection


def _prepare(connection: sqlite3.Connection) -> None:
    """Nothing is written until the file is known to be sound and of this version."""
    if _is_blank(connection):
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            if _is_blank(connection):  # Another window may have been first.
                for statement in _SCHEMA:
                    connection.execute(statement)
                connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > SCHEMA_VERSION:
        raise _Newer
    tables = connection.execute("SELECT CAST(sql AS BLOB) FROM sqlite_master").fetchall()
    sound = connection.execute("PRAGMA quick_check").fetchone() == ("ok",)
    known = version == SCHEMA_VERSION and all((sql.encode(),) in tables for sql in _SCHEMA)
    if not (sound and known):
        raise _Damaged("it is damaged")
    # With a write-ahead log a commit survives a kill without waiting for the disk. If another
    # window is making this switch right now, it holds for both.
    with suppress(sqlite3.OperationalError):
        connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = NORMAL")
    connection.execute(f"PRAGMA busy_timeout = {_WRITE_WAIT_MILLISECONDS}")


def _is_blank(connection: sqlite3.Connection) -> bool:
    query = "SELECT user_version, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version"
    return connection.execute(query).fetchone() == (0, 0)


def _set_aside(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-damaged-{number}") for number in count(1))
    kept = next(name for name in names if not name.exists())
    for ending in ("-wal", "-shm", "-journal", ""):
        with suppress(FileNotFoundError):
            Path(f"{path}{ending}").rename(f"{kept}{ending}")
    return kept
