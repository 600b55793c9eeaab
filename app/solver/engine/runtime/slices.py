"""Compiled work runs a few milliseconds at a time, so that a limit or a cancel is soon seen."""

from collections.abc import Iterator

from ...search.monitor import Monitor, Stopped

SLICE_WORK = 500_000
"""Work is counted in visits to cells, or the like; this much takes 5 to 10 ms."""

PAUSED, FULL, SOLVED, EXHAUSTED = range(4)
"""Why a slice ended."""


def chunks(count: int, work_each: int, monitor: Monitor) -> Iterator[slice]:
    """Split `count` items of work into slices, checking the limits between them."""
    size = max(1, SLICE_WORK // work_each)
    for first in range(0, count, size):
        if first:
            check_clock(monitor)
        yield slice(first, min(first + size, count))


def check_clock(monitor: Monitor) -> None:
    """Stop for a cancel or a timeout, in work that expands nothing."""
    try:
        monitor.check()
    except Stopped as stop:
        if stop.status != "budget":
            raise
