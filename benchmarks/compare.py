"""Compares two versions of the engine level by level, and says if the difference is beyond noise.

    python benchmarks/compare.py hard-valid.xsb ../old-checkout . --seconds 2
    python benchmarks/compare.py hard-valid.xsb ".:learnt deadlocks" .

A version is a checkout, or a checkout and the idea of ablations.py to leave out. Results are kept
in --out under a digest of the version's source, so nothing is measured twice.
"""

import argparse
import hashlib
import json
import math
import os
import random
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from measure import Record, read

from pushwise import open_collection

_SHUFFLES, _SIGNIFICANCE = 20_000, 0.05
_INSTANT = {"seconds": 0.02, "work": 1e6}
"""Nobody waits for less, so a difference below it counts for nothing."""


def results(version: str, job: Record, out: Path) -> list[Record]:
    """Of the job's levels, as if each had had just its `seconds`."""
    folder, without = (version, "") if Path(version).is_dir() else version.rsplit(":", 1)
    checkout, limit = Path(folder).resolve(), job["seconds"]
    digest = hashlib.sha256(json.dumps([without, job["options"]]).encode())
    sources = sorted((checkout / "app" / "solver" / "engine").rglob("*.py"))
    for source in (Path(job["levels"]), checkout / "assets" / "policies" / "pushes.npz", *sources):
        digest.update(source.read_bytes())
    path = out / f"{Path(job['levels']).stem}-{digest.hexdigest()[:10]}.jsonl"
    known = {record["number"]: record for record in read(path)}
    path.write_text("".join(json.dumps(record) + "\n" for record in known.values()), "utf-8")
    settled = {n for n, old in known.items() if old["status"] != "timeout" or old["limit"] >= limit}
    if due := [number for number in job["numbers"] if number not in settled]:
        search_path = os.pathsep.join(map(str, (checkout / "install", checkout)))
        with path.open("a", encoding="utf-8") as file:
            subprocess.run(
                [sys.executable, Path(__file__).with_name("measure.py")],
                input=json.dumps(job | {"numbers": due, "without": without}),
                env=os.environ | {"PYTHONPATH": search_path},
                stdout=file,
                text=True,
                check=True,
            )
    print(f"{version}: {path}")
    known = {record["number"]: record for record in read(path)}
    return [_within(known[number], limit) for number in job["numbers"]]


def _within(record: Record, limit: float) -> Record:
    if record["seconds"] <= limit:
        return record
    work = record["work"] * limit / record["seconds"]
    return record | {"status": "timeout", "seconds": limit, "work": work}


def log_ratios(old: Sequence[Record], new: Sequence[Record], cost: str) -> list[float]:
    """New over old, for each level that either solves. A failure costs twice what it was given."""

    def log_cost(record: Record, rival: Record) -> float:
        spent = record[cost] if record["status"] == "solved" else 2 * max(record[cost], rival[cost])
        return math.log(max(spent, _INSTANT[cost]))

    return [
        log_cost(after, before) - log_cost(before, after)
        for before, after in zip(old, new, strict=True)
        if "solved" in (before["status"], after["status"])
    ]


def p_value(differences: Sequence[float]) -> float:
    """How often a sum this far from zero comes of giving each difference a random sign."""
    chance, found = random.Random(0), abs(sum(differences)) - 1e-9
    sums = (sum(each * chance.choice((-1, 1)) for each in differences) for _ in range(_SHUFFLES))
    return fmean(abs(total) >= found for total in sums)


def report(old: Sequence[Record], new: Sequence[Record]) -> None:
    before, after = (
        {each["number"]: each for each in run if each["status"] == "solved"} for run in (old, new)
    )
    print(f"solved: {len(before)}, then {len(after)}, of {len(old)}")
    print("  gained:", *sorted(after.keys() - before))
    print("  lost:", *sorted(before.keys() - after))
    for cost in ("work", "seconds"):
        if ratios := log_ratios(old, new, cost):
            p, mean = p_value(ratios), fmean(ratios)
            verdict = "noise" if p > _SIGNIFICANCE else "better" if mean < 0 else "worse"
            print(f"{cost}: × {math.exp(mean):.2f} by geometric mean, p = {p:.3f}: {verdict}")
    if both := before.keys() & after:
        moves = [sum(run[number]["moves"] for number in both) for run in (before, after)]
        print(f"moves, where both solve: × {moves[1] / max(moves[0], 1):.3f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("levels", type=Path)
    parser.add_argument("versions", nargs=2, metavar="VERSION", help="the old, then the new")
    parser.add_argument("--seconds", type=float, default=2, help="of the processor, for a level")
    parser.add_argument("--every", type=int, default=1, help="take every so many levels")
    parser.add_argument("--options", type=json.loads, default={"solver": "classic"}, help="JSON")
    parser.add_argument("--out", type=Path, default=Path("runs/compare"))
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    numbers = [*range(1, len(open_collection(str(given.levels))) + 1, given.every)]
    task = {"levels": str(given.levels), "numbers": numbers}
    task |= {"seconds": given.seconds, "options": given.options}
    report(*(results(version, task, given.out) for version in given.versions))
