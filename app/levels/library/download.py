"""Fetch a set of levels into the user's data folder."""

import hashlib
import io
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ...errors import LevelError, PushwiseError
from ...paths import replacing
from ..formats.reader import read_stream
from .catalog import download_folder
from .fetch import Cancelled, OnWait, Server
from .sets import SetFile, find_set

TIMEOUT = 20.0
RETRIES = 5


def download_set(
    name: str,
    *,
    base_url: str | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    on_wait: OnWait = lambda seconds, cause: None,
    cancel: threading.Event | None = None,
    timeout: float = TIMEOUT,
    retries: int = RETRIES,
) -> Path:
    """Fetch the files of a set that are missing or damaged, and return their folder.

    `on_progress` gets the files done and their total. After an error or `cancel`, the files
    already fetched stay, and another call goes on from there.
    """
    wanted, cancel = find_set(name), cancel or threading.Event()
    base_url = base_url or os.environ.get(wanted.publisher.mirror_variable) or wanted.publisher.url
    server = Server(base_url, timeout, retries, cancel, on_wait)
    folder = download_folder(wanted.name)
    report = on_progress or (lambda done, total: None)
    report(0, len(wanted.files))
    with suppress(Cancelled):
        for done, file in enumerate(wanted.files, 1):
            if cancel.is_set():
                break
            if not _is_whole(folder / file.name, file):
                data = _fetch_whole(server, file, tries=2 if retries else 1)
                with replacing(folder / file.name) as scratch:
                    scratch.write_bytes(data)
            report(done, len(wanted.files))
    return folder


def _is_whole(path: Path, file: SetFile) -> bool:
    try:
        _check(path.read_bytes(), file, str(path), every_level=False)
    except (OSError, LevelError):
        return False
    return True


def _fetch_whole(server: Server, file: SetFile, tries: int) -> bytes:
    """An answer that states no length can be cut short unnoticed, so a bad one may pass."""
    for _ in range(tries):
        data = server.fetch(file.remote)
        try:
            _check(data, file, server.url(file.remote), every_level=True)
        except LevelError as error:
            fault = str(error)
        else:
            return data
    raise PushwiseError(f"{fault}; it is not a whole file of this set and was not kept")


def _check(data: bytes, file: SetFile, place: str, every_level: bool) -> None:
    if file.sha256:
        if hashlib.sha256(data).hexdigest() != file.sha256:
            raise LevelError(f"{place}: its SHA-256 checksum is wrong")
        return
    collection = read_stream(io.BytesIO(data), place)
    if len(collection) != file.levels:
        raise LevelError(f"{place}: has {len(collection):,} levels, not {file.levels:,}")
    for entry in collection if every_level else [collection[-1]]:
        entry.playable()
