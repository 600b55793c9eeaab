"""Worker processes on this machine.

The standard library's pools either break or hang when a worker dies. Here the parent always knows
which run a worker is on, so a death costs that run alone.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from ctypes import c_int
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import cast

from ...errors import PushwiseError
from ...solver.options import SolveOptions
from .backlog import Backlog
from .task import OnNote, Outcome, Task
from .worker import CHUNK_SECONDS, Reply, serve

_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)
_MOST_FAILED_STARTS = 3


class _Worker:
    """A process, and the tasks it has not answered yet."""

    def __init__(self, options: Sequence[SolveOptions], backlog: Backlog) -> None:
        context = multiprocessing.get_context("spawn")
        pipe, theirs = context.Pipe()
        self.pipe = cast(Connection, pipe)
        self.has_started = False
        self.held: deque[Task] = deque()
        self._options, self._backlog = options, backlog
        self._finished, self._assigned_at = 0, 0.0
        self._unsent = context.RawValue(c_int)
        arguments = (theirs, options, self._unsent)
        self._process = context.Process(target=serve, args=arguments, daemon=True)
        with _one_thread(), _ctrl_c_held():
            self._process.start()
        theirs.close()

    def feed(self) -> None:
        if self.has_started and not self.held and (chunk := self._backlog.take()):
            self.held += chunk
            self._finished, self._assigned_at = 0, time.perf_counter()
            with suppress(OSError):  # A death shows at the next read.
                self.pipe.send(chunk)

    def receive(self) -> Reply:
        reply: Reply = self.pipe.recv()
        self.has_started = True
        for _ in range(reply.handed_back):
            self._backlog.put_back([self.held.pop()])
        for _ in reply.outcomes:
            task = self.held.popleft()
            if task.runs[1:]:
                self.held.appendleft(task._replace(runs=task.runs[1:]))
            else:
                self._finished += 1
        if reply.handed_back or (reply.outcomes and not self.held):
            self._backlog.learn(self._finished, time.perf_counter() - self._assigned_at)
        return reply

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()

    def bury(self) -> list[Outcome]:
        """Fail the run that the dead process was on, and put back its other work."""
        self.stop()
        runs = [(index, run) for index, task in enumerate(self.held) for run in task.runs]
        if not runs:
            return []
        index, run = runs[min(self._unsent.value, len(runs) - 1)]
        task = self.held[index]
        self.held[index] = task._replace(runs=tuple(other for other in task.runs if other != run))
        self._backlog.put_back([each for each in self.held if each.runs])
        detail = f"the worker died (exit code {self._process.exitcode})"
        return [(run, task.failure(self._options[run], detail))]


def run_locally(
    tasks: Iterator[Task], options: Sequence[SolveOptions], on_note: OnNote, *, jobs: int
) -> Generator[Outcome, None, None]:
    """An Executor with up to `jobs` workers."""
    backlog = Backlog(tasks, CHUNK_SECONDS)
    workers: dict[object, _Worker] = {}
    failed_starts = 0
    try:
        # Reading ahead happens while the workers are busy, so none waits for the level reader.
        while (waiting := backlog.read_ahead(jobs)) or any(each.held for each in workers.values()):
            free = sum(not worker.held for worker in workers.values())
            for _ in range(min(jobs - len(workers), waiting - free)):
                worker = _Worker(options, backlog)
                workers[worker.pipe] = worker
            outcomes: list[Outcome] = []
            for pipe in wait([worker.pipe for worker in workers.values()]):
                try:
                    reply = workers[pipe].receive()
                except (EOFError, OSError):
                    failed_starts += not workers[pipe].has_started
                    outcomes += workers.pop(pipe).bury()
                    continue
                failed_starts = 0
                outcomes += reply.outcomes
                if reply.note:
                    on_note(reply.note)
            for worker in workers.values():
                worker.feed()
            yield from outcomes
            if failed_starts >= _MOST_FAILED_STARTS:
                raise PushwiseError("the worker processes die as they start")
    finally:
        for worker in workers.values():
            worker.stop()


@contextmanager
def _one_thread() -> Iterator[None]:
    """Libraries read these as they load, so a worker must inherit them."""
    saved = {name: os.environ[name] for name in _THREAD_VARIABLES if name in os.environ}
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    try:
        yield
    finally:
        for name in _THREAD_VARIABLES:
            del os.environ[name]
        os.environ.update(saved)


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A worker inherits the block, so Ctrl-C as it starts prints nothing. We get ours after."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    resource_tracker.ensure_running()  # It would lift the block as it starts.
    held: list[int] = []
    # The block covers this thread alone, and the signal may arrive through another.
    handler = signal.signal(signal.SIGINT, lambda number, frame: held.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
        if held:
            signal.raise_signal(signal.SIGINT)
