"""Work that runs off the main thread and is answered on it."""

import math
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Generic, TypeVar

from ...errors import PushwiseError

T = TypeVar("T")


class _Job(threading.Thread, Generic[T]):
    def __init__(
        self,
        work: Callable[[threading.Event], T],
        done: Callable[[T], object],
        failed: Callable[[str], object],
    ) -> None:
        super().__init__(daemon=True)
        self._work, self._done, self._failed = work, done, failed
        self.cancel = threading.Event()
        self.answer: Callable[[], object] = lambda: None

    def run(self) -> None:
        try:
            self.answer = partial(self._done, self._work(self.cancel))
        except PushwiseError as error:
            self.answer = partial(self._failed, str(error))
        except Exception as error:  # A fault of ours must not cost the player the game.
            traceback.print_exc()
            self.answer = partial(self._failed, f"Something went wrong: {error!r}")


class Jobs:
    """Named lanes, each running one job at a time. A new job cancels and follows the old one."""

    def __init__(self, failed: Callable[[str], object]) -> None:
        self._failed = failed
        self._running: dict[str, _Job[Any]] = {}
        self._waiting: dict[str, _Job[Any]] = {}
        self._frame_due, self._frame_over = math.inf, threading.Event()

    def start(
        self,
        lane: str,
        work: Callable[[threading.Event], T],
        done: Callable[[T], object],
        failed: Callable[[str], object] | None = None,
    ) -> None:
        """`work` starts at the next `poll`, and should return soon after its event is set."""

        def after_the_frame(cancel: threading.Event) -> T:
            self.give_way()
            return work(cancel)

        self.cancel(lane)
        self._waiting[lane] = _Job(after_the_frame, done, failed or self._failed)

    def cancel(self, *lanes: str) -> None:
        """A cancelled job is never answered."""
        for lane in lanes:
            self._waiting.pop(lane, None)
            if lane in self._running:
                self._running[lane].cancel.set()

    def busy(self, lane: str) -> bool:
        running = self._running.get(lane)
        return lane in self._waiting or (running is not None and not running.cancel.is_set())

    @property
    def idle(self) -> bool:
        return not (self._running or self._waiting)

    def poll(self) -> bool:
        """Answer the finished jobs and start the waiting ones. True if any has finished."""
        finished = [lane for lane, job in self._running.items() if not job.is_alive()]
        for lane in finished:
            if not (job := self._running.pop(lane)).cancel.is_set():
                job.answer()
        for lane in self._waiting.keys() - self._running.keys():
            self._running[lane] = self._waiting.pop(lane)
            self._running[lane].start()
        return bool(finished)

    @contextmanager
    def frame(self) -> Iterator[None]:
        """While this lasts, jobs that call `give_way` leave the interpreter to the window."""
        self._frame_due = -math.inf
        try:
            yield
        finally:
            self._release()

    def run_for(self, seconds: float) -> None:
        """Sleep until the next `frame`. The jobs give way unasked when it is due: to ask them,
        the window would first have to win the interpreter and a core from them.
        """
        self._frame_due = time.perf_counter() + seconds
        time.sleep(seconds)

    def give_way(self) -> None:
        over = self._frame_over  # Read first, so that it is never a later frame's.
        if time.perf_counter() >= self._frame_due:
            over.wait()

    def _release(self) -> None:
        self._frame_due = math.inf
        over, self._frame_over = self._frame_over, threading.Event()
        over.set()

    def close(self, patience: float) -> bool:
        """Cancel everything. False if a job is still running after `patience` seconds."""
        self.cancel(*self._running, *self._waiting)
        self._release()
        deadline = time.monotonic() + patience
        for job in self._running.values():
            job.join(max(deadline - time.monotonic(), 0))
        return not any(job.is_alive() for job in self._running.values())
