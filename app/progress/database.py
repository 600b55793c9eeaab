"""The SQLite file: opening it, bringing it up to date, and what happens when it can't be used."""

import sqlite3
from collections.abc import Callable, Hashable, Sequence
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from typing import Any

from .schema import MIGRATIONS, SCHEMA_VERSION, SCHEMAS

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
        self._unwritten.pop(slot, None)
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
        return _stand_in(self._path)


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
    """Nothing is written until the file is known to be sound and of a version that we know."""
    with connection:
        connection.execute("BEGIN")  # One view of a file that another window may be upgrading.
        version = _version(connection)
    if version < SCHEMA_VERSION:
        _upgrade(connection)
    # With a write-ahead log a commit survives a kill without waiting for the disk. If another
    # window is making this switch right now, it holds for both.
    with suppress(sqlite3.OperationalError):
        connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = NORMAL")
    connection.execute(f"PRAGMA busy_timeout = {_WRITE_WAIT_MILLISECONDS}")


def _version(connection: sqlite3.Connection) -> int:
    """0 for a blank file. Raises _Newer or _Damaged."""
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > SCHEMA_VERSION:
        raise _Newer
    tables = connection.execute("SELECT CAST(sql AS BLOB) FROM sqlite_master").fetchall()
    if version == 0 and not tables:
        return 0
    sound = connection.execute("PRAGMA quick_check").fetchone() == ("ok",)
    known = version in SCHEMAS and all((sql.encode(),) in tables for sql in SCHEMAS[version])
    if not (sound and known):
        raise _Damaged("it is damaged")
    return version


def _upgrade(connection: sqlite3.Connection) -> None:
    """In one transaction, so that a failure leaves the file as it was."""
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        if version := _version(connection):  # Another window may have been first.
            statements = [sql for old in range(version, SCHEMA_VERSION) for sql in MIGRATIONS[old]]
        else:
            statements = list(SCHEMAS[SCHEMA_VERSION])
        for statement in statements:
            connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")


def _stand_in(path: Path) -> sqlite3.Connection:
    """A database in memory, with what the file holds if that can be read though not upgraded."""
    memory = sqlite3.connect(":memory:")
    try:
        with closing(
            sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", timeout=0, uri=True)
        ) as file:
            file.execute("BEGIN")
            _version(file)  # Fails on a locked file, for which a backup would wait for ever.
            file.backup(memory)
        _prepare(memory)
    except (sqlite3.Error, UnicodeError, _Damaged, _Newer):
        memory.close()
        return _connect(":memory:")
    return memory


def _set_aside(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-damaged-{number}") for number in count(1))
    kept = next(name for name in names if not name.exists())
    for ending in ("-wal", "-shm", "-journal", ""):
        with suppress(FileNotFoundError):
            Path(f"{path}{ending}").rename(f"{kept}{ending}")
    return kept
