"""Worker processes on this machine.

The standard library's pools either break or hang when a worker dies. Here each worker holds one
level at a time, so a death names its level and no level ever waits behind a slow one.
"""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import cast

from app.bench.task import OnNote, Outcome, Task, perform
from app.errors import PushwiseError
from app.solver.options import SolveOptions
from app.solver.search.monitor import Progress

_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)
_MOST_FAILED_STARTS = 3


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    # Windows can wait on no more than 63 pipes.
    return min(os.cpu_count() or 1, 60)


class _Worker:
    """Sends None when it is ready, then an Outcome for each run, and notes as strings."""

    def __init__(self, options: Sequence[SolveOptions], failed_starts: int = 0) -> None:
        context = multiprocessing.get_context("spawn")
        pipe, theirs = context.Pipe()
        self.pipe = cast(Connection, pipe)
        self.task: Task | None = None
        self.failed_starts = failed_starts
        self._process = context.Process(target=_serve, args=(theirs, options), daemon=True)
        with _worker_environment():
            self._process.start()
        theirs.close()

    def assign(self, task: Task) -> None:
        self.task = task
        with suppress(OSError):  # A death shows at the next read.
            self.pipe.send(task)

    def stop(self) -> int | None:
        """End the process and give its exit code."""
        self._process.kill()
        self._process.join()
        self.pipe.close()
        return self._process.exitcode


def run_locally(
    tasks: Iterator[Task], options: Sequence[SolveOptions], on_note: OnNote, *, jobs: int
) -> Generator[Outcome, None, None]:
    """An Executor with up to `jobs` workers."""
    ready: deque[Task] = deque()
    workers: dict[Connection, _Worker] = {}

    def hire(failed_starts: int = 0) -> None:
        worker = _Worker(options, failed_starts)
        workers[worker.pipe] = worker

    def prepare() -> None:
        """Read ahead while the workers are busy, so that none waits for the level reader."""
        while len(ready) < jobs and (task := next(tasks, None)):
            ready.append(task)

    def bury(worker: _Worker) -> Iterator[Outcome]:
        exit_code = workers.pop(worker.pipe).stop()
        if task := worker.task:
            run, rest = task.runs[0], task.runs[1:]
            yield run, task.failure(options[run], f"the worker died (exit code {exit_code})")
            if rest:
                ready.appendleft(task._replace(runs=rest))
        elif worker.failed_starts + 1 >= _MOST_FAILED_STARTS:
            raise PushwiseError(f"worker processes die as they start (exit code {exit_code})")
        if ready:
            hire(0 if task else worker.failed_starts + 1)

    try:
        prepare()
        for _ in ready:
            hire()
        while workers:
            for pipe in wait(list(workers)):
                worker = workers[cast(Connection, pipe)]
                try:
                    message = worker.pipe.recv()
                except (EOFError, OSError):
                    yield from bury(worker)
                    continue
                if isinstance(message, str):
                    on_note(message)
                    continue
                if worker.task and (rest := worker.task.runs[1:]):
                    worker.task = worker.task._replace(runs=rest)
                elif ready:
                    worker.assign(ready.popleft())
                else:
                    workers.pop(worker.pipe).stop()
                if message:
                    yield message
                prepare()
    finally:
        for worker in workers.values():
            worker.stop()


@contextmanager
def _worker_environment() -> Iterator[None]:
    """What a worker must inherit before its first import: one thread, and deafness to Ctrl-C."""
    saved = {name: os.environ[name] for name in _THREAD_VARIABLES if name in os.environ}
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    in_main_thread = threading.current_thread() is threading.main_thread()
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN) if in_main_thread else None
    try:
        yield
    finally:
        if handler is not None:
            signal.signal(signal.SIGINT, handler)
        for name in _THREAD_VARIABLES:
            del os.environ[name]
        os.environ.update(saved)


def _serve(pipe: Connection, options: Sequence[SolveOptions]) -> None:
    def relay(progress: Progress) -> None:
        if progress.note:
            pipe.send(progress.note)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            for outcome in perform(pipe.recv(), options, relay):
                pipe.send(outcome)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
