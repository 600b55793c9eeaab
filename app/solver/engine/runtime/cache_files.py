"""Where machine code is kept. A damaged file counts as missing, and a failed write as no fault."""

import atexit
import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from .... import paths
from ....errors import PushwiseError

_IN_PACKAGE = Path(__file__).parents[3] / "__pycache__" / "compiled"
_SCRATCH_VARIABLE = "PUSHWISE_SCRATCH_CACHE"
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_PROBE_BYTES = 1 << 20
_POLL_SECONDS = 0.05
_PATIENCE_SECONDS = 120
"""A process that takes longer over one function may have been suspended."""


def folders() -> list[Path]:
    """Code is read from any of these, and written to the first that takes it."""
    chosen, scratch = os.environ.get("NUMBA_CACHE_DIR"), os.environ.get(_SCRATCH_VARIABLE)
    first = Path(chosen, "pushwise") if chosen else _IN_PACKAGE
    return [first, paths.home() / "compiled", *([Path(scratch)] if scratch else [])]


def share_with_children() -> bool:
    """Can processes started from now on pass code to us and to each other?

    If no folder is writable, they get a temporary one that lasts as long as this process.
    """
    if any(map(_has_room, folders())):
        return True
    try:
        scratch = tempfile.mkdtemp(prefix="pushwise-")
    except OSError:
        return False
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    os.environ[_SCRATCH_VARIABLE] = scratch
    return _has_room(Path(scratch))


def _has_room(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(bytes(_PROBE_BYTES))
    except OSError:
        return False
    return True


class Entry(NamedTuple):
    """One file: a checksum, then the content."""

    function: str
    edition: str
    """Its fingerprint. Writing an entry removes those of the function's other editions."""
    key: str

    @property
    def name(self) -> str:
        return f"{self.function}-{self.edition}-{self.key}"

    def read(self) -> bytes | None:
        for folder in folders():
            with suppress(OSError):
                stored = (folder / self.name).read_bytes()
                checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if checksum == self._checksum(content):
                    return content
        return None

    def write(self, content: bytes) -> None:
        for folder in folders():
            self._remove_other_editions(folder)
            with suppress(PushwiseError), paths.replacing(folder / self.name) as scratch:
                scratch.write_bytes(self._checksum(content) + content)
            if self.read():
                return

    @contextmanager
    def claim(self, while_waiting: Callable[[], None]) -> Iterator[None]:
        """Make other processes wait while we produce this entry, or wait for the one that does.

        The system frees the lock of a process that dies. Without locks, each does its own work.
        """
        with ExitStack() as held:
            for folder in folders():
                with suppress(OSError, NotImplementedError):
                    _lock_or_wait(folder / f"{self.name}.lock", held, while_waiting)
                    break
            yield

    def _checksum(self, content: bytes) -> bytes:
        return hashlib.sha256(self.name.encode() + content).digest()

    def _remove_other_editions(self, folder: Path) -> None:
        with suppress(OSError):
            for path in list(folder.iterdir()):
                if path.name.startswith(f"{self.function}-") and self.edition not in path.name:
                    _remove(path)


def _lock_or_wait(path: Path, held: ExitStack, while_waiting: Callable[[], None]) -> None:
    """Who has waited takes no lock: if its holder could save nothing, all go on at once."""
    from filelock import FileLock, Timeout  # Slow to import, and a warm start needs none.

    path.parent.mkdir(parents=True, exist_ok=True)
    held.callback(_remove, path)
    lock = FileLock(path, timeout=0)
    with suppress(Timeout):
        held.enter_context(lock)
        return
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        while_waiting()
        with suppress(Timeout), lock.acquire(timeout=_POLL_SECONDS):
            return


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
