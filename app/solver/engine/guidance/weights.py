"""The push policy's weights: their layout, and the file that holds them."""

import functools
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....errors import PolicyError
from ....paths import asset, replacing, typed_path
from ..runtime.arrays import Array, aligned
from ..runtime.instructions.products import MOST_SHORT, grouped
from ..runtime.instructions.vectors import LANES
from .features import MOVE_FEATURES, ONE

FORMAT = 2
"""Format 1 has always six layers of 32 channels, and they are `rectified`."""
_DEFAULT = asset("policies", "pushes.npz")

STATE_ONE, WEIGHT_ONE = 32, 1024
"""A cell's state is bytes, with the first for 1; weights that are shorts have the second."""
FULL_STATE = 255
MOST_STATE, MOST_WEIGHT = FULL_STATE / STATE_ONE, MOST_SHORT / WEIGHT_ONE
_MOST_SUM = 10
"""Weights that are bytes are scaled so that half of a product can be this large."""

SOURCE, TARGET = range(2)
"""To a move: from its box's cell and from its target."""
STAND, SCORE, LINEAR, DOUBT, MOVES_LEFT = range(ROWS := 5)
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
            "heads": [self.channels] * 3,  # from the summary, the source and the target
            "move": [LANES],
            "rows": [ROWS],
        }

    @property
    def height(self) -> int:
        return sum(map(sum, self.heights.values()))


class Weights(NamedTuple):
    array: Array
    """[pushes or pulls, row, channel]"""
    rectified: bool = False
    """Do the layers only ever add to a state? Such layers tend to die in training."""


class ByteLayers(NamedTuple):
    matrices: Array
    """[layer, part of the outputs]"""
    scales: Array
    least_update: float


class Network(NamedTuple):
    """One side's weights as the compiled network reads them: `grouped`, LANES outputs at a time."""

    embed: Array
    embed_scales: Array
    layers: ByteLayers
    heads: Array
    head_scales: Array
    summary: Array
    context: Array
    move: Array
    rows: Array


Networks = tuple[Network, ...]
"""For pushes, and for pulls."""


def push_policy_path(name: str) -> Path:
    return _DEFAULT if name == "default" else typed_path(name)


def networks_of(weights: Weights) -> Networks:
    return tuple(_network_of(side, weights.rectified) for side in weights.array)


def _network_of(array: Array, rectified: bool) -> Network:
    layers, _ = shape = Shape.of(array)
    ends = list(itertools.accumulate(map(sum, shape.heights.values())))
    embed, hidden, summary, heads, move, rows = np.split(array, ends[:-1])
    context, *of_cells = np.split(heads, 3)
    rows = rows.astype(np.float32)
    rows[LINEAR] /= ONE
    rows[STAND] /= STATE_ONE
    embeds, embed_scales = _as_bytes([embed], ONE, STATE_ONE)
    return Network(
        embeds[0],
        embed_scales,
        byte_layers(np.split(hidden, layers), rectified),
        *_as_bytes(of_cells, STATE_ONE, 1),
        _as_shorts(summary),
        _as_shorts(context),
        _as_shorts(move[: len(MOVE_FEATURES)]),
        aligned(rows.reshape(-1, LANES)),
    )


def byte_layers(matrices: Sequence[Array], rectified: bool) -> ByteLayers:
    least = 0 if rectified else -1 - FULL_STATE
    return ByteLayers(*_as_bytes(matrices, STATE_ONE, STATE_ONE), float(least))


def _by_output(matrix: Array) -> Array:
    return np.array([grouped(part) for part in np.hsplit(matrix, matrix.shape[1] // LANES)])


def _as_shorts(matrix: Array) -> Array:
    return aligned(_by_output(np.rint(matrix * WEIGHT_ONE).astype(np.int16)))


def byte_units(matrices: Array, input_one: int) -> Array:
    """For each output, the step to which its weights are rounded."""
    least = _MOST_SUM * input_one / MOST_SHORT
    return np.maximum(np.abs(matrices).max(-2, keepdims=True) / 127, least)


def _as_bytes(matrices: Sequence[Array], input_one: int, output_one: int) -> tuple[Array, Array]:
    """Each output has a scale of its own. Also returns what the products must be multiplied by."""
    stacked = np.array(matrices, np.float64)
    units = byte_units(stacked, input_one)
    whole = [_by_output(matrix) for matrix in np.rint(stacked / units).astype(np.int8)]
    scales = (units * output_one / input_one).reshape(-1, LANES).astype(np.float32)
    return aligned(np.array(whole)), aligned(scales)


def load_weights(name: str = "default") -> Weights:
    return _current(name)[0]


def load_networks(name: str = "default") -> Networks:
    return _current(name)[1]


def _current(name: str) -> tuple[Weights, Networks]:
    """A user's file is read once for each version of it."""
    path = push_policy_path(name)
    try:
        if name == "default":  # A look at the file would show in the time of a tiny level.
            return _load(path, None)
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


def save_weights(weights: Weights, path: Path) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        array = weights.array.astype(np.float32)
        np.savez(file, format=FORMAT, weights=array, rectified=weights.rectified)


@functools.lru_cache(maxsize=4)
def _load(path: Path, version: tuple[int, int, int] | None) -> tuple[Weights, Networks]:
    damaged = PolicyError(f"{path}: damaged, or not a policy from pushwise train --method pushes")
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file) as arrays:
            if (found := int(arrays["format"])) > FORMAT:
                raise PolicyError(f"{path}: push policy format {found} needs a newer Pushwise")
            rectified = found == 1 or bool(arrays["rectified"])
            weights = Weights(arrays["weights"].astype(np.float32), rectified)
    except (PolicyError, OSError):
        raise
    except Exception as error:  # NumPy, zipfile and zlib share no narrower base.
        raise damaged from error
    if not are_usable(weights.array):
        raise damaged
    return weights, networks_of(weights)
