"""Work that runs off the main thread and is answered on it."""

import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Generic, TypeVar

from app.errors import PushwiseError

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
        self._between_frames = threading.Event()
        self._between_frames.set()

    def start(
        self,
        lane: str,
        work: Callable[[threading.Event], T],
        done: Callable[[T], object],
        failed: Callable[[str], object] | None = None,
    ) -> None:
        """`work` starts at the next `poll`, and should return soon after its event is set."""
        self.cancel(lane)
        self._waiting[lane] = _Job(work, done, failed or self._failed)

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
        self._between_frames.clear()
        try:
            yield
        finally:
            self._between_frames.set()

    def give_way(self) -> None:
        if not self._between_frames.is_set():
            self._between_frames.wait()

    def close(self, patience: float) -> bool:
        """Cancel everything. False if a job is still running after `patience` seconds."""
        self.cancel(*self._running, *self._waiting)
        deadline = time.monotonic() + patience
        for job in self._running.values():
            job.join(max(deadline - time.monotonic(), 0))
        return not any(job.is_alive() for job in self._running.values())
