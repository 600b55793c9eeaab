"""Runs the engine's functions as plain Python, with the arithmetic of their machine code.

NumPy's scalars would not do: a sum of bytes would wrap, and a float32 times 0.5 would stay a
float32. So a function gets views of its arrays, which hand out Python's own numbers.
"""

import functools
import operator
import threading
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

_thread = threading.local()


def is_interpreting() -> bool:
    return getattr(_thread, "interpreting", False)


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def run(*arguments: Any) -> Any:
        if is_interpreting():
            result = function(*arguments)
            return Float32(result) if type(result) is np.float32 else result
        _thread.interpreting = True
        try:
            with np.errstate(all="ignore"):
                return _unviewed(function(*map(_viewed, arguments)))
        finally:
            _thread.interpreting = False

    return run


def _rounding(operation: Callable[[float, float], float]) -> Any:
    def apply(left: float, right: float) -> float:
        result = operation(float(left), float(right))
        return Float32(np.float32(result)) if isinstance(right, Float32) else result

    return apply


class Float32(float):
    """Stays in single precision with its like, and is widened by any other number."""

    __add__, __sub__ = _rounding(operator.add), _rounding(operator.sub)
    __mul__, __truediv__ = _rounding(operator.mul), _rounding(operator.truediv)


class ArrayView:
    __slots__ = ("array", "shape")

    def __init__(self, array: np.ndarray) -> None:
        self.array, self.shape = array, array.shape

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[Any]:
        return map(_viewed, self.array)

    def __getitem__(self, index: Any) -> Any:
        return _viewed(self.array[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        self.array[index] = _stored(value, self.array.dtype)

    def __repr__(self) -> str:
        return repr(self.array)


class RecordView:
    __slots__ = ("_record",)
    _record: Any

    def __init__(self, record: np.void) -> None:
        object.__setattr__(self, "_record", record)

    def __getattr__(self, name: str) -> Any:
        if name not in self._record.dtype.names:
            raise AttributeError(name)
        return _viewed(self._record[name])

    def __setattr__(self, name: str, value: Any) -> None:
        self._record[name] = _stored(value, self._record.dtype[name])

    def __repr__(self) -> str:
        return repr({name: getattr(self, name) for name in self._record.dtype.names})


def _viewed(value: Any) -> Any:
    if isinstance(value, np.void):
        return RecordView(value)
    if isinstance(value, np.generic):
        return Float32(value) if type(value) is np.float32 else value.item()
    if isinstance(value, np.ndarray):
        return ArrayView(value)
    return _mapped(_viewed, value)


def _unviewed(value: Any) -> Any:
    if isinstance(value, ArrayView):
        return value.array
    return value._record if isinstance(value, RecordView) else _mapped(_unviewed, value)


def _mapped(convert: Callable[[Any], Any], value: Any) -> Any:
    if not isinstance(value, tuple):
        return value
    return getattr(value, "_make", tuple)(map(convert, value))


def _stored(value: Any, kind: np.dtype[Any]) -> Any:
    """An integer keeps the low bits that fit."""
    value = _unviewed(value)
    if kind.kind not in "iu" or isinstance(value, np.ndarray):
        return value
    span = 1 << 8 * kind.itemsize
    least = -span // 2 if kind.kind == "i" else 0
    return (int(value) - least) % span + least
