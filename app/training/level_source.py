"""Where the levels of each training round come from."""

import functools
import math
from collections.abc import Iterator, Sequence
from random import Random

from ..errors import LevelError, PushwiseError
from ..levels.generator import generate_level
from ..levels.level import Level
from ..levels.library.catalog import open_collection

_SIDES = range(6, 14)
_MOST_BOXES = 7
_MOST_STATES = 12_000_000
_RUN = 50
"""Levels that are taken in a row: a folder is quick to read only in order."""


class LevelSource:
    """Walks through collections round by round, each in a fixed shuffled order.

    A collection's share goes by the fourth root of its size, so a small one is not drowned.
    """

    def __init__(self, specs: Sequence[str]) -> None:
        self._collections = [open_collection(spec) for spec in specs]
        self.size = sum(map(len, self._collections))
        self._orders = [_shuffled_runs(len(each)) for each in self._collections]
        if specs and not any(entry.level for each in self._collections for entry in each):
            raise PushwiseError(f"{', '.join(specs)}: no playable level to learn from")

    @classmethod
    @functools.lru_cache(maxsize=1)
    def of(cls, specs: tuple[str, ...]) -> "LevelSource":
        """Opened once in each worker process."""
        return cls(specs)

    def take(self, round_number: int, count: int) -> Iterator[Level]:
        """About `count` levels. They depend on the round alone, so a resumed run goes on alike."""
        total = sum(len(each) ** 0.25 for each in self._collections)
        for collection, order in zip(self._collections, self._orders, strict=True):
            share = math.ceil(count * len(order) ** 0.25 / total)
            for index in range(round_number * share, (round_number + 1) * share):
                if level := collection[order[index % len(order)]].level:
                    yield level


def _shuffled_runs(size: int) -> list[int]:
    """Collections are often sorted by author or by difficulty."""
    starts = list(range(0, size, _RUN))
    Random(size).shuffle(starts)
    return [index for start in starts for index in range(start, min(start + _RUN, size))]


def generated_levels(random: Random, count: int) -> Iterator[Level]:
    """Levels of many sizes that the teacher can afford."""
    for _ in range(count):
        width, height = random.choice(_SIDES), random.choice(_SIDES)
        floor = (width - 2) * (height - 2) * 3 // 5
        counts = [
            boxes
            for boxes in range(1, min(_MOST_BOXES, floor // 3) + 1)
            if math.comb(floor, boxes) * floor <= _MOST_STATES
        ]
        (boxes,) = random.choices(counts, weights=counts)
        try:
            yield generate_level(random.getrandbits(48), width, height, boxes)
        except LevelError:
            continue  # A crowded room may leave nothing to pull.
