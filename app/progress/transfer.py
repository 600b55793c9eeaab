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
from ..levels.collection import About, Entry, SavedMoves
from ..levels.formats.writers import Written, check_writable, write_levels
from ..levels.level import Level
from ..levels.library.catalog import BUNDLED, open_collection, open_quietly
from ..levels.lurd import length
from ..paths import typed_path
from ..wording import counted
from .boards import board_of, copy_key
from .games import ASSISTED, Snapshot, to_moves, to_snapshot
from .solutions import Author, Solution
from .store import Store

OnProgress = Callable[[int, int], None]
"""Given the levels that are done, and how many there are."""
_METRICS = ("moves", "pushes")
_TITLE = "Pushwise solutions"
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
    wrong_moves: int = 0
    """How many of those are solutions or snapshots."""
    files: int = 0
    """Of those that were named, how many could be opened."""

    def __str__(self) -> str:
        added = f"{counted(self.solutions, 'solution')} and {counted(self.snapshots, 'snapshot')}"
        return f"Added {added}; {self.known:,} known already; {len(self.wrong):,} wrong."


def import_solutions(
    *paths: str | Path, symbols: str | None = None, on_progress: OnProgress | None = None
) -> Imported:
    """Store the sound solutions and the unfinished games of level files or folders."""
    with _own_store() as store:
        return import_into(store, paths, symbols, on_progress)


def export_solutions(path: str | Path) -> Written:
    """Write every solution, snapshot and game in progress, with its level, as SOK or JSON."""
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
    report, done, total = Imported(), 0, 0
    sources: list[Iterable[Entry]] = []
    for spec in map(str, paths):
        try:
            collection = open_collection(spec, symbols)
        except LevelError as error:
            report.wrong.append(str(error))
        else:
            sources.append(map(_as_solvers, collection) if spec in BUNDLED else collection)
            total += len(collection)
    report.files, entries = len(sources), itertools.chain.from_iterable(sources)
    while not (cancel and cancel.is_set()) and (batch := list(itertools.islice(entries, _BATCH))):
        for entry in batch:
            report.wrong += filter(None, (entry.error, *entry.rejected))
            report.wrong_moves += len(entry.rejected)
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


def _as_solvers(entry: Entry) -> Entry:
    """The solutions that come with Pushwise are not the player's."""
    return entry.with_saved(each._replace(by_solver=True) for each in entry.saved)


def _import_entry(store: Store, level: Level, entry: Entry, report: Imported) -> None:
    store.register(level, entry.author)
    stored = {each[:2]: each for each in store.solutions(level)}
    solutions = [each for each in entry.saved if each.wins]
    # A solver's is kept only if it beats those before it, so the longest go first.
    for saved in sorted(solutions, key=lambda each: length(each.lurd, "moves"), reverse=True):
        is_new = _import_solution(store, level, saved, stored)
        report.solutions += is_new
        report.known += not is_new
    for saved in (each for each in entry.saved if not each.wins):
        try:
            is_new = _import_snapshot(store, level, saved)
        except MoveError as error:
            name = f"the snapshot “{saved.name}”" if saved.name else "a snapshot"
            report.wrong.append(f"{entry.source}: level {entry.number}: {name}: {error}")
            report.wrong_moves += 1
        else:
            report.snapshots += is_new
            report.known += not is_new


def _import_solution(
    store: Store, level: Level, saved: SavedMoves, stored: dict[tuple[str, Author], Solution]
) -> bool:
    """`stored` is kept up to date, as to read it again would replay every solution in it."""
    author: Author = "solver" if saved.by_solver else "player"
    for metric in saved.optimal:
        claimed = length(saved.lurd, metric)[0]
        if all(claimed <= length(lurd, metric)[0] for lurd, _ in stored):
            store.add_bound(level, metric, claimed)
    if same := stored.get((saved.lurd, author)):
        if saved.name and not same.name:
            store.name_solution(level, same, saved.name)
            stored[saved.lurd, author] = same._replace(name=saved.name)
        return False
    before = store.count_solutions(level)
    store.add_solution(level, saved.lurd, author, saved.name)
    stored[saved.lurd, author] = Solution(saved.lurd, author, None, saved.name)
    return store.count_solutions(level) > before


def _import_snapshot(store: Store, level: Level, saved: SavedMoves) -> bool:
    """It never takes the place of another of the same name."""
    new = to_snapshot(level, saved.lurd, saved.by_solver, saved.name, time.time())
    first = new.name or f"Snapshot {new.moves}/{new.pushes}"
    moves = to_moves(level, new.actions, new.reverse)
    taken = {each.name: each for each in store.snapshots(level)}
    for name in itertools.chain([first], (f"{first} ({number})" for number in itertools.count(2))):
        if (old := taken.get(name)) is None:
            break
        with suppress(MoveError):
            if to_moves(level, old.actions, old.reverse) == moves:
                return False
    store.save_snapshot(level, new._replace(name=name))
    return True


def export_from(store: Store, path: str | Path) -> Written:
    check_writable(path, default=".sok")
    if Path(path).suffix.lower() == ".slc":
        raise PushwiseError(f"{path}: SLC has no place for solutions; use .sok or .json")
    lost = _find_boards(store)
    if not (entries := stored_entries(store)):
        raise PushwiseError("there are no solutions or snapshots to export yet")
    written = write_levels(path, entries, about=About(_TITLE), default=".sok")
    note = f"Left out until you open them again: the games of {counted(lost, 'level')}."
    return written._replace(notes=(*written.notes, note)) if lost else written


def is_export(path: str | Path) -> bool:
    """Whether `export_solutions` wrote this file."""
    with suppress(LevelError):
        return open_quietly(str(typed_path(path).absolute())).about.title == _TITLE
    return False


def _find_boards(store: Store) -> int:
    """Look for the unknown boards where they were played. Returns how many stay unknown."""
    wanted = store.unknown_boards()
    for spec in {spec for specs in wanted.values() for spec in specs}:
        with suppress(LevelError):
            for entry in open_quietly(spec):
                if entry.level and wanted.pop(copy_key(entry.level), None) is not None:
                    store.register(entry.level, entry.author)
                if not wanted:
                    return 0
    return len(wanted)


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
    snapshots = list(_unfinished(level, reversed(store.snapshots(level))))
    yield from snapshots
    for game in _unfinished(level, store.games_in_progress(level)):
        if all(game.lurd != each.lurd for each in snapshots):
            yield game


def _unfinished(level: Level, snapshots: Iterable[Snapshot]) -> Iterator[SavedMoves]:
    for snapshot in snapshots:
        with suppress(MoveError):
            moves = to_moves(level, snapshot.actions, snapshot.reverse)
            yield SavedMoves(moves, False, snapshot.name, ASSISTED in snapshot.actions)
