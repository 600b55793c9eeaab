"""Bytes and time for each node of the compiled searches from 1 to 10 million, and cancel delay.

    python benchmarks/engine_scale.py LEVELS --level N

Choose a level that `classic` can't solve in a few minutes.
"""

import argparse
import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from unittest.mock import patch

import psutil

from pushwise.levels.level import Level
from pushwise.levels.library.catalog import open_collection
from pushwise.solver.engine.board.growth import Search
from pushwise.solver.engine.classic import strategies
from pushwise.solver.options import SolveOptions
from pushwise.solver.search.monitor import Monitor, Progress
from pushwise.solver.solve import solve

SOLVERS = ("levin", "optimal", "classic", "pushes")


def options(solver: str, **limits: float) -> SolveOptions:
    if solver == "pushes":
        return replace(options("levin", **limits), actions="pushes", policy="default")
    return SolveOptions(solver=solver, policy="uniform", max_memory=8192, **limits)  # type: ignore[arg-type]


def growth(level: Level, solver: str, marks: list[float]) -> None:
    """One attempt alone, read as its table passes each mark. Time is the thread's own."""
    solve(level, options(solver, max_expansions=1))
    process, cancel, searches = psutil.Process(), threading.Event(), []
    resident, started, run = process.memory_info().rss, time.thread_time(), Search.run

    def spy(search: Search, *arguments: Callable[..., int]) -> bool:
        searches.append(search)
        return run(search, *arguments)

    def on_progress(progress: Progress) -> None:
        nodes = int(searches[0].table.tally["nodes"])
        if marks and nodes >= marks[0]:
            del marks[0]
            size = (process.memory_info().rss - resident) / nodes
            micros = (time.thread_time() - started) / nodes * 1e6
            print(f"{solver}: {nodes:,} nodes, {size:.0f} bytes and {micros:.2f} µs each")
        if not marks:
            cancel.set()

    alone = strategies.MAIN._replace(work=math.inf)
    with patch.object(Search, "run", spy), patch.object(strategies, "ROTATION", [alone]):
        result = solve(
            level, options(solver), cancel=cancel, on_progress=on_progress, progress_interval=1e-3
        )
    if marks:
        print(f"{solver}: ended early as {result.status}; choose a harder level")


def longest_wait(level: Level, solver: str, seconds: float) -> float:
    """The most processor time between two looks at the cancel flag, or after the last."""
    looks, check = [time.thread_time()], Monitor.check

    def spy(monitor: Monitor) -> None:
        looks.append(time.thread_time())
        check(monitor)

    with patch.object(Monitor, "check", spy):
        solve(level, options(solver, time_limit=seconds))
    return max(later - earlier for earlier, later in pairwise([*looks, time.thread_time()]))


def hall(side: int, boxes: int) -> Level:
    """An open square, with a lattice of boxes at the top and a block of goals at the bottom."""
    cells, across = [[" "] * (side - 2) for _ in range(side - 2)], math.isqrt(boxes)
    for number in range(boxes):
        row, column = divmod(number, across)
        cells[1 + 2 * row][1 + 2 * column], cells[-1 - row][-1 - column] = "$."
    cells[0][0] = "@"
    return Level.from_rows(["#" * side, *(f"#{''.join(row)}#" for row in cells), "#" * side])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("levels")
    parser.add_argument("--level", type=int, default=1)
    parser.add_argument("--millions", type=float, nargs="+", default=[1, 3, 10])
    parser.add_argument("--seconds", type=float, default=10, help="for each cancel measurement")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    arguments = parser.parse_args()
    chosen = open_collection(arguments.levels).entry(arguments.level).playable()
    boards = {"this level": chosen, "100×100, 4 boxes": hall(100, 4), "900 boxes": hall(100, 900)}
    for name in arguments.solvers:
        growth(chosen, name, [count * 1e6 for count in arguments.millions])
        for title, board in boards.items():
            wait = longest_wait(board, name, arguments.seconds)
            print(f"{name}: a cancel waits at most {wait * 1000:.0f} ms ({title})", flush=True)
