"""Reading and writing the SQLite file, and what happens when it can't be used."""

import sqlite3
import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import PushwiseError
from .connection import Damaged, Newer, connect, is_busy, set_aside, stand_in

_TRANSACTION_WAIT_SECONDS, _PAUSE_SECONDS = 30.0, 0.02


class Database:
    """A fault of the file calls `warn`, once, and the game goes on. Threads may share it."""

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self._path, self._warn = path, warn
        self._unwritten: dict[Hashable, tuple[str, Sequence[Any]]] = {}
        self._told: set[str] = set()
        self._lock = threading.RLock()
        self._in_transaction = False
        self.trouble = ""
        """Why nothing that is written will last, if that is so."""
        self._connection = self._open()

    @property
    def changes(self) -> int:
        """Grows with every row that we write."""
        return self._connection.total_changes

    def read(self, query: str, *values: Any) -> list[Any]:
        with self._lock:
            try:
                return self._connection.execute(query, values).fetchall()
            except sqlite3.Error as error:
                if self._in_transaction:
                    raise
                self._report("read", error)
                return []

    def write(self, slot: Hashable, statement: str, *values: Any) -> None:
        """Commit at once. A failed write is tried again until one to its `slot` replaces it."""
        with self._lock:
            if self._in_transaction:
                self._connection.execute(statement, values)
                return
            self._unwritten.pop(slot, None)
            self._unwritten[slot] = (statement, values)
            self._flush()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All the writes within are made, or none and PushwiseError is raised. Keep it short."""
        deadline = time.monotonic() + _TRANSACTION_WAIT_SECONDS
        while True:
            with self._lock:
                try:
                    with self._connection:
                        self._connection.execute("BEGIN IMMEDIATE")
                        self._in_transaction = True
                        yield
                    return
                except sqlite3.Error as error:
                    if self._in_transaction or not is_busy(error) or time.monotonic() > deadline:
                        raise PushwiseError(f"{self._path}: can't save: {error}") from error
                finally:
                    self._in_transaction = False
            time.sleep(_PAUSE_SECONDS)  # Outside the lock, so that other threads can go on.

    def close(self) -> None:
        with self._lock:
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

    def _report(self, verb: str, error: sqlite3.Error) -> None:
        if str(error) not in self._told:
            self._told.add(str(error))
            self._warn(f"Can't {verb} progress in {self._path}: {error}. You can play on.")

    def _open(self) -> sqlite3.Connection:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            try:
                return connect(self._path)
            except Damaged:
                kept = set_aside(self._path)
                self._warn(f"Your saved progress is damaged. It is kept as {kept}.")
                return connect(self._path)
        except Newer:
            cause = "it is from a newer Pushwise, and is left as it is"
        except (OSError, sqlite3.Error, Damaged) as error:
            cause = getattr(error, "strerror", None) or str(error)
        self.trouble = f"Can't use {self._path}: {cause}."
        self._warn(f"Progress won't be saved. {self.trouble}")
        return stand_in(self._path)
