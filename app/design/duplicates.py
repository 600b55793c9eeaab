"""Levels that repeat an earlier one, also when turned, mirrored or decorated differently."""

from ..levels.collection import Entry
from ..levels.symmetry import canonical


class Duplicates:
    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def first_copy(self, entry: Entry) -> int | None:
        """The number of the first entry seen with the same game, unless that is this one."""
        if entry.level is None:
            return None
        first = self._numbers.setdefault(canonical(entry.level).key, entry.number)
        return None if first == entry.number else first
