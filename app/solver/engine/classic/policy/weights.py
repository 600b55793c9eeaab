"""The push policy's weights: their layout, and the file that holds them."""

import functools
import itertools
from pathlib import Path

import numpy as np

from app.errors import PolicyError
from app.paths import asset, replacing, typed_path
from app.solver.engine.runtime.arrays import Array
from app.solver.engine.runtime.vectors import LANES, new_vectors

FORMAT = 1
LAYERS = 3
_DEFAULT = asset("policies", "pushes.npz")

HEIGHTS = {
    "embed": LANES,  # from a cell's features
    "layers": LAYERS * 3 * LANES,  # from a cell, its neighbours' mean, and their contrast
    "summary": 3 * LANES,  # from the cells' mean, their maximum, and the scene's features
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


def push_policy_path(name: str) -> Path:
    return _DEFAULT if name == "default" else typed_path(name)


def copy_weights(weights: Array) -> Array:
    """[pushes or pulls, row, lane], laid out for the compiled network."""
    copied = new_vectors(2 * ROWS).reshape(2, ROWS, LANES)
    copied[:] = weights
    return copied


def load_weights(name: str = "default") -> Array:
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
    """A bound on the weights keeps every probability finite, on which `unsolvable` rests."""
    return weights.shape == (2, ROWS, LANES) and bool(np.abs(weights).max() < 100)


def save_weights(weights: Array, path: Path) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, format=FORMAT, weights=weights.astype(np.float32))


@functools.lru_cache(maxsize=4)
def _load(path: Path, version: tuple[int, int, int]) -> Array:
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
    return copy_weights(weights)
