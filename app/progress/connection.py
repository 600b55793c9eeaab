"""Opening the SQLite file: checking it, bringing it up to date, and coping with its disk."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from .schema import MIGRATIONS, SCHEMA_VERSION, SCHEMAS

_OPEN_WAIT_SECONDS = 3.0
_WRITE_WAIT_MILLISECONDS = 50
_ENDINGS = ("-wal", "-shm", "-journal", "")
"""Of the files that make up a database."""


class Damaged(Exception):
    pass


class Newer(Exception):
    pass


def connect(path: Path | str) -> sqlite3.Connection:
    """A connection that can write. Raises Damaged, Newer or sqlite3.Error."""
    try:
        return _connect(path, "WAL")
    except sqlite3.OperationalError as error:
        if _code(error) not in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN):
            raise
    # A write-ahead log needs shared memory, which network drives and shared folders may lack.
    # Only a connection that keeps the file to itself can do without, and so leave that mode.
    with closing(sqlite3.connect(path, timeout=_OPEN_WAIT_SECONDS)) as alone:
        alone.execute("PRAGMA locking_mode = EXCLUSIVE")
        _version(alone)
        alone.execute("PRAGMA journal_mode = DELETE")
    return _connect(path, "TRUNCATE")


def stand_in(path: Path) -> sqlite3.Connection:
    """A database in memory, with what the file holds if that can be read."""
    for address in _read_only_addresses(path):
        memory = sqlite3.connect(":memory:", check_same_thread=False)
        try:
            with closing(sqlite3.connect(address, timeout=0, uri=True)) as file:
                file.execute("BEGIN")
                _version(file)  # Fails on a locked file, for which a backup would wait for ever.
                file.backup(memory)
            _prepare(memory, "MEMORY")
        except (sqlite3.Error, UnicodeError, Damaged, Newer):
            memory.close()
        else:
            return memory
    return _connect(":memory:", "MEMORY")


def set_aside(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-damaged-{number}") for number in count(1))
    kept = next(name for name in names if not name.exists())
    for ending in _ENDINGS:
        with suppress(FileNotFoundError):
            Path(f"{path}{ending}").rename(f"{kept}{ending}")
    return kept


def is_busy(error: sqlite3.Error) -> bool:
    return _code(error) == sqlite3.SQLITE_BUSY


def _code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _read_only_addresses(path: Path) -> Iterator[str]:
    """To read a write-ahead log, SQLite must make a file beside it; so a copy may have to do."""
    yield f"{path.absolute().as_uri()}?mode=ro"
    with suppress(OSError), TemporaryDirectory() as folder:
        for ending in _ENDINGS:
            if ending != "-shm" and (file := Path(f"{path}{ending}")).is_file():
                shutil.copyfile(file, Path(folder, file.name))
        yield Path(folder, path.name).as_uri()
    yield f"{path.absolute().as_uri()}?mode=ro&immutable=1"


def _connect(path: Path | str, journal: str) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=_OPEN_WAIT_SECONDS, check_same_thread=False)
    try:
        _prepare(connection, journal)
    except Exception as error:
        connection.close()
        is_corrupt = _code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
        if is_corrupt or isinstance(error, UnicodeError):
            raise Damaged(error) from error
        raise
    return connection


def _prepare(connection: sqlite3.Connection, journal: str) -> None:
    """Nothing is written until the file is known to be sound and of a version that we know."""
    with connection:
        connection.execute("BEGIN")  # One view of a file that another window may be upgrading.
        version = _version(connection)
    if version < SCHEMA_VERSION:
        _upgrade(connection)
    # With a write-ahead log a commit survives a kill without waiting for the disk. If another
    # window is making this switch right now, it holds for both.
    with suppress(sqlite3.OperationalError):
        connection.execute(f"PRAGMA journal_mode = {journal}")
    connection.execute("PRAGMA synchronous = NORMAL")
    connection.execute(f"PRAGMA busy_timeout = {_WRITE_WAIT_MILLISECONDS}")
    _try_writing(connection)


def _try_writing(connection: sqlite3.Connection) -> None:
    """SQLite opens a read-only file without complaint."""
    try:
        connection.execute("BEGIN IMMEDIATE")
        connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
    except sqlite3.OperationalError as error:
        if not is_busy(error):
            raise
    connection.rollback()


def _version(connection: sqlite3.Connection) -> int:
    """0 for a blank file. Raises Newer or Damaged."""
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > SCHEMA_VERSION:
        raise Newer
    tables = connection.execute("SELECT CAST(sql AS BLOB) FROM sqlite_master").fetchall()
    if version == 0 and not tables:
        return 0
    sound = connection.execute("PRAGMA quick_check").fetchone() == ("ok",)
    known = version in SCHEMAS and all((sql.encode(),) in tables for sql in SCHEMAS[version])
    if not (sound and known):
        raise Damaged("it is damaged")
    return version


def _upgrade(connection: sqlite3.Connection) -> None:
    """In one transaction, so that a failure leaves the file as it was."""
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        if version := _version(connection):  # Another window may have been first.
            steps = [step for old in range(version, SCHEMA_VERSION) for step in MIGRATIONS[old]]
        else:
            steps = list(SCHEMAS[SCHEMA_VERSION])
        for step in steps:
            if isinstance(step, str):
                connection.execute(step)
            else:
                step(connection)
        connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
