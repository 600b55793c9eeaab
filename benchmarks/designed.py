"""`classic` and LevinTS over pushes on levels that people designed.

    python benchmarks/designed.py DATA rows       # each set, a minute a level
    python benchmarks/designed.py DATA plot       # levels solved against time, from those rows
    python benchmarks/designed.py DATA threads    # two threads against one, on their slow levels
    python benchmarks/designed.py DATA actions    # LevinTS over steps and over pushes, by size

DATA holds collections/, designed/ and referee.py. Results are kept in --out a level at a time, and
the same command goes on where it stopped.
"""

import argparse
import csv
import json
import math
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from statistics import mean, median

from measure import Record, read, refereed
from measure import measure as measure_level

from pushwise import Level, SolveOptions, open_collection, solve
from pushwise.solver.policies.shipped import SHIPPED_POLICIES

CLASSIC = SolveOptions(solver="classic", time_limit=60)
PUSHES = replace(CLASSIC, solver="levin", actions="pushes")
ROWS = {
    "microban-1": ("collections/microban-1.txt", CLASSIC),
    "microban-2": ("collections/microban-2.txt", CLASSIC),
    "xsokoban": ("collections/xsokoban.txt", CLASSIC),
    "sasquatch-1": ("collections/sasquatch-1.txt", CLASSIC),
    "valid": ("designed/valid.xsb", CLASSIC),
    "microban-1-pushes": ("collections/microban-1.txt", PUSHES),
    "xsokoban-pushes": ("collections/xsokoban.txt", PUSHES),
}


def levels_of(data: Path, row: str) -> list[Level]:
    return [entry.playable() for entry in open_collection(str(data / ROWS[row][0]))]


def times(records: list[Record]) -> list[float]:
    return sorted(each["seconds"] for each in records if each["status"] == "solved")


def festival(data: Path, row: str) -> list[Record]:
    """Its published results, as records; none for most sets."""
    with (data / "designed" / "festival.tsv").open(encoding="utf-8") as file:
        return [
            {"status": "solved", **{name: float(line[name]) for name in ("seconds", "moves")}}
            if line["solved"] == "yes"
            else {"status": "timeout"}
            for line in csv.DictReader(file, delimiter="\t")
            if line["set"] == row
        ]


def measure(data: Path, out: Path, row: str, time_limit: float) -> None:
    path, (file, options) = out / f"{row}.jsonl", ROWS[row]
    done = len(kept := read(path))
    if any(each["time_limit"] != time_limit for each in kept):
        sys.exit(f"{path}: measured with another limit; choose another --out")
    with path.open("w", encoding="utf-8") as stream:
        stream.writelines(json.dumps(each) + "\n" for each in kept)
        for number, level in enumerate(levels_of(data, row)[done:], done + 1):
            result = solve(level, replace(options, time_limit=time_limit))
            record = {"number": number, "time_limit": time_limit, **asdict(result)}
            print(json.dumps(record), file=stream, flush=True)
    verdict = refereed(data, path, [data / file])
    records = read(path)
    seconds = times(records)
    print(f"{row}: {verdict}; the solved took {sum(seconds):.1f} s altogether")
    print(*(f"  {sum(each <= limit for each in seconds)} within {limit} s" for limit in (1, 10)))
    print("  not solved:", *(each["number"] for each in records if each["status"] != "solved"))
    if reference := festival(data, row):
        pairs = [pair for pair in zip(records, reference, strict=True) if "moves" in pair[1]]
        both = [(ours["moves"], theirs["moves"]) for ours, theirs in pairs if ours["moves"]]
        ours, theirs = map(mean, zip(*both, strict=True))
        wrong = sum(ours["status"] == "unsolvable" for ours, _ in pairs)
        print(f"  {ours:.0f} moves against Festival's {theirs:.0f} on the {len(both)} both solve")
        print(f"  {wrong} of those that Festival solves were called unsolvable")


def plot(data: Path, out: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), dpi=110, layout="constrained")
    titles = {"xsokoban": "XSokoban", "valid": "Designed levels, validation set"}
    for axes, (row, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        curves = {"classic": read(out / f"{row}.jsonl"), "Festival 3.1": festival(data, row)}
        curves["levin --actions pushes"] = read(out / f"{row}-pushes.jsonl")
        for label, records in curves.items():
            if seconds := times(records):
                counts = [*range(1, len(seconds) + 1), len(seconds)]
                end = max(records[0].get("time_limit", 60), seconds[-1])
                axes.step([*seconds, end], counts, where="post", label=label)
        total = len(curves["classic"])
        axes.set(title=f"{title} ({total})", xlabel="Seconds a level (log scale)", ylabel="Solved")
        axes.set(xscale="log", xlim=(0.1, 60), ylim=(0.4 * total, total))
        axes.grid(alpha=0.25)
        axes.legend(loc="lower right", frameon=False)
    figure.savefig(out / "solved.png")
    print(out / "solved.png")


def thread_ratios(data: Path, out: Path) -> Iterator[float]:
    """One for each level that took `classic` 5 to 60 s in the rows."""
    for row in (row for row, (_, options) in ROWS.items() if options == CLASSIC):
        for level, one in zip(levels_of(data, row), read(out / f"{row}.jsonl"), strict=False):
            if one["status"] == "solved" and one["seconds"] >= 5:
                two = solve(level, replace(CLASSIC, threads=2, time_limit=1.5 * one["seconds"]))
                print(f"{row} {one['number']}: {one['seconds']:.1f} s, then {two.seconds:.1f} s")
                yield two.seconds / one["seconds"]


def solved_within(level: Level, seconds: float, options: SolveOptions) -> bool:
    """By the processor's clock, so that other work on the machine matters little."""
    return measure_level(level, replace(options, time_limit=None), seconds)["status"] == "solved"


def compare_actions(data: Path, seconds: float) -> None:
    """On levels with no more boxes and no more floor than the step network has seen."""
    policy, groups = SHIPPED_POLICIES["default"], defaultdict(list)
    for level in levels_of(data, "valid"):
        floor, boxes = len(level.floor), len(level.goals)
        if floor <= policy.most_floor_squares and boxes <= policy.most_boxes:
            groups[int(math.log10(math.comb(floor, boxes) * floor))].append(level)
    for options in (replace(PUSHES, actions="steps"), PUSHES):
        solve(groups[min(groups)][0], replace(options, max_expansions=1))
        for power, levels in sorted(groups.items()):
            solved = sum(solved_within(level, seconds, options) for level in levels)
            print(f"{options.actions}, from 10^{power} positions: {solved} of {len(levels)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("task", choices=("rows", "plot", "threads", "actions"))
    parser.add_argument("--out", type=Path, default=Path("runs/designed"))
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS))
    parser.add_argument("--seconds", type=float, help="a level; 60 for rows, else 1")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    if arguments.task == "rows":
        for chosen in arguments.rows:
            measure(arguments.data, arguments.out, chosen, arguments.seconds or 60)
    elif arguments.task == "plot":
        plot(arguments.data, arguments.out)
    elif arguments.task == "threads":
        ratios = list(thread_ratios(arguments.data, arguments.out))
        print(f"two threads ÷ one: {median(ratios):.2f}, the median of {len(ratios)} levels")
    else:
        compare_actions(arguments.data, arguments.seconds or 1)
