"""The compiled engine on Boxoban, beside plain search in C.

    python benchmarks/engine.py DATA --out runs/engine

DATA holds boxoban/, optimal/, baselines/plain_astar.c and referee.py. Each row
writes its results to OUT/ROW.jsonl, which the referee then replays.
"""

import argparse
import json
import subprocess
import sys
import time
from dataclasses import asdict
from pathlib import Path
from statistics import mean

from measure import refereed

from pushwise.levels.library.catalog import open_collection
from pushwise.solver.options import SolveOptions
from pushwise.solver.result import Result
from pushwise.solver.solve import solve

ROWS = ("hard-classic", "test-optimal", "hard-optimal", "test-uniform")


def run(row: str, files: list[Path], options: SolveOptions, data: Path, out: Path) -> list[Result]:
    """Solve every level, have the referee check the answers, and print a summary."""
    results: list[Result] = []
    path = out / f"{row}.jsonl"
    with path.open("w", encoding="utf-8") as stream:
        for level in [entry.playable() for file in files for entry in open_collection(str(file))]:
            results.append(result := solve(level, options))
            print(json.dumps({"number": len(results), **asdict(result)}), file=stream, flush=True)
            if len(results) % 500 == 0:
                progress = f"{row} {len(results)}: {result.status}, {result.seconds:.3f} s"
                print(progress, file=sys.stderr, flush=True)
    verdict = refereed(data, path, files)
    lengths = [result.moves for result in results if result.moves is not None]
    print(
        f"{row}: {verdict}; {sum(result.seconds for result in results):.1f} s altogether;"
        f" mean {mean(result.expansions for result in results):,.0f} expansions,"
        f" {mean(lengths or [0]):.3f} moves",
        flush=True,
    )
    return results


def baseline_seconds(source: Path, files: list[Path], out: Path) -> float:
    """The C program's time for a level, by its own clock."""
    program = out.resolve() / "plain_astar"
    subprocess.run(["cc", "-O3", "-march=native", "-w", source, "-o", program], check=True)
    total = levels = 0.0
    for file in files:
        words = subprocess.check_output([program, file], text=True).split()
        count = int(words[1].split("/")[1])
        total, levels = total + count * float(words[-1]) / 1000, levels + count
    return total / levels


def measure(row: str, data: Path, out: Path) -> None:
    levels, solver = row.split("-")
    name = "unfiltered/test" if levels == "test" else levels
    files = sorted((data / "boxoban" / name).glob("*.txt"))
    if solver == "uniform":
        started = time.perf_counter()
        options = SolveOptions(solver="levin", policy="uniform", max_expansions=100_000)
        run(row, files, options, data, out)
        print(f"  {time.perf_counter() - started:.1f} s with loading and checking")
        return
    results = run(row, files, SolveOptions(solver=solver), data, out)
    if solver == "optimal":
        fewest = (data / "optimal" / f"{name.replace('/', '-')}.txt").read_text().split()
        equal = sum(each.moves == int(best) for each, best in zip(results, fewest, strict=True))
        print(f"  {equal} of {len(fewest)} lengths equal the reference")
    else:
        ours = mean(result.seconds for result in results)
        plain = baseline_seconds(data / "baselines" / "plain_astar.c", files, out)
        print(f"  {ours * 1000:.3f} ms a level, {ours / plain:.1f} times C's {plain * 1000:.3f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=Path("runs/engine"))
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=ROWS)
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    for chosen in arguments.rows:
        measure(chosen, arguments.data, arguments.out)
