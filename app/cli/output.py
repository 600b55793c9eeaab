"""What the commands that go through levels print and save in the same way."""

import os
import shutil
import sys
from collections.abc import Iterable
from itertools import count, filterfalse
from pathlib import Path

from ..levels.collection import Collection, Entry
from ..levels.formats.writers import Written, write_levels
from ..paths import replacing, typed_path
from ..terminal import printable, unguarded
from ..wording import counted

_MOST_NOTES = 20


class LiveLine:
    """A line of standard error that is redrawn, if that is a terminal."""

    def __init__(self) -> None:
        self._shown, self._note = 0, ""

    def show(self, text: str) -> None:
        if (text or self._shown) and sys.stderr.isatty():
            print(
                f"\r{printable(text):{self._shown}}\r",
                end="",
                file=unguarded(sys.stderr),
                flush=True,
            )
            self._shown = len(text)

    def clear(self) -> None:
        self.show("")

    def note(self, text: str) -> None:
        """A line that stays. It is not repeated."""
        if text and text != self._note:
            self.clear()
            print(text, file=sys.stderr, flush=True)
            self._note = text


def level_name(number: int, title: str) -> str:
    name = f"Level {number}"
    return name if title in ("", name, str(number)) else f"{name} ({printable(title)})"


def tell(notes: Iterable[str]) -> None:
    """On standard error, and not so many that the first scroll away."""
    notes = list(notes)
    more = [f"… and {len(notes) - _MOST_NOTES:,} more"] if len(notes) > _MOST_NOTES + 1 else []
    for note in notes[: _MOST_NOTES + (not more)] + more:
        print(note, file=sys.stderr)


def tell_skipped(collection: Collection) -> None:
    tell(f"Skipped {cause}" for cause in collection.skipped)


def is_same_file(spec: str, out: Path) -> bool:
    try:
        return typed_path(spec).samefile(typed_path(out))
    except (OSError, ValueError):
        return False


def save(out: Path, entries: Iterable[Entry], source: Collection) -> None:
    """If this replaces the only copy of something that can't be written again, that is kept."""
    entries = list(entries)
    if is_same_file(source.name, out) and any(each.error or each.rejected for each in entries):
        names = (f"{typed_path(out)}.bak{number or ''}" for number in count())
        backup = Path(next(filterfalse(os.path.lexists, names)))
        with replacing(backup) as scratch:
            shutil.copyfile(typed_path(out), scratch)
        tell([f"Kept the file as it was in {backup}"])
    tell_written(write_levels(out, entries, about=source.about), out)


def tell_written(written: Written, out: Path) -> None:
    tell(written.notes)
    print(f"Wrote {counted(written.levels, 'level')} to {out}", file=sys.stderr)
