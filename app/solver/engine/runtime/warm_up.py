"""Waiting for machine code. A warm-up is a tiny search that runs all of a solver's code."""

import atexit
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait

from ...search.monitor import Monitor

NOTE = "Preparing the solver; this happens only on the first run"
_POLL_SECONDS = 0.01
_RETRY_SECONDS = 0.25

preparations: set[object] = set()
"""The other processes that are compiling the engine for this one."""

_exiting = threading.Event()
_lock = threading.Lock()
_warm_ups: dict[Callable[[], object], "_WarmUp"] = {}
_ready: set[Callable[[], object]] = set()


def prepare(warm_up: Callable[[], object], monitor: Monitor) -> None:
    """Load or compile the code that `warm-up` runs, once a process, off the monitor's clock.

    Compiling can't be interrupted, so it has a thread of its own that a cancel leaves running.
    """
    if warm_up in _ready:
        return
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        return  # A breakpoint should be met by the user's search, in the user's thread.
    with _lock:
        if warm_up not in _warm_ups:
            _warm_ups[warm_up] = _WarmUp(warm_up)
            _warm_ups[warm_up].start()
    thread, announced = _warm_ups[warm_up], False
    while not thread.outcome.done():
        wait([thread.outcome], _POLL_SECONDS)
        monitor.restart_clock()
        if not announced and _is_held_up(thread):
            announced = True
            monitor.announce(NOTE)
            monitor.restart_clock()
        if monitor.cancel and monitor.cancel.is_set():
            monitor.check()
    thread.outcome.result()
    _ready.add(warm_up)


def report_missing_code() -> None:
    """Called before anything is compiled. A warm-up leaves that to a preparation, if one runs."""
    if isinstance(thread := threading.current_thread(), _WarmUp):
        thread.lacks_code = True
        if preparations:
            raise _LeftToPreparation


def stop_if_exiting() -> None:
    """LLVM may crash if the process exits under it. What is compiled so far stays cached."""
    if _exiting.is_set() and isinstance(threading.current_thread(), _WarmUp):
        raise SystemExit


class _LeftToPreparation(Exception):
    """Unwinding frees Numba's lock, so that other threads can load what is ready."""


class _WarmUp(threading.Thread):
    def __init__(self, warm_up: Callable[[], object]) -> None:
        super().__init__(daemon=True)
        self._warm_up = warm_up
        self.outcome: Future[None] = Future()
        self.lacks_code = False

    def run(self) -> None:
        while not self.outcome.done() and not _exiting.is_set():
            try:
                self._warm_up()
                self.outcome.set_result(None)
            except _LeftToPreparation:
                _exiting.wait(_RETRY_SECONDS)
            except Exception as error:
                self.outcome.set_exception(error)


def _is_held_up(thread: _WarmUp) -> bool:
    """By its own missing code, or by another warm-up: Numba compiles one thing at a time."""
    with _lock:
        rivals = [] if preparations else [each for each in _warm_ups.values() if each.is_alive()]
    return any(each.lacks_code for each in (thread, *rivals))


@atexit.register
def _abandon() -> None:
    _exiting.set()
    for thread in list(_warm_ups.values()):
        thread.join()
