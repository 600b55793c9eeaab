"""The collections on offer: the one being browsed, recent ones, and Boxoban downloads."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import takewhile
from pathlib import Path
from threading import Event
from typing import NamedTuple

from app.levels.collection import Collection, Entry
from app.levels.library.catalog import (
    BOXOBAN_SETS,
    BUNDLED,
    is_available,
    levels_present,
    open_collection,
)
from app.progress.store import level_key
from app.ui.model.services import Services

_MOST_RECENT = 6
_MOST_COUNTED = 5_000
"""Counting a collection's solved levels reads them all."""


class Source(NamedTuple):
    spec: str
    """What opens the collection again, from any folder; empty if nothing does."""
    collection: Collection

    @classmethod
    def open(cls, spec: str) -> "Source":
        collection = open_collection(spec)
        if spec == "-":
            return cls("", collection)
        return cls(spec if is_named(spec) else str(Path(spec).expanduser().resolve()), collection)

    @property
    def name(self) -> str:
        return label(self.spec or self.collection.name)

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

    def tally(self, keys: frozenset[str], cancel: Event) -> int:
        """How many of the levels have one of these keys."""
        entries = takewhile(lambda _: not cancel.is_set(), self.collection)
        return sum(level_key(entry.level) in keys for entry in entries if entry.level)

    def onward(self, number: int) -> Iterable[int]:
        """Every level's number, from `number` round to the one before it."""
        size = len(self.collection)
        return ((number - 1 + step) % size + 1 for step in range(size))


def is_named(spec: str) -> bool:
    return spec in BUNDLED or spec in BOXOBAN_SETS


def label(spec: str) -> str:
    if is_named(spec):
        return spec.replace("-", " ").replace("/", " ").capitalize()
    if name := next((name for name in BOXOBAN_SETS if Path(spec).match(name)), None):
        return label(name)
    return "Standard input" if spec == "-" else Path(spec).name or spec


def _is_complete(name: str) -> bool:
    return levels_present(name) == BOXOBAN_SETS[name]


class Library:
    def __init__(self, services: Services) -> None:
        self._services = services
        self.source: Source | None = None
        self.opening = ""
        """The name of what the latest `open` was asked for."""
        self.downloading = ""
        self.downloaded_share = 0.0
        self.refresh()

    @property
    def busy(self) -> bool:
        return self._services.jobs.busy("open")

    def refresh(self) -> None:
        store = self._services.store
        self.solved, self.solved_by_solver = store.solved("player"), store.solved("solver")
        self.last_played = store.recent()
        self.recent = [spec for spec in self.last_played if not is_named(spec)][:_MOST_RECENT]
        self.available = set(filter(is_available, BOXOBAN_SETS))
        self.complete = set(filter(_is_complete, self.available))
        self.solved_count = 0
        self._services.jobs.cancel("count")
        if self.solved and self.source and len(self.source.collection) <= _MOST_COUNTED:
            count = partial(self.source.tally, self.solved)
            self._services.jobs.start("count", count, partial(setattr, self, "solved_count"))

    def open(
        self, name: str, read: Callable[[], Source], opened: Callable[[Source, Entry | None], None]
    ) -> None:
        """`opened` also gets the level to play: the one last played, else the first playable."""
        self.opening, last_played = name, self._services.store.recent()

        def work(cancel: Event) -> tuple[Source, Entry | None]:
            source = read()
            numbers = source.onward(last_played.get(source.spec, 1))
            return source, source.first(numbers, cancel=cancel)

        self._services.jobs.start("open", work, lambda found: opened(*found))

    def download(self, name: str, finished: Callable[[], None]) -> None:
        def work(cancel: Event) -> None:
            from app.levels.library.download import download_set

            download_set(name, on_progress=partial(self._counted, cancel), cancel=cancel)

        def done(_: None) -> None:
            self.stop_download()
            finished()

        def failed(message: str) -> None:
            self.stop_download()
            self._services.complain(message)

        self.downloading, self.downloaded_share = name, 0.0
        self._services.jobs.start("download", work, done, failed)

    def stop_download(self) -> None:
        self._services.jobs.cancel("download")
        self.downloading = ""
        self.refresh()

    def _counted(self, cancel: Event, done: int, total: int) -> None:
        if not cancel.is_set():
            self.downloaded_share = done / max(total, 1)
