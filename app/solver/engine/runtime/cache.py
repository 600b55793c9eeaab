"""The machine code of one function on disk, in place of Numba's own cache.

Numba's misses a change to a callee in another file, crashes on a damaged file, fails on a full
disk, and lets every process compile the same code at once.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import llvmlite  # type: ignore[import-untyped]
import numba
import numpy as np
from numba import types
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.serialize import dumps

from .cache_files import Entry
from .fingerprint import fingerprint
from .warm_up import report_missing_code, stop_if_exiting

_VERSIONS = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)
_NUMBA_SETTINGS = ("OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT")


class MachineCodeCache(NullCache):
    def __init__(self, function: Callable[..., Any], options: dict[str, object]) -> None:
        self._function, self._options = function, options

    def _entry(self, signature: tuple[Any, ...]) -> Entry | None:
        function = self._function
        if function.__closure__:  # What it has captured may be an address in this process.
            return None
        processor = cpu_target.target_context.codegen().magic_tuple()
        settings = [getattr(numba.config, name) for name in _NUMBA_SETTINGS]
        kinds = [*map(str, signature), *_named_tuples(signature)]
        name = _digest(function.__module__, function.__qualname__)[:6]
        key = _digest(self._options, kinds, _VERSIONS, processor, settings)[:12]
        return Entry(f"{function.__name__[:16].strip('<>')}.{name}", fingerprint(function), key)

    @contextmanager
    def turn_to_compile(self, signature: tuple[Any, ...]) -> Iterator[None]:
        """If the code is missing and another process is compiling it, wait for that first."""
        entry = self._entry(signature)
        if entry is None or entry.read():
            yield
        else:
            report_missing_code()
            with entry.claim(while_waiting=stop_if_exiting):
                yield

    def load_overload(self, sig: tuple[Any, ...], target_context: Any) -> Any:
        target_context.refresh()
        if (entry := self._entry(sig)) and (content := entry.read()):
            with suppress(Exception):  # Unpickling may raise anything; we can always compile.
                return CompileResult._rebuild(target_context, *pickle.loads(content))
        return None

    def save_overload(self, sig: tuple[Any, ...], result: Any) -> None:
        # Dynamic globals are addresses in this process.
        if (entry := self._entry(sig)) and not result.library.has_dynamic_globals:
            entry.write(dumps(result._reduce()))


def _named_tuples(kinds: Iterable[Any]) -> Iterator[tuple[str, tuple[str, ...]]]:
    """A signature's text leaves out their fields, and the modules that unpickling will import."""
    for kind in kinds:
        if isinstance(kind, types.BaseNamedTuple):
            yield kind.instance_class.__module__, kind.fields
        if isinstance(kind, types.BaseTuple):
            yield from _named_tuples(kind.types)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()
