"""What runs inside a local worker process."""

import signal
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from ctypes import c_int
from multiprocessing.connection import Connection
from typing import NamedTuple

from ...processes import exit_with_parent
from ...solver.options import SolveOptions
from ...solver.search.monitor import Progress
from .task import Outcome, Task, perform

CHUNK_SECONDS = 0.04


class Reply(NamedTuple):
    """The first one is empty, and says that the worker has started."""

    outcomes: Sequence[Outcome] = ()
    """In the order of the chunk's runs."""
    handed_back: int = 0
    """How many tasks from the chunk's end the worker won't do."""
    note: str = ""


def serve(pipe: Connection, options: Sequence[SolveOptions], unsent: c_int) -> None:
    """Solve chunks until the parent goes. `unsent`, shared with it, counts the held outcomes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    exit_with_parent()
    with suppress(EOFError, OSError):
        pipe.send(Reply())
        while True:
            _solve_chunk(deque(pipe.recv()), pipe, options, unsent)


def _solve_chunk(
    tasks: deque[Task], pipe: Connection, options: Sequence[SolveOptions], unsent: c_int
) -> None:
    """Reply at the end or, once the chunk runs late, at once: nothing waits for a slow level."""
    outcomes: list[Outcome] = []
    deadline = time.perf_counter() + 2 * CHUNK_SECONDS

    def reply(note: str = "") -> None:
        if outcomes or tasks or note:
            pipe.send(Reply(outcomes, len(tasks), note))
            unsent.value = 0
            outcomes.clear()
            tasks.clear()

    def watch(progress: Progress) -> None:
        if progress.note or time.perf_counter() > deadline:
            reply(progress.note)

    while tasks:
        for outcome in perform(tasks.popleft(), options, watch):
            outcomes.append(outcome)
            unsent.value = len(outcomes)
            if time.perf_counter() > deadline:
                reply()
    reply()
