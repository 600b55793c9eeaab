"""Pasted levels, kept in the user's data folder: each paste is a file, with its text as it came."""

from contextlib import suppress
from pathlib import Path

from ...errors import PushwiseError
from ...paths import home, replacing


def pasted_folder() -> Path:
    return (home() / "pasted").resolve()


def pastes() -> list[Path]:
    """The oldest first."""
    with suppress(OSError):
        files = (path for path in pasted_folder().glob("*.sok") if path.stem.isdecimal())
        return sorted(files, key=lambda path: int(path.stem))
    return []


def keep_paste(text: str) -> None:
    """As the last file. Text that was pasted before moves there."""
    data, earlier = text.encode(errors="replace"), pastes()
    number = int(earlier[-1].stem) + 1 if earlier else 1
    with replacing(pasted_folder() / f"{number:04}.sok") as scratch:
        scratch.write_bytes(data)
    for path in earlier:
        with suppress(OSError):
            if path.stat().st_size == len(data) and path.read_bytes() == data:
                path.unlink()


def remove_paste(file_name: str) -> None:
    path = pasted_folder() / Path(file_name).name
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise PushwiseError(f"{path}: can't remove: {error.strerror}") from error
