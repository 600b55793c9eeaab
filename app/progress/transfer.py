"""Solutions and snapshots from level files into the player's database, and back out."""

import itertools
import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import LevelError, MoveError, PushwiseError
from ..levels.collection import About, Collection, Entry, SavedMoves
from ..levels.formats.writers import Written, check_writable, write_levels
from ..levels.level import Level
from ..levels.library.catalog import open_collection
from ..levels.lurd import length
from .boards import board_of
from .games import ASSISTED, to_moves, to_snapshot
from .solutions import Author
from .store import Store

OnProgress = Callable[[int, int], None]
"""Given the levels that are done, and how many there are."""
_METRICS = ("moves", "pushes")
_BATCH = 50
"""Levels in one transaction: few enough that the game's own writes never wait for long."""


@dataclass
class Imported:
    solutions: int = 0
    """Added, as are `snapshots`."""
    snapshots: int = 0
    known: int = 0
    """Stored already; or a solver's, of which better ones are."""
    wrong: list[str] = field(default_factory=list)
    """The place and the cause of each solution, level or file that could not be taken."""
    files: int = 0
    """Of those that were named, how many could be opened."""

    def __str__(self) -> str:
        added = f"{self.solutions:,} solution{'s' * (self.solutions != 1)}"
        added += f" and {self.snapshots:,} snapshot{'s' * (self.snapshots != 1)}"
        return f"Added {added}; {self.known:,} known already; {len(self.wrong):,} wrong."


def import_solutions(
    *paths: str | Path, symbols: str | None = None, on_progress: OnProgress | None = None
) -> Imported:
    """Store the sound solutions and the unfinished games of level files or folders."""
    with _own_store() as store:
        return import_into(store, paths, symbols, on_progress)


def export_solutions(path: str | Path) -> Written:
    """Write every stored solution and snapshot, with its level, to a SOK or a JSON file."""
    with _own_store(writes=False) as store:
        return export_from(store, path)


@contextmanager
def _own_store(writes: bool = True) -> Iterator[Store]:
    with closing(Store(logging.getLogger("pushwise").warning)) as store:
        if writes and store.database.trouble:
            raise PushwiseError(f"nothing can be imported: {store.database.trouble}")
        yield store


def import_into(
    store: Store,
    paths: Iterable[str | Path],
    symbols: str | None = None,
    on_progress: OnProgress | None = None,
    cancel: threading.Event | None = None,
) -> Imported:
    """What a kill or a cancel leaves undone, the same import does later."""
    report, done = Imported(), 0
    collections: list[Collection] = []
    for path in paths:
        try:
            collections.append(open_collection(str(path), symbols))
        except LevelError as error:
            report.wrong.append(str(error))
    report.files, total = len(collections), sum(map(len, collections))
    entries = itertools.chain.from_iterable(collections)
    while not (cancel and cancel.is_set()) and (batch := list(itertools.islice(entries, _BATCH))):
        for entry in batch:
            report.wrong += filter(None, (entry.error, *entry.rejected))
            if entry.level and entry.saved:
                board_of(entry.level)  # Slow, so not within the transaction.
        with store.database.transaction():
            for entry in batch:
                if entry.level and entry.saved:
                    _import_entry(store, entry.level, entry, report)
        done += len(batch)
        if on_progress:
            on_progress(done, total)
    return report


def _import_entry(store: Store, level: Level, entry: Entry, report: Imported) -> None:
    store.register(level, entry.author)
    # A solver's is kept only if it beats those before it, so the longest go first.
    for saved in sorted(
        entry.saved, key=lambda each: -len(each.lurd) * (each.wins and each.by_solver)
    ):
        try:
            is_new = (_import_solution if saved.wins else _import_snapshot)(store, level, saved)
        except MoveError as error:
            report.wrong.append(f"{entry.source}: level {entry.number}: {error}")
            continue
        report.solutions += is_new and saved.wins
        report.snapshots += is_new and not saved.wins
        report.known += not is_new


def _import_solution(store: Store, level: Level, saved: SavedMoves) -> bool:
    author: Author = "solver" if saved.by_solver else "player"
    before = store.solutions(level)
    for metric in saved.optimal:
        claimed = length(saved.lurd, metric)[0]
        if all(claimed <= length(each.lurd, metric)[0] for each in before):
            store.add_bound(level, metric, claimed)
    if same := next((each for each in before if each[:2] == (saved.lurd, author)), None):
        if saved.name and not same.name:
            store.name_solution(level, same, saved.name)
        return False
    store.add_solution(level, saved.lurd, author, saved.name)
    return author == "player" or len(store.solutions(level)) > len(before)


def _import_snapshot(store: Store, level: Level, saved: SavedMoves) -> bool:
    """It never takes the place of another of the same name."""
    new = to_snapshot(level, saved.lurd, saved.by_solver, saved.name, time.time())
    first = new.name or f"Snapshot {new.moves}/{new.pushes}"
    taken = {each.name: each for each in store.snapshots(level)}
    for name in itertools.chain([first], (f"{first} ({number})" for number in itertools.count(2))):
        if (old := taken.get(name)) is None:
            break
        with suppress(MoveError):
            if to_moves(level, old.actions, old.reverse) == to_moves(
                level, new.actions, new.reverse
            ):
                return False
    store.save_snapshot(level, new._replace(name=name))
    return True


def export_from(store: Store, path: str | Path) -> Written:
    check_writable(path, default=".sok")
    if Path(path).suffix.lower() == ".slc":
        raise PushwiseError(f"{path}: SLC has no place for solutions; use .sok or .json")
    if not (entries := stored_entries(store)):
        raise PushwiseError("there are no solutions or snapshots to export yet")
    return write_levels(path, entries, about=About("Pushwise solutions"), default=".sok")


def stored_entries(store: Store) -> list[Entry]:
    entries: list[Entry] = []
    for level, designer in store.levels():
        if saved := list(_saved_moves(store, level)):
            entry = replace(Entry.of(level, len(entries) + 1), author=designer)
            entries.append(entry.with_saved(saved))
    return entries


def _saved_moves(store: Store, level: Level) -> Iterator[SavedMoves]:
    bounds = {metric: store.bound(level, metric) for metric in _METRICS}
    for lurd, author, _, name in store.solutions(level):
        optimal = tuple(metric for metric in _METRICS if length(lurd, metric)[0] == bounds[metric])
        yield SavedMoves(lurd, True, name, author == "solver", optimal)
    for snapshot in reversed(store.snapshots(level)):
        with suppress(MoveError):
            moves = to_moves(level, snapshot.actions, snapshot.reverse)
            yield SavedMoves(moves, False, snapshot.name, ASSISTED in snapshot.actions)
