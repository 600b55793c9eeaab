"""Where a drawn level goes: into play, into a file of its own, or onto a collection."""

from functools import partial
from pathlib import Path

from ....levels.collection import Entry
from ....levels.formats.reader import read_text
from ....levels.formats.writers import to_sok, write_levels
from ....levels.library.append import append_level
from ..library.source import Source
from ..session import Session

_ORIGIN = "From the editor"


def as_text(entry: Entry) -> str:
    return to_sok([entry]).rstrip("\n") + "\n"


def play(session: Session, entry: Entry) -> None:
    """It is not kept among the pasted levels, as the editor keeps its own draft."""
    text = as_text(entry)
    session.library.open(
        _ORIGIN, lambda: Source("", read_text(text, _ORIGIN)), partial(session.opened, False)
    )


def save(session: Session, entry: Entry, path: Path) -> None:
    """Raises PushwiseError if the file can't be written."""
    write_levels(path, [entry], default=".sok")
    _announce(session, path, 1, f"Saved {path.name}.")


def add_to(session: Session, entry: Entry, path: Path) -> None:
    def added(number: int) -> None:
        _announce(session, path, number, f"Added to {path.name} as level {number:,}.")

    session.services.jobs.start("append", lambda _: append_level(path, entry), added)


def _announce(session: Session, path: Path, number: int, news: str) -> None:
    """The Levels tab then shows the file as it now is."""
    spec = str(path.resolve())
    session.services.store.visit(spec, number)
    session.services.tell(news)
    session.open(spec, browse=True)
