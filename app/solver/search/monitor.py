"""Counts a search's work, reports it, and stops the search at a limit."""

import math
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from .branch import Trace

StopStatus = Literal["budget", "timeout", "cancelled"]

_SINGLE_STEPS = 256


class Stopped(Exception):
    """The search gave up. This proves nothing about the problem."""

    def __init__(self, status: StopStatus, reason: str) -> None:
        super().__init__(reason)
        self.status = status


class Focus(NamedTuple):
    """The node being expanded."""

    state: Any = None
    depth: int = 0
    fringe: int = 0
    log_cost: float | None = None
    """Best-first search: the log of the node's cost, d0/π for LevinTS."""
    sample: int | None = None
    """Samplers: which trajectory this is, from 1."""
    sample_depth: int | None = None
    """Samplers: the most steps this trajectory may take."""


class Progress(NamedTuple):
    expansions: int
    seconds: float
    focus: Focus
    note: str = ""
    """What the solver is doing when it is not searching, such as compiling."""


class Observer(ABC):
    """An `on_progress` that also sees the search's tree, and can pause it off the clock."""

    stride: float = 1
    """The most expansions that a compiled search may make before its next report."""
    wants_cuts = False
    """Then uniform LevinTS runs as Python, which keeps account of them."""

    @abstractmethod
    def observe(self, progress: Progress, trace: Trace | None) -> float:
        """Returns the seconds to leave out of the search's time. `trace` expires on return."""

    def __call__(self, progress: Progress) -> None:
        self.observe(progress, None)


@dataclass
class Monitor:
    """The limits of one search. `on_progress` runs in the search's thread and may block it."""

    max_expansions: float = math.inf
    time_limit: float = math.inf
    max_bytes: float = math.inf
    cancel: threading.Event | None = None
    on_progress: Callable[[Progress], None] | None = None
    progress_interval: float = 0.1
    """Seconds between reports; 0 reports every expansion."""
    state_bytes: int = 100
    """About what one state takes, to estimate the memory of the searches written in Python."""
    max_work: float = math.inf
    """Of the compiled searches: about 10⁸ a second, but the same on every machine."""
    work: int = field(default=0, init=False)
    expansions: int = field(default=0, init=False)
    lower_bound: int | None = field(default=None, init=False)
    """Set by a search for the best solution: it has proved that none costs less."""

    def __post_init__(self) -> None:
        self.restart_clock()

    def restart_clock(self) -> None:
        """Keep loading and compiling out of the search's time."""
        self._started = time.perf_counter()
        self._next_report = 0.0

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        return self.max_expansions - self.expansions

    @property
    def stride(self) -> float:
        """The most expansions that a compiled search may make before it calls `record`."""
        if isinstance(self.on_progress, Observer):
            return min(self.on_progress.stride, self.remaining)
        if self.on_progress and self.progress_interval == 0:
            # Whoever wants every report sees single steps first, and full speed in the end.
            return min(1 + self.expansions // _SINGLE_STEPS, self.remaining)
        return self.remaining

    def expand(self, focus: Focus, trace: Trace | None = None) -> None:
        """Count an expansion that is about to happen, or raise Stopped."""
        self.check()
        self.record(1, focus, trace)

    def record(self, count: int, focus: Focus, trace: Trace | None = None) -> None:
        """Count expansions that have happened; compiled searches do so once a slice."""
        self.expansions += count
        if self.on_progress and (now := self.seconds) >= self._next_report:
            self._next_report = now + self.progress_interval
            progress = Progress(self.expansions, now, focus)
            if isinstance(self.on_progress, Observer):
                self._started += self.on_progress.observe(progress, trace)
            else:
                self.on_progress(progress)

    def check(self) -> None:
        """Raise Stopped unless the search may expand another node."""
        if self.cancel and self.cancel.is_set():
            raise Stopped("cancelled", "cancelled")
        if self.expansions >= self.max_expansions:
            raise Stopped("budget", "reached the limit on expansions")
        if self.seconds >= self.time_limit:
            raise Stopped("timeout", "reached the time limit")
        if self.work >= self.max_work:
            raise Stopped("budget", "reached the limit on work")

    def check_memory(self, needed_bytes: float) -> None:
        if needed_bytes > self.max_bytes:
            raise Stopped("budget", "reached the limit on memory")

    def announce(self, note: str) -> None:
        if self.on_progress:
            self.on_progress(Progress(self.expansions, self.seconds, Focus(), note))
