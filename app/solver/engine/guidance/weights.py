"""The push policy's weights: their layout, and the file that holds them."""

import functools
import itertools
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....errors import PolicyError
from ....paths import asset, replacing, typed_path
from ..runtime.arrays import Array, aligned
from ..runtime.products import MOST_WEIGHT, paired
from ..runtime.vectors import LANES

FORMAT = 2
"""Format 1 is the same, with always six layers of 32 channels."""
_DEFAULT = asset("policies", "pushes.npz")

CONTEXT, SOURCE, TARGET = range(_HEADS := 3)
"""To a move: from the summary, from its box's cell and from its target."""
STAND, SCORE, LINEAR, DOUBT, MOVES_LEFT = range(_ROWS := 5)
"""`LINEAR` takes a move's features straight to its score."""


class Shape(NamedTuple):
    layers: int
    channels: int
    """A multiple of LANES."""

    @classmethod
    def of(cls, weights: Array) -> "Shape":
        height, channels = weights.shape[-2:]
        return cls((height - cls(0, channels).height) // (3 * channels), channels)

    @property
    def heights(self) -> dict[str, list[int]]:
        """The weights are these matrices, one below the other, with a row for each input."""
        return {
            "embed": [LANES],  # from a cell's features
            "layers": [self.channels] * 3 * self.layers,  # a cell, its neighbours, their contrast
            "summary": [self.channels, self.channels, LANES],  # mean, maximum, position's features
            "heads": [self.channels] * _HEADS,
            "move": [LANES],
            "rows": [_ROWS],
        }

    @property
    def height(self) -> int:
        return sum(map(sum, self.heights.values()))


class Network(NamedTuple):
    """One side's weights as the compiled network reads them: `paired`, LANES outputs at a time."""

    embed: Array
    layers: Array
    summary: Array
    heads: Array
    move: Array
    rows: Array


Networks = tuple[Network, ...]
"""For pushes, and for pulls."""


def push_policy_path(name: str) -> Path:
    return _DEFAULT if name == "default" else typed_path(name)


def networks_of(weights: Array) -> Networks:
    return tuple(map(_network_of, weights))


def _network_of(weights: Array) -> Network:
    layers, channels = shape = Shape.of(weights)
    ends = list(itertools.accumulate(map(sum, shape.heights.values())))
    embed, hidden, summary, heads, move, rows = np.split(weights, ends[:-1])

    def by_output(matrix: Array) -> Array:
        return np.array([paired(part) for part in np.hsplit(matrix, channels // LANES)])

    return Network(
        aligned(by_output(embed)),
        aligned(np.array([by_output(each) for each in np.split(hidden, layers)])),
        aligned(by_output(summary)),
        aligned(np.array([by_output(each) for each in np.split(heads, _HEADS)])),
        aligned(by_output(move)),
        aligned(rows.reshape(-1, LANES).astype(np.float32)),
    )


def load_weights(name: str = "default") -> Array:
    """[pushes or pulls, row, channel]"""
    return _current(name)[0]


def load_networks(name: str = "default") -> Networks:
    return _current(name)[1]


def _current(name: str) -> tuple[Array, Networks]:
    """Read once for each version of the file."""
    path = push_policy_path(name)
    try:
        status = path.stat()
        return _load(path, (status.st_ino, status.st_mtime_ns, status.st_size))
    except OSError as error:
        raise PolicyError(
            f"{path}: can't read the push policy: {error.strerror or error}"
        ) from error


def are_usable(weights: Array) -> bool:
    """The bound is of 16 bits. It keeps every probability finite, on which `unsolvable` rests."""
    if weights.ndim != 3 or not weights.size or weights.shape[2] % LANES:
        return False
    shape = Shape.of(weights)
    fits = shape.layers > 0 and weights.shape[:2] == (2, shape.height)
    return fits and bool(np.abs(weights).max() < MOST_WEIGHT)


def save_weights(weights: Array, path: Path) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, format=FORMAT, weights=weights.astype(np.float32))


@functools.lru_cache(maxsize=4)
def _load(path: Path, version: tuple[int, int, int]) -> tuple[Array, Networks]:
    damaged = PolicyError(f"{path}: damaged, or not a policy from pushwise train --method pushes")
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file) as arrays:
            if (found := int(arrays["format"])) > FORMAT:
                raise PolicyError(f"{path}: push policy format {found} needs a newer Pushwise")
            weights = arrays["weights"].astype(np.float32)
    except (PolicyError, OSError):
        raise
    except Exception as error:  # NumPy, zipfile and zlib share no narrower base.
        raise damaged from error
    if not are_usable(weights):
        raise damaged
    return weights, networks_of(weights)
