"""How batch runs scale: with a second worker, and with ten times the levels.

python benchmarks/batch_runs.py jobs boxoban/hard
python benchmarks/batch_runs.py size boxoban/unfiltered/train
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from pushwise.bench.results import ResultsReader


class Cost(NamedTuple):
    seconds: float
    solving_seconds: float
    megabytes: float
    """The peak of the whole process tree."""
    parent_megabytes: float
    digest: int
    """Of the results, whatever their order and times."""


def bench(*arguments: str) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "results.jsonl")
        command = [sys.executable, "-m", "pushwise", "bench", *arguments, "--out", str(out)]
        started, peak, parent_peak = time.perf_counter(), 0, 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                sizes = [each.memory_info().rss for each in family]
                peak, parent_peak = max(peak, sum(sizes)), max(parent_peak, sizes[0])
                process.wait(0.25)
        seconds = time.perf_counter() - started
        if not out.exists() or process.returncode:
            sys.exit(f"failed: pushwise bench {' '.join(arguments)}")
        solving, digest = 0.0, 0
        for record in ResultsReader(out):
            if record["status"] == "error":
                sys.exit(f"level {record['number']} failed: {record['detail']}")
            solving += record["seconds"]
            digest += hash(tuple(record[key] for key in record if not key.endswith("seconds")))
    return Cost(seconds, solving, peak / 2**20, parent_peak / 2**20, digest)


def compare_jobs(levels: str, solver: str, count: int | None) -> None:
    job = [levels, "--solver", solver, "--level", f"1-{count or ''}"]
    one, two = bench(*job, "--jobs", "1"), bench(*job, "--jobs", "2")
    print(f"--jobs 1: {one.seconds:.1f} s; --jobs 2: {two.seconds:.1f} s")
    print(f"speed-up {one.seconds / two.seconds:.2f} (target: at least 1.7)")
    print(f"same results: {one.digest == two.digest}")


def compare_sizes(levels: str, solver: str, count: int | None) -> None:
    count = count or 100_000
    costs = []
    for size in (count // 10, count):
        costs.append(cost := bench(levels, "--solver", solver, "--level", f"1-{size}"))
        print(
            f"{size:,} levels: {cost.seconds:.1f} s, {1000 * cost.seconds / size:.2f} ms a level "
            f"({1000 * cost.solving_seconds / size:.2f} ms in the solver); "
            f"{cost.megabytes:.0f} MB, of which the parent {cost.parent_megabytes:.0f} MB"
        )
    small, large = costs
    print(f"time ratio {large.seconds / small.seconds:.2f} (target: at most 11)")
    print(f"memory ratio {large.megabytes / small.megabytes:.2f} (target: at most 1.5)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("comparison", choices=["jobs", "size"])
    parser.add_argument("levels")
    parser.add_argument("--solver", help="default: phs for jobs, classic for size")
    parser.add_argument("--count", type=int, help="default: all levels for jobs, 100,000 for size")
    arguments = parser.parse_args()
    compare, solver = {"jobs": (compare_jobs, "phs"), "size": (compare_sizes, "classic")}[
        arguments.comparison
    ]
    solver = arguments.solver or solver
    bench(arguments.levels, "--solver", solver, "--level", "1")  # Fills the compiler's cache.
    compare(arguments.levels, solver, arguments.count)


if __name__ == "__main__":
    main()
