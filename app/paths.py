"""Where the bundled assets and the user's data live."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from .errors import PushwiseError

_PACKAGE = Path(__file__).resolve().parent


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
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise PushwiseError(f"{path}: can't write: {error.strerror or error}") from error
