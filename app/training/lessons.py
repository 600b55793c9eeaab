"""Where the levels of each training round come from."""

import functools
import math
from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from app.errors import LevelError, PushwiseError
from app.levels.generator import generate_level
from app.levels.level import Level
from app.levels.library.catalog import open_collection

_SIDES = range(6, 14)
_MOST_BOXES = 7
_MOST_STATES = 12_000_000
_SIZES_PER_ROUND = 4


class LevelSource:
    """Walks through collections round by round, taking from each in proportion to its size."""

    def __init__(self, specs: Sequence[str]) -> None:
        self._collections = [open_collection(spec) for spec in specs]
        self.size = sum(map(len, self._collections))
        if specs and not any(entry.level for each in self._collections for entry in each):
            raise PushwiseError(f"{', '.join(specs)}: no playable level to learn from")

    @classmethod
    @functools.lru_cache(maxsize=1)
    def of(cls, specs: tuple[str, ...]) -> "LevelSource":
        """Opened once in each worker process."""
        return cls(specs)

    def take(self, round_number: int, count: int) -> Iterator[Level]:
        """About `count` levels. They depend on the round alone, so a resumed run goes on alike."""
        for collection in self._collections:
            share = math.ceil(count * len(collection) / self.size)
            for index in range(round_number * share, (round_number + 1) * share):
                if level := collection[index % len(collection)].level:
                    yield level


def generated_levels(random: Random, count: int) -> Iterator[Level]:
    """Levels of a few sizes, since a batch holds one size, that the teacher can afford."""
    sizes = [(random.choice(_SIDES), random.choice(_SIDES)) for _ in range(_SIZES_PER_ROUND)]
    for _ in range(count):
        width, height = random.choice(sizes)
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


def random_symmetry(grids: np.ndarray, random: Random) -> np.ndarray:
    """The same one of the eight symmetries on all of [count, height, width]."""
    turned = np.rot90(grids, random.randrange(4), axes=(1, 2))
    return np.ascontiguousarray(turned[:, ::-1] if random.random() < 0.5 else turned)
