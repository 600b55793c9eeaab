"""Which levels a run covers."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..errors import LevelError, PushwiseError
from ..levels.collection import Collection, Entry
from ..levels.formats.symbols import SYMBOLS_HINT
from ..levels.library.catalog import open_collection


class Span(NamedTuple):
    """Consecutive levels of one collection."""

    collection: Collection
    numbers: range

    def entries(self) -> Iterator[Entry]:
        return map(self.collection.entry, self.numbers)


def select(
    specs: Sequence[str], level_range: str | None = None, symbols: str | None = None
) -> list[Span]:
    """Open each LEVELS argument and keep the levels `N`, `A-B` or `A-` of each."""
    spans: dict[str, Span] = {}
    for collection in (open_collection(spec, symbols) for spec in specs):
        if collection.name in spans:
            raise PushwiseError(f"{collection.name}: given twice")
        spans[collection.name] = Span(collection, _numbers(collection, level_range))
    return list(spans.values())


def require_playable(entries: Iterator[Entry]) -> None:
    """Raise the first entry's error unless some entry can be played."""
    first = next(entries)
    if first.error and all(entry.error for entry in entries):
        hint = f". {SYMBOLS_HINT}" if "board character" in first.error else ""
        raise LevelError(first.error + hint)


def _numbers(collection: Collection, level_range: str | None) -> range:
    if level_range is None:
        return range(1, len(collection) + 1)
    match = re.fullmatch(r"([0-9]{1,12})(?:\s*([-–])\s*([0-9]{1,12})?)?", level_range.strip())
    if not match:
        raise PushwiseError(f"--level takes a number or a range like 1-100, not {level_range!r}")
    first = collection.entry(int(match[1])).number
    last = int(match[3] or len(collection)) if match[2] else first
    if last < first:
        raise PushwiseError(f"--level {level_range}: the range ends before it starts")
    return range(first, min(last, len(collection)) + 1)
