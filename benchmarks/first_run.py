"""What the first run costs: python benchmarks/first_run.py

Times the whole `pushwise solve` command with an empty machine-code cache, and then again. The
first run of each network solver shares the machine with a Preparation, as it does in the window.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pushwise.solver.engine.preparation import Preparation

NETWORK_SOLVERS = ("levin", "phs", "luby", "multi")
LATER_RUNS = 3


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    """Of the child processes that ended meanwhile. Windows does not report it."""

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.2f} s of CPU)"


def measure(work: Callable[[], object]) -> Cost:
    before, started = os.times(), time.perf_counter()
    work()
    seconds, after = time.perf_counter() - started, os.times()
    user, system = after.children_user, after.children_system
    return Cost(seconds, user - before.children_user + system - before.children_system)


@contextmanager
def empty_cache() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = str(Path(folder, "cache"))
        os.environ["PUSHWISE_HOME"] = str(Path(folder, "home"))
        yield


def solve(solver: str) -> None:
    command = [sys.executable, "-m", "pushwise", "solve", "easy", "--level", "1"]
    subprocess.run([*command, "--solver", solver], check=True, capture_output=True)


def prepare() -> None:
    preparation = Preparation()
    while preparation.running:
        time.sleep(0.05)


def later(solver: str) -> Cost:
    runs = [measure(partial(solve, solver)) for _ in range(LATER_RUNS)]
    return Cost(*map(statistics.median, zip(*runs, strict=True)))


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    for solver in NETWORK_SOLVERS:
        with empty_cache():
            with closing(Preparation()):
                first = measure(partial(solve, solver))
            usual = later(solver)
        print(f"{solver}: first {first}, later {usual}: {first.seconds / usual.seconds:.2f} times")
    with empty_cache():
        print(f"compiling the whole engine: {measure(prepare)}")
        print(f"finding it compiled: {measure(prepare)}")
        print(f"classic after that: {later('classic')}")
