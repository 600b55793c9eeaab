"""How the engine is compiled, where its machine code is kept, and waiting for it."""

import atexit
import functools
import hashlib
import inspect
import re
import shutil
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from app import paths
from app.solver.search.monitor import Monitor

Function = TypeVar("Function", bound=Callable[..., Any])

_APP = Path(__file__).parents[3]
_APP_IMPORT = re.compile(rb"^from app\.([\w.]+) import", re.MULTILINE)
_POLL_SECONDS = 0.01
_CHOSEN_CACHE = numba.config.CACHE_DIR
_lock = threading.Lock()


def compiled(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    return cast(Function, _jit(function))


def in_place(function: Function) -> Function:
    """As `compiled`, for code that allocates no arrays. Without reference counts it is faster."""
    return cast(Function, _jit(function, _nrt=False))


def kernel(function: Function) -> Function:
    """As `in_place`, for a function that only compiled code may call; it returns no arrays."""
    dispatcher = _jit(function, _nrt=False, no_cpython_wrapper=True, error_model="numpy")
    # Numba would compile it again for each width of integer and each constant passed to it.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, keywords: resolve([*map(_widest, args)], keywords)
    return cast(Function, dispatcher)


def _jit(function: Callable[..., Any], **options: object) -> Any:
    folder = _cache_folder(Path(inspect.getfile(function)))
    wrap = numba.njit(cache=folder is not None, nogil=True, no_cfunc_wrapper=True, **options)
    # Numba reads this setting once, as it wraps the function.
    with _lock:
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            return wrap(function)
        finally:
            numba.config.CACHE_DIR = previous


def _widest(kind: Any) -> Any:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)


def _sources(module: Path) -> dict[Path, bytes]:
    """The module, and every module of compiled code that it imports, directly or not."""
    sources, pending = {module: module.read_bytes()}, [module]
    while pending:
        for name in _APP_IMPORT.findall(sources[pending.pop()]):
            path = _APP.joinpath(*name.decode().split(".")).with_suffix(".py")
            if path not in sources and path.is_file():
                text = path.read_bytes()
                if "engine" in path.parts or b"runtime.jit import" in text:
                    sources[path] = text
                    pending.append(path)
    return sources


@functools.cache
def _cache_folder(module: Path) -> Path | None:
    """The first writable place, named after the module's source and all that it imports.

    Numba itself would not notice a change to a callee in another file.
    """
    digest = hashlib.sha256(b"".join(_sources(module).values()))
    name = f"{module.stem}-{digest.hexdigest()[:12]}"
    roots = [module.parent / "__pycache__", paths.home() / "compiled"]
    if _CHOSEN_CACHE:
        roots.insert(0, Path(_CHOSEN_CACHE) / "pushwise")
    for root in roots:
        try:
            (root / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=root / name).close()
        except OSError:
            continue
        for stale in set(root.glob(f"{module.stem}-*")) - {root / name}:
            shutil.rmtree(stale, ignore_errors=True)
        return root / name
    return None


class _Compiling(event.Listener):
    """Numba sends these events only when its cache had nothing to load."""

    depth = 0

    def on_start(self, _: object) -> None:
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth -= 1


class _Exiting(event.Listener):
    """Ends a thread at its next compiler pass."""

    def on_start(self, _: object) -> None:
        if threading.current_thread() is not threading.main_thread():
            raise SystemExit

    def on_end(self, _: object) -> None:
        pass


_compiling = _Compiling()
event.register("numba:compile", _compiling)
_rehearsals: dict[Callable[[], object], Future[None]] = {}


def prepare(rehearsal: Callable[[], object], monitor: Monitor) -> None:
    """Load or compile the code that `rehearsal` runs, once a process, off the monitor's clock.

    Compiling can't be interrupted, so it has a thread of its own that a cancel leaves running.
    """
    with _lock:
        if rehearsal not in _rehearsals:
            _rehearsals[rehearsal] = Future()
            thread = threading.Thread(target=_rehearse, args=(rehearsal,), daemon=True)
            thread.start()
            atexit.register(_abandon, thread)
    outcome, announced = _rehearsals[rehearsal], False
    while not outcome.done():
        wait([outcome], _POLL_SECONDS)
        monitor.restart_clock()
        if _compiling.depth and not announced:
            announced = True
            monitor.announce("Preparing the solver; this happens only on the first run")
            monitor.restart_clock()
        if monitor.cancel and monitor.cancel.is_set():
            monitor.check()
    outcome.result()


def _rehearse(rehearsal: Callable[[], object]) -> None:
    try:
        rehearsal()
    except Exception as error:
        _rehearsals[rehearsal].set_exception(error)
    else:
        _rehearsals[rehearsal].set_result(None)


def _abandon(thread: threading.Thread) -> None:
    """LLVM may crash if the process exits under it. What is compiled so far stays cached."""
    if thread.is_alive():
        event.register("numba:run_pass", _Exiting())
        thread.join()
