"""How many of each collection's levels the player has solved."""

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Event
from typing import NamedTuple

from ....errors import LevelError
from ....levels.collection import Collection
from ....levels.library.catalog import BUNDLED, levels_present, open_quietly, set_path
from ....levels.library.sets import SETS
from ....progress.boards import level_key
from ..services import Services
from .overview import ROWS_LANE
from .source import Source

_MOST_LEVELS, _MOST_BYTES, _MOST_FILES = 25_000, 2_000_000, 5_000
"""In a larger collection, a level counts only if it was played there."""
_PAUSE_SECONDS = 0.05


class Tally(NamedTuple):
    solved: int
    levels: int
    """0 if unknown."""


class _Contents(NamedTuple):
    levels: int
    keys: tuple[str, ...] | None
    """None if there are too many to read."""


class Tallies:
    """Levels are known by their content, so counting reads them, once for each state of a file."""

    def __init__(self, services: Services) -> None:
        self._services = services
        self._known: dict[str, tuple[object, _Contents]] = {}
        self._shown: dict[str, tuple[Collection, _Contents]] = {}
        """What is too large to open for a count is counted as it was when it was last shown."""
        self._tallies: dict[str, Tally] = {}

    def of(self, spec: str) -> Tally:
        return self._tallies.get(spec, Tally(0, 0))

    def count(self, specs: Sequence[str], shown: Source | None, solved: frozenset[str]) -> None:
        """One after another, starting with the one that is shown."""
        spec, opened = shown or (specs[0], None)

        def done(contents: _Contents) -> None:
            if contents.keys is None:
                count = self._services.store.solved_in(spec)
            else:
                count = sum(key in solved for key in contents.keys)
            self._tallies[spec] = Tally(count, contents.levels)
            if rest := [other for other in specs if other != spec]:
                self.count(rest, None, solved)

        self._services.jobs.start("count", partial(self._contents, spec, opened), done)

    def _contents(self, spec: str, opened: Collection | None, cancel: Event) -> _Contents:
        stamp = _stamp(spec) if spec else None
        if stamp is not None and spec in self._known and self._known[spec][0] == stamp:
            return self._known[spec][1]
        if stamp is None and spec in self._shown and opened in (None, self._shown[spec][0]):
            return self._shown[spec][1]
        if stamp is not None and not cancel.is_set():
            with suppress(LevelError):
                opened = open_quietly(spec)
        if opened is None:
            return _Contents(levels_present(spec) if spec in SETS else 0, None)
        contents = _Contents(len(opened), self._keys(opened, cancel))
        if stamp is not None and not cancel.is_set():
            self._known[spec] = (stamp, contents)
        elif contents.keys is not None and spec not in SETS:
            self._shown[spec] = (opened, contents)
        return contents

    def _keys(self, collection: Collection, cancel: Event) -> tuple[str, ...] | None:
        if len(collection) > _MOST_LEVELS:
            return None
        keys = []
        for entry in collection:
            # Both want the interpreter, and the table is what the player is waiting for.
            while self._services.jobs.busy(ROWS_LANE) and not cancel.is_set():
                cancel.wait(_PAUSE_SECONDS)
            if cancel.is_set():
                return None
            self._services.jobs.give_way()
            keys += [level_key(entry.level)] if entry.level else []
        return tuple(keys)


def _stamp(spec: str) -> tuple[tuple[int, int], ...] | None:
    """The size and time of each of its files; None if they are too much to open for a count."""
    if spec in BUNDLED:
        return ()
    root = set_path(spec) if spec in SETS else Path(spec)
    walked = (Path(folder, name) for folder, _, names in os.walk(root) for name in names)
    stamps, total = [], 0
    with suppress(OSError):
        for status in map(Path.stat, [root] if root.is_file() else walked):
            stamps.append((status.st_size, status.st_mtime_ns))
            total += status.st_size
            if total > _MOST_BYTES or len(stamps) > _MOST_FILES:
                return None
    return tuple(stamps) or None
