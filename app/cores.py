"""How many cores this process may use."""

import os


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    # Windows can wait on no more than 63 pipes.
    return min(os.cpu_count() or 1, 60)
