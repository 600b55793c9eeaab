"""Solves levels with whichever Pushwise is on the path, and prints a line of JSON for each.

compare.py runs this once for each version, so it uses only what release 497ee73 has too.
"""

import json
import subprocess
import sys
import time
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from pushwise import Level, SolveOptions, open_collection, solve
from pushwise.solver.engine.board.growth import Search

Record = dict[str, Any]
_work = 0


def count_work() -> None:
    """Add up the searches' own count, which is the same on every run and machine.

    Set-up and polishing are not in it, so a change to those shows only in the seconds.
    """
    run = Search.run

    def counting_run(search: Search, advance: Any, *rest: Any, **keywords: Any) -> bool:
        def counted(table: Any, quota: int, most_work: int) -> int:
            global _work
            outcome = advance(table, quota, most_work)
            _work += int(table.tally["work"])
            return outcome

        return run(search, counted, *rest, **keywords)

    Search.run = counting_run


def read(path: Path) -> list[Record]:
    """Without the half line that an interrupted run may leave."""
    lines = path.read_text("utf-8").split("\n") if path.exists() else []
    return list(map(json.loads, lines[:-1]))


def refereed(data: Path, results: Path, files: list[Path]) -> str:
    """The verdict of the independent referee in `data`, which must accept every solution."""
    command = [Path(sys.executable), data / "referee.py", results, *files]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def after(seconds: float) -> Any:
    """A cancel by the processor's clock, so that other work on the machine matters little."""
    end = time.process_time() + seconds
    return SimpleNamespace(is_set=lambda: time.process_time() > end)


def measure(level: Level, options: SolveOptions, seconds: float) -> Record:
    started, work = time.process_time(), _work
    result = asdict(solve(level, options, cancel=after(seconds)))
    status = "timeout" if result["status"] == "cancelled" else result["status"]
    # A search that is stopped while it shortens its solution has solved the level in time.
    cost = {"seconds": min(time.process_time() - started, seconds), "work": _work - work}
    return result | cost | {"status": status, "limit": seconds}


if __name__ == "__main__":
    job = json.load(sys.stdin)
    chosen, levels, switch = SolveOptions(**job["options"]), open_collection(job["levels"]), None
    if job["without"]:
        from ablations import ABLATIONS

        switch = ABLATIONS[job["without"]]
    count_work()
    measure(open_collection("hard").entry(1).playable(), chosen, 600)  # Loads or compiles.
    with switch() if switch else nullcontext():
        for number in job["numbers"]:
            record = measure(levels.entry(number).playable(), chosen, job["seconds"])
            print(json.dumps({"number": number, **record}), flush=True)
