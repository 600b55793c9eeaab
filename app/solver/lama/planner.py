"""The paper's baseline: Fast Downward's lazy greedy search with FF and preferred operators."""

import importlib.util
import math
import os
import queue
import re
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from pathlib import Path

import psutil

from ...errors import PushwiseError, import_extra
from ...levels.level import Level
from ..options import SolveOptions
from ..result import Answer
from ..search.monitor import Focus, Monitor
from . import pddl

_SEARCH = "let(h, ff(), lazy_greedy([h], preferred=[h], max_time={seconds}))"
_EXPANSIONS = re.compile(r"(\d+) expanded|Expanded (\d+) state")
_FIRST_ROUND_SECONDS = 0.5
_POLL_SECONDS = 0.025


def planner_folder() -> Path:
    """Where the planner's programs are. Raises PushwiseError without the extra."""
    # The package is only located: importing it needs a planning framework that we don't use.
    spec = importlib.util.find_spec("up_fast_downward")
    package = (spec and spec.origin) or import_extra("up_fast_downward", "lama").__file__
    return Path(str(package)).parent / "downward" / "builds" / "release" / "bin"


def solve_lama(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    """The monitor's clock covers translation and search."""
    programs = planner_folder()
    if level.is_solved(level.start):
        monitor.expand(Focus())
        return Answer([])
    with tempfile.TemporaryDirectory(prefix="pushwise-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "domain.pddl").write_text(pddl.DOMAIN, "ascii")
        (folder / "problem.pddl").write_text(pddl.to_problem(level), "ascii")
        # The planner has no limit on expansions and reports none while it makes no headway.
        # Under such a limit it runs in ever longer rounds, each ending with an exact count.
        seconds = _FIRST_ROUND_SECONDS if options.max_expansions else math.inf
        while "Time limit reached" in (log := _run_round(programs, folder, seconds, monitor)):
            seconds *= min(max(2, 1.25 * monitor.max_expansions / (monitor.expansions + 1)), 30)
        if "Solution found" in log:
            monitor.record(1, Focus())  # We count the goal as an expansion; the planner does not.
            return Answer(pddl.read_plan((folder / "sas_plan").read_text("ascii")))
    if "Task is provably unsolvable." in log:
        return Answer(None)
    if "Failed to allocate memory" in log or "ran out of memory" in log:
        raise MemoryError
    last_lines = " / ".join(log.strip().splitlines()[-3:])
    raise PushwiseError(f"Fast Downward failed: {last_lines or 'no output'}")


def _run_round(programs: Path, folder: Path, seconds: float, monitor: Monitor) -> str:
    """Run the planner, counting its expansions, and give its log."""
    search = _SEARCH.format(seconds="infinity" if seconds == math.inf else f"{seconds:.3f}")
    log = []
    with closing(_planner_output(programs, folder, search, monitor)) as lines:
        for line in lines:
            log.append(line)
            if match := _EXPANSIONS.search(line):
                new = max(int(match[1] or match[2]) - monitor.expansions, 0)
                monitor.record(int(min(new, monitor.remaining)), Focus())
    return "".join(log)


def _planner_output(
    programs: Path, folder: Path, search: str, monitor: Monitor
) -> Generator[str, None, None]:
    """The planner's lines as they come, until it ends or passes a limit."""
    script = Path(__file__).with_name("process.py")
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()

    def read(output: Iterator[str]) -> None:
        for line in output:
            lines.put(line)
        lines.put(None)

    with subprocess.Popen(
        [sys.executable, "-P", script, programs, folder, search],
        cwd=folder,
        env=os.environ | {"PYTHONHASHSEED": "0"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    ) as process:
        reader = threading.Thread(target=read, args=(process.stdout,), daemon=True)
        reader.start()
        try:
            next_poll = 0.0
            while True:
                with suppress(queue.Empty):
                    if (line := lines.get(timeout=_POLL_SECONDS)) is None:
                        return
                    yield line
                monitor.check()
                if monitor.seconds >= next_poll:
                    next_poll = monitor.seconds + 10 * _POLL_SECONDS
                    monitor.record(0, Focus())
                    monitor.check_memory(_resident_bytes(process.pid))
        finally:
            _kill_family(process.pid)
            reader.join()


def _resident_bytes(pid: int) -> int:
    try:
        process = psutil.Process(pid)
        return sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
    except psutil.Error:
        return 0


def _kill_family(pid: int) -> None:
    with suppress(OSError, psutil.Error):
        if sys.platform == "win32":
            process = psutil.Process(pid)
            for each in [*process.children(recursive=True), process]:
                with suppress(psutil.Error):
                    each.kill()
        else:
            os.killpg(pid, signal.SIGKILL)
