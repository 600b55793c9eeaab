"""The arrays and records that compiled code works on."""

from typing import Any

import numpy as np
import numpy.typing as npt

from .jit import kernel

Array = npt.NDArray[Any]
Record = Any
"""An element of a structured array. Compiled code reads and writes its fields as attributes."""


def record_type(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


@kernel
def fill(array: Array, value: int) -> None:
    for index in range(len(array)):
        array[index] = value


@kernel
def copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]
