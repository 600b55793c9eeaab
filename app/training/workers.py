"""Helper processes for a training run."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager

from ..errors import PushwiseError
from ..processes import exit_with_parent


@contextmanager
def worker_pool(count: int, setup: Callable[[], None] | None = None) -> Iterator[Executor]:
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _start, (setup,))
    try:
        yield pool
    except BrokenExecutor as error:
        raise PushwiseError(
            "a training process died, perhaps for lack of memory; the same command resumes the run"
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _start(setup: Callable[[], None] | None) -> None:
    # Ctrl-C reaches the whole process group; only the parent has anything to say about it.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    exit_with_parent()
    if setup:
        setup()
