"""Work on several levels side by side. The engine releases the GIL, so threads will do."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
_POLL_SECONDS = 0.1
_AHEAD = 64


def in_order(
    work: Callable[[Item, threading.Event], Outcome],
    items: Iterable[Item],
    jobs: int,
    on_wait: Callable[[], None],
) -> Iterator[tuple[Item, Outcome]]:
    """Ctrl+C sets the event. What has been begun still answers, and then it is raised again."""
    cancel = threading.Event()
    pending: deque[tuple[Item, Future[Outcome]]] = deque()
    with ThreadPoolExecutor(jobs) as pool:
        try:
            for item in items:
                pending.append((item, pool.submit(work, item, cancel)))
                yield from _finished(pending, _AHEAD * jobs, on_wait)
            yield from _finished(pending, 0, on_wait)
        except KeyboardInterrupt:
            begun = [(item, future) for item, future in reversed(pending) if not future.cancel()]
            cancel.set()
            yield from ((item, future.result()) for item, future in reversed(begun))
            raise
        finally:
            cancel.set()
            pool.shutdown(cancel_futures=True)


def _finished(
    pending: deque[tuple[Item, Future[Outcome]]], most: int, on_wait: Callable[[], None]
) -> Iterator[tuple[Item, Outcome]]:
    while pending and (len(pending) > most or pending[0][1].done()):
        while wait([pending[0][1]], _POLL_SECONDS).not_done:
            on_wait()
        item, future = pending.popleft()
        yield item, future.result()
