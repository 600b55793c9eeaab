"""The push policy's weights: their layout, and the file that holds them."""

import functools
import itertools
from pathlib import Path

import numpy as np

from ....errors import PolicyError
from ....paths import asset, replacing, typed_path
from ..runtime.arrays import Array, record_type
from ..runtime.products import MOST_WEIGHT, paired
from ..runtime.vectors import LANES, new_vectors

FORMAT = 1
LAYERS = 6
_DEFAULT = asset("policies", "pushes.npz")

HEIGHTS = {
    "embed": LANES,  # from a cell's features
    "layers": LAYERS * 3 * LANES,  # from a cell, its neighbours' mean, and their contrast
    "summary": 3 * LANES,  # from the cells' mean, their maximum, and the analysis's features
    "context": LANES,  # from the summary, to every move
    "source": LANES,
    "target": LANES,
    "move": LANES,
    "stand": 1,
    "score": 1,
    "linear": 1,  # a move's features, straight to its score
    "doubt": 1,
    "moves_left": 1,
}
"""A network is one array of vectors. Each part has so many of its rows, one for each input."""
*_FIRST_ROWS, ROWS = itertools.accumulate(HEIGHTS.values(), initial=0)
(
    EMBED,
    FIRST_LAYER,
    SUMMARY,
    CONTEXT,
    SOURCE,
    TARGET,
    MOVE,
    STAND,
    SCORE,
    LINEAR,
    DOUBT,
    MOVES_LEFT,
) = _FIRST_ROWS


NETWORK = record_type(
    embed=(np.int16, (LANES // 2, 2 * LANES)),
    layers=(np.int16, (LAYERS, 3 * LANES // 2, 2 * LANES)),
    summary=(np.int16, (3 * LANES // 2, 2 * LANES)),
    **dict.fromkeys(("context", "source", "target", "move"), (np.int16, (LANES // 2, 2 * LANES))),
    **{name: (np.float32, (1, LANES)) for name, height in HEIGHTS.items() if height == 1},
)
"""One side's weights as the compiled network reads them, with the matrices `paired`."""


def push_policy_path(name: str) -> Path:
    return _DEFAULT if name == "default" else typed_path(name)


def networks_of(weights: Array) -> Array:
    """A NETWORK for pushes and one for pulls."""
    networks = _new_networks()
    for network, rows in zip(networks, weights, strict=True):
        for (name, height), first in zip(HEIGHTS.items(), _FIRST_ROWS, strict=True):
            part = rows[first : first + height]
            network[name] = (paired(part) if height > 1 else part).reshape(NETWORK[name].shape)
    return networks


def copy_networks(networks: Array) -> Array:
    copied = _new_networks()
    copied[:] = networks
    return copied


def _new_networks() -> Array:
    return new_vectors(2 * NETWORK.itemsize // (4 * LANES)).ravel().view(NETWORK)


def load_weights(name: str = "default") -> Array:
    """[pushes or pulls, row, lane]"""
    return _current(name)[0]


def load_networks(name: str = "default") -> Array:
    return _current(name)[1]


def _current(name: str) -> tuple[Array, Array]:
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
    return weights.shape == (2, ROWS, LANES) and bool(np.abs(weights).max() < MOST_WEIGHT)


def save_weights(weights: Array, path: Path) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, format=FORMAT, weights=weights.astype(np.float32))


@functools.lru_cache(maxsize=4)
def _load(path: Path, version: tuple[int, int, int]) -> tuple[Array, Array]:
    damaged = PolicyError(f"{path}: damaged, or not a policy from pushwise train --method pushes")
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file) as arrays:
            if (found := int(arrays["format"])) != FORMAT:
                raise PolicyError(f"{path}: push policy format {found} needs a newer Pushwise")
            weights = arrays["weights"].astype(np.float32)
    except (PolicyError, OSError):
        raise
    except Exception as error:  # NumPy, zipfile and zlib share no narrower base.
        raise damaged from error
    if not are_usable(weights):
        raise damaged
    return weights, networks_of(weights)
