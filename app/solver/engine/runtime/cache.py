"""The machine code of one function on disk, in place of Numba's own cache.

Numba's misses a change to a callee in another file, crashes on a damaged file, fails on a full
disk, and lets every process compile the same code at once.
"""

import functools
import hashlib
import inspect
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import llvmlite  # type: ignore[import-untyped]
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.serialize import dumps

from .cache_files import Entry
from .warm_up import report_missing_code, stop_if_exiting

_APP = Path(__file__).parents[3]
_JIT = Path(__file__).with_name("jit.py")
_APP_IMPORT = re.compile(rb"^from (\.+)([\w.]*) import (\([^)]*|.*)", re.MULTILINE)
_VERSIONS = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)
_NUMBA_SETTINGS = ("OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT")


class MachineCodeCache(NullCache):
    def __init__(self, function: Callable[..., Any], options: dict[str, object]) -> None:
        source = Path(inspect.getfile(function))
        self._module = f"{source.parent.name}.{source.stem}"
        # A closure's code depends on more than its source.
        cacheable = source.is_file() and not function.__closure__
        self._edition = _edition(source) if cacheable else None
        line = function.__code__.co_firstlineno
        self._function = (function.__module__, function.__qualname__, line, options)

    def _entry(self, signature: tuple[Any, ...]) -> Entry | None:
        if self._edition is None:
            return None
        processor = cpu_target.target_context.codegen().magic_tuple()
        settings = [getattr(numba.config, name) for name in _NUMBA_SETTINGS]
        key = repr((self._function, [*map(str, signature)], _VERSIONS, processor, settings))
        return Entry(self._module, self._edition, hashlib.sha256(key.encode()).hexdigest()[:12])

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


@functools.cache
def _edition(module: Path) -> str:
    """A digest of the module, and of all the compiled code that it imports, directly or not."""
    sources, pending = {module: _read(module)}, [module]
    while pending:
        for path in _imports(pending.pop()):
            if path not in sources and _shapes_machine_code(path):
                sources[path] = _read(path)
                if path != _JIT:  # What it imports only stores code and waits for it.
                    pending.append(path)
    return hashlib.sha256(b"".join(sources.values())).hexdigest()[:10]


def _shapes_machine_code(module: Path) -> bool:
    return "engine" in module.relative_to(_APP).parts or b"runtime.jit import" in _read(module)


@functools.cache
def _imports(module: Path) -> list[Path]:
    paths = []
    for dots, parent, names in _APP_IMPORT.findall(_read(module)):
        imported = module.parents[len(dots) - 1].joinpath(*parent.decode().split("."))
        if imported.is_dir():
            paths += [imported / f"{name.decode()}.py" for name in re.findall(rb"\w+", names)]
        paths.append(imported.with_suffix(".py"))
    return [path for path in paths if path.is_file()]


@functools.cache
def _read(module: Path) -> bytes:
    """Once a process, so that a digest describes the code that was imported."""
    return module.read_bytes()
