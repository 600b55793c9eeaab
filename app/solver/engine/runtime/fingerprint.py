"""A digest of all that a function's machine code depends on, wherever that is defined."""

import functools
import hashlib
import inspect
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np

_JIT = Path(__file__).with_name("jit.py").read_bytes()


@functools.cache
def fingerprint(function: Callable[..., Any]) -> str:
    """Of its code, the constants that it reads, and the same of every function that it calls."""
    parts = _describe(function, set())
    return hashlib.sha256(_JIT + "\n".join(parts).encode()).hexdigest()[:10]


def _describe(value: Any, seen: set[int], names: tuple[str, ...] = ()) -> Iterator[str]:
    """`names` are those that the code uses; of a module or a class, only they matter."""
    if inner := getattr(value, "py_func", None) or getattr(value, "_defn", None):
        yield repr(getattr(value, "targetoptions", None))
        yield from _describe(inner, seen)
    elif inspect.isfunction(value) and not _is_library(value.__module__):
        if id(value) not in seen:
            seen.add(id(value))
            yield from _describe_function(value, seen)
    elif isinstance(value, ModuleType | type):
        yield f"{value.__name__} {getattr(value, '_fields', '')}"
        if not _is_library(getattr(value, "__module__", value.__name__)):
            for name in names:
                if name in vars(value):
                    yield from _describe(vars(value)[name], seen)
    elif isinstance(value, tuple | list):
        yield f"{len(value)} {getattr(value, '_fields', '')}"
        for item in value:
            yield from _describe(item, seen, names)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, frozenset):
        yield repr(sorted(map(repr, value)))
    else:
        yield getattr(value, "__qualname__", None) or f"{type(value).__name__} {value}"


def _describe_function(function: Any, seen: set[int]) -> Iterator[str]:
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    yield from _describe([function.__defaults__, closure], seen)
    for code in _with_nested(function.__code__):
        yield f"{code.co_name} {code.co_argcount} {code.co_code.hex()} {code.co_names}"
        constants = [each for each in code.co_consts if not isinstance(each, CodeType)]
        yield from _describe([each is function.__doc__ or each for each in constants], seen)
        for name in code.co_names:
            if name in function.__globals__:
                yield from _describe(function.__globals__[name], seen, code.co_names)


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested(constant)


def _is_library(module: str) -> bool:
    """The cache's key has their versions."""
    return module.partition(".")[0] in ("builtins", "llvmlite", "math", "numba", "numpy", "typing")
