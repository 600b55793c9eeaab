"""Takes a portfolio's turns in several threads. Only the caller's thread touches its monitor."""

import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ...search.branch import Trace
from ...search.monitor import Monitor, Observer, Progress
from .portfolio import Portfolio, Verdict

_POLL_SECONDS = 0.01

Request = Callable[[], Verdict | None]
"""What a worker asks of the caller's thread."""


class _Relay(Observer):
    """Hands a worker's reports over and waits, so a caller who pauses holds up every worker."""

    def __init__(
        self, monitor: Monitor, requests: queue.SimpleQueue[Request], stop: threading.Event
    ) -> None:
        self._monitor, self._requests, self._stop = monitor, requests, stop
        self._reported, self.stride = 0, 1

    def observe(self, progress: Progress, trace: Trace | None) -> float:
        recorded = threading.Event()

        def record() -> None:
            self._monitor.record(progress.expansions - self._reported, progress.focus, trace)
            self._reported, self.stride = progress.expansions, max(self._monitor.stride / 2, 1)
            recorded.set()

        self._requests.put(record)
        while not (self._stop.is_set() or recorded.wait(_POLL_SECONDS)):
            pass
        return 0.0


def side_by_side(portfolio: Portfolio, monitor: Monitor) -> Verdict:
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
    stop = threading.Event()

    def work() -> None:
        relay = _Relay(monitor, requests, stop)
        own = Monitor(
            max_bytes=monitor.max_bytes, cancel=stop, on_progress=relay, progress_interval=0
        )
        try:
            while (verdict := portfolio.take_turn(own)) is None:
                own.check()
            requests.put(lambda: verdict)
        except Exception as error:
            requests.put(partial(_raise, error))

    workers = [threading.Thread(target=work, daemon=True) for _ in range(portfolio.threads)]
    try:
        for worker in workers:
            worker.start()
        while True:
            monitor.check()
            with suppress(queue.Empty):
                if verdict := requests.get(timeout=_POLL_SECONDS)():
                    return verdict
    finally:
        stop.set()
        for worker in workers:
            if worker.is_alive():
                worker.join()


def _raise(error: Exception) -> None:
    raise error
