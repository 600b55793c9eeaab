"""A collection as the window knows it: how to open it again, and what to call it."""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from threading import Event
from typing import NamedTuple

from ....levels.collection import Collection, Entry
from ....levels.formats.text import one_line
from ....levels.library.catalog import BUNDLED, open_quietly, set_path, shortfall
from ....levels.library.pasted import pasted_folder
from ....levels.library.sets import BOXOBAN_SETS, SETS
from ....paths import typed_path
from ....progress.boards import level_key


class Source(NamedTuple):
    spec: str
    """What opens the collection again, from any folder; empty if nothing does."""
    collection: Collection

    @classmethod
    def open(cls, spec: str, symbols: str | None = None) -> "Source":
        collection = open_quietly(spec, symbols)
        if spec == "-" or symbols:
            return cls("", collection)
        if is_named(collection.name):
            return cls(collection.name, collection)
        return cls(str(typed_path(spec).resolve()), collection)

    @property
    def title(self) -> str:
        return label(self.spec or self.collection.name)

    @property
    def name(self) -> str:
        """For where nothing else says that it is only a part of a set."""
        part = shortfall(self.collection)
        return f"{self.title} ({part})" if part else self.title

    @property
    def is_pasted(self) -> bool:
        return _is_pasted(self.spec)

    def file_of(self, entry: Entry) -> str:
        """Which file of a folder or an archive a level came from; else empty."""
        if self.spec in BUNDLED:
            return ""
        opened = set_path(self.spec) if self.spec in SETS else self.collection.name
        root = one_line(str(typed_path(opened)))
        return entry.source if root == "." else entry.source.partition(root)[2].lstrip("/\\")

    def opening_entry(self, number: int | None, last_played: dict[str, int]) -> Entry:
        """The level asked for, else the last played, else the first. LevelError if unplayable."""
        if number is None:
            entry = self.first(self.onward(last_played.get(self.spec, 1))) or self.collection[0]
        else:
            entry = self.collection.entry(number)
        entry.playable()
        return entry

    def first(
        self,
        numbers: Iterable[int],
        skip: frozenset[str] = frozenset(),
        cancel: Event | None = None,
    ) -> Entry | None:
        """The first of these levels that is playable and whose key is not in `skip`."""
        for number in numbers:
            if cancel and cancel.is_set():
                break
            entry = self.collection.entry(number)
            if entry.level and level_key(entry.level) not in skip:
                return entry
        return None

    def onward(self, number: int) -> Iterable[int]:
        """Every level's number, from `number` round to the one before it."""
        size = len(self.collection)
        return ((number - 1 + step) % size + 1 for step in range(size))


def is_named(spec: str) -> bool:
    return spec in BUNDLED or spec in SETS


def label(spec: str) -> str:
    if spec in BUNDLED:
        return spec.replace("-", " ").capitalize()
    if spec in SETS:
        return SETS[spec].title
    return "Pasted levels" if _is_pasted(spec) else _path_label(spec)


def _is_pasted(spec: str) -> bool:
    """Every frame asks, so the disk is consulted only for a likely name."""
    return spec.endswith("pasted") and spec == str(pasted_folder())


@lru_cache(maxsize=64)
def _path_label(spec: str) -> str:
    if name := next((name for name in BOXOBAN_SETS if Path(spec).match(name)), None):
        return label(name)
    return "Standard input" if spec == "-" else Path(spec).name or spec
