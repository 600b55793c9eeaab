"""The arrays and records that compiled code works on."""

import math
from typing import Any

import numpy as np
import numpy.typing as npt

from .jit import kernel

_CACHE_LINE = 64

Array = npt.NDArray[Any]
Record = Any
"""An element of a structured array. Compiled code reads and writes its fields as attributes."""


def record_type(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def aligned_zeros(shape: tuple[int, ...], kind: npt.DTypeLike) -> Array:
    """On cache lines, so that no load of a vector straddles two."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    spare = np.zeros(size + _CACHE_LINE, np.uint8)
    first = -spare.__array_interface__["data"][0] % _CACHE_LINE
    return spare[first : first + size].view(kind).reshape(shape)


def aligned(array: Array) -> Array:
    copied = aligned_zeros(array.shape, array.dtype)
    copied[...] = array
    return copied


@kernel
def fill(array: Array, value: int) -> None:
    for index in range(len(array)):
        array[index] = value


@kernel
def copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]
