"""Tasks that wait for a worker. Quick ones leave in chunks, to share the cost of the trip."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice

from .task import Task

_LARGEST_CHUNK = 500


class Backlog:
    def __init__(self, tasks: Iterator[Task], chunk_seconds: float) -> None:
        self._tasks = tasks
        self._chunk_seconds = chunk_seconds
        self._ready: deque[Task] = deque()
        self._size = 1

    def read_ahead(self, chunks: int) -> int:
        """Have this many chunks ready, if there are enough tasks; gives the tasks that are."""
        self._ready += islice(self._tasks, max(chunks * self._size - len(self._ready), 0))
        return len(self._ready)

    def take(self) -> list[Task]:
        """The next chunk; empty if nothing waits."""
        return [self._ready.popleft() for _ in range(min(self._size, self.read_ahead(1)))]

    def put_back(self, tasks: Sequence[Task]) -> None:
        self._ready.extendleft(reversed(tasks))

    def learn(self, finished: int, seconds: float) -> None:
        """Size the next chunks by the time this many tasks took: shrink at once, grow by steps."""
        fitting = int(finished * self._chunk_seconds / max(seconds, 1e-6))
        self._size = max(1, min(fitting, 2 * self._size, _LARGEST_CHUNK))
