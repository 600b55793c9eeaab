"""Shortened and proved solutions of classic levels, beside the best known lengths.

    python benchmarks/shortest.py DATA shorten xsokoban pushes --seconds 20
    python benchmarks/shortest.py DATA optimal microban-1 moves --seconds 10

DATA holds collections/, with best-known.tsv, and referee.py. Limits are on the processor's clock.
Results are kept in --out a level at a time, and the same command goes on where it stopped;
after a change to the engine, choose another --out.
"""

import argparse
import csv
import json
import sys
from dataclasses import asdict
from pathlib import Path

from measure import Record, after, measure, read, refereed

from pushwise import Level, SolveOptions, open_collection, shorten


def run(task: str, level: Level, metric: str, seconds: float) -> Record:
    if task == "optimal":
        record = measure(level, SolveOptions(solver="optimal", metric=metric), seconds)
        return record | {"optimal": record["status"] == "solved"}
    return asdict(shorten(level, metric=metric, time_limit=100 * seconds, cancel=after(seconds)))


def report(records: list[Record], best: dict[int, dict[str, str]], metric: str) -> None:
    print(f"{sum(each['optimal'] for each in records)} of {len(records)} proved optimal")
    known = [(each, best[each["number"]]) for each in records if each["number"] in best]
    if wrong := [ours for ours, line in known if (ours["lower_bound"] or 0) > int(line[metric])]:
        sys.exit(f"a bound exceeds a known solution on level {wrong[0]['number']}")
    solved = [(ours, line) for ours, line in known if ours["solution"]]
    equal = [(ours, line) for ours, line in solved if ours["pushes"] == int(line["pushes"])]
    for pairs, which in ((solved, "solved"), (equal, "with as many pushes")):
        for name in ("pushes", "moves"):
            total = sum(int(line[name]) for _, line in pairs)
            ratio = sum(ours[name] for ours, _ in pairs) / max(total, 1)
            print(f"{name} over the best known, on the {len(pairs)} {which}: {ratio:.3f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("task", choices=("shorten", "optimal"))
    parser.add_argument("collection")
    parser.add_argument("metric", choices=("moves", "pushes"))
    parser.add_argument("--seconds", type=float, default=20, help="a level")
    parser.add_argument("--every", type=int, default=1, help="take every so many levels")
    parser.add_argument("--out", type=Path, default=Path("runs/shortest"))
    given = parser.parse_args()
    file = given.data / "collections" / f"{given.collection}.txt"
    path = given.out / f"{given.task}-{given.collection}-{given.metric}-{given.seconds:g}.jsonl"
    given.out.mkdir(parents=True, exist_ok=True)
    kept = {record["number"]: record for record in read(path)}
    run(given.task, open_collection("easy").entry(1).playable(), given.metric, 600)  # Compiles.
    with path.open("w", encoding="utf-8") as stream:
        stream.writelines(json.dumps(record) + "\n" for record in kept.values())
        for entry in list(open_collection(str(file)))[:: given.every]:
            if entry.number not in kept:
                record = run(given.task, entry.playable(), given.metric, given.seconds)
                print(json.dumps({"number": entry.number, **record}), file=stream, flush=True)
    print(refereed(given.data, path, [file]))
    with file.with_name("best-known.tsv").open(encoding="utf-8") as table:
        lines = csv.DictReader(table, delimiter="\t")
        ours = (line for line in lines if line["collection"] == given.collection)
        report(read(path), {int(line["level"]): line for line in ours}, given.metric)
