"""Fetch DeepMind's Boxoban levels (Apache-2.0) into the user's data folder."""

import http.client
import io
import os
import socket
import threading
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

from app.errors import LevelError, PushwiseError
from app.levels.formats.reader import read_path, read_stream
from app.levels.formats.text import one_line
from app.levels.library.catalog import BOXOBAN_SETS, boxoban_files, download_folder
from app.paths import replacing

OFFICIAL_URL = (
    "https://raw.githubusercontent.com/google-deepmind/boxoban-levels/"
    "78011d8c86ad423bfb2e1005012393b4c3c24409"
)
TIMEOUT = 20.0
"""Seconds of silence. A whole file may take ten times as long."""

_MAX_FILE_BYTES = 1_000_000
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def set_name(name: str) -> str:
    """The full name of a set, given with or without `boxoban/`."""
    full = "boxoban/" + name.strip("/").removeprefix("boxoban/")
    if full not in BOXOBAN_SETS:
        raise PushwiseError(f"no set is named {name!r}; the sets are {', '.join(BOXOBAN_SETS)}")
    return full


def download_set(
    name: str,
    *,
    base_url: str | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    cancel: threading.Event | None = None,
    timeout: float = TIMEOUT,
) -> Path:
    """Fetch the files of a set that are missing or damaged, and return its folder.

    `on_progress` gets the files done and their total. After an error or `cancel`, the files
    already fetched stay, and another call goes on from there.
    """
    name, cancel = set_name(name), cancel or threading.Event()
    base_url = base_url or os.environ.get("PUSHWISE_BOXOBAN_URL") or OFFICIAL_URL
    opener = _opener(base_url)
    if not 0 < timeout <= 3600:
        raise PushwiseError(f"the timeout must be above 0 and at most 3600 seconds, not {timeout}")
    folder, files = download_folder(name), boxoban_files(name)
    report = on_progress or (lambda done, total: None)
    report(0, len(files))
    for done, (file, count) in enumerate(files.items(), 1):
        if cancel.is_set():
            break
        if not _is_whole(folder / file, count):
            url = f"{base_url.rstrip('/')}/{name.removeprefix('boxoban/')}/{file}"
            data = _fetch(opener, url, timeout, cancel)
            if cancel.is_set():
                break
            _validate(data, url, count)
            with replacing(folder / file) as scratch:
                scratch.write_bytes(data)
        report(done, len(files))
    return folder


def _opener(base_url: str) -> urllib.request.OpenerDirector:
    try:
        address = urlsplit(base_url)
        is_web = address.scheme in ("http", "https") and address.hostname and address.port != 0
    except ValueError:
        is_web = False
    if not is_web:
        raise PushwiseError(f"the base URL must be an http or https address, not {base_url!r}")
    proxies: dict[str, str] | None = {} if address.hostname in _LOOPBACK else None
    return urllib.request.build_opener(urllib.request.ProxyHandler(proxies))


def _is_whole(path: Path, count: int) -> bool:
    try:
        collection = read_path(path)
    except LevelError:
        return False
    return len(collection) == count and not collection[-1].error


def _fetch(
    opener: urllib.request.OpenerDirector, url: str, timeout: float, cancel: threading.Event
) -> bytes:
    data, deadline = b"", time.monotonic() + 10 * timeout
    try:
        with opener.open(url, timeout=timeout) as response:
            while not cancel.is_set() and (chunk := response.read1(1 << 16)):
                data += chunk
                if len(data) > _MAX_FILE_BYTES:
                    raise PushwiseError(f"{url}: too large to be a Boxoban file")
                if time.monotonic() > deadline:
                    raise TimeoutError
            if response.length and not cancel.is_set():
                raise http.client.IncompleteRead(data)
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise PushwiseError(f"{url}: {_cause(error)}") from None
    return data


def _cause(error: Exception) -> str:
    if isinstance(error, urllib.error.HTTPError):
        error.close()
        return f"the server answered {error.code} {one_line(str(error.reason))}"
    reason = error.reason if isinstance(error, urllib.error.URLError) else error
    again = "run the download again to go on from here"
    if isinstance(reason, TimeoutError):
        return f"timed out; check your connection and {again}"
    if isinstance(reason, http.client.IncompleteRead | ConnectionResetError):
        return f"the connection was cut; {again}"
    detail = one_line(str(getattr(reason, "strerror", None) or reason))
    if isinstance(reason, socket.gaierror | ConnectionError) or type(reason) is OSError:
        return f"can't reach the server ({detail}); are you offline?"
    return f"can't download: {detail}"


def _validate(data: bytes, url: str, count: int) -> None:
    try:
        collection = read_stream(io.BytesIO(data), url)
        if len(collection) != count:
            raise LevelError(f"{url}: has {len(collection):,} levels, not {count:,}")
        for entry in collection:
            entry.playable()
    except LevelError as error:
        raise PushwiseError(f"{error}; it is not a whole Boxoban file and was not kept") from None
