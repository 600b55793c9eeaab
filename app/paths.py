"""Where the bundled assets and the user's data live."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from .errors import PushwiseError

_PACKAGE = Path(__file__).resolve().parent
_PAUSES = (0.02, 0.05, 0.1, 0.3, 0.5)


def asset(*parts: str) -> Path:
    """A bundled file: inside the package in a wheel, beside it in a checkout."""
    packaged = _PACKAGE / "assets"
    return (packaged if packaged.is_dir() else _PACKAGE.parent / "assets").joinpath(*parts)


def typed_path(text: str | Path) -> Path:
    """With `~` as the user's home. Path.expanduser would raise for a name such as `~draft`."""
    return Path(os.path.expanduser(text))  # noqa: PTH111


def home() -> Path:
    """The user's data folder. It may not exist yet."""
    override = os.environ.get("PUSHWISE_HOME")
    return Path(override) if override else platformdirs.user_data_path("pushwise", appauthor=False)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` on success, so it is never left half written."""
    try:
        real = Path(os.path.realpath(path))  # Replace the file, not a link to it.
        scratch = real.with_name(f".{real.name[:100]}.{os.getpid()}.part")
        real.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            with scratch.open("r+b") as file:
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(real, scratch)
            _replace(scratch, real)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise PushwiseError(f"{path}: can't write: {error.strerror or error}") from error


def _replace(scratch: Path, path: Path) -> None:
    """Windows refuses while another program has the file open, often only for a moment."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            scratch.replace(path)
            return
        time.sleep(pause)
    try:
        scratch.replace(path)
    except PermissionError as error:
        cause = f"{error.strerror or error}; if another program has it open, close it there"
        raise PermissionError(error.errno, cause) from error
