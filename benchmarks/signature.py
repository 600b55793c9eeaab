"""A fixed, quick bench of each solver. Its figures change only when a solver's behaviour does.

    python benchmarks/signature.py            # print it
    python benchmarks/signature.py --update   # after a change of behaviour that is meant

The tests compare it with signature.json.
"""

import argparse
import hashlib
import json
from pathlib import Path

from pushwise import SolveOptions, open_collection, solve

RECORDED = Path(__file__).with_suffix(".json")
SMALL = (("easy", 5), ("easy", 25), ("medium", 5), ("medium", 25))
LARGE = (*SMALL, *((name, number) for name in ("hard", "tricky") for number in (10, 20, 30, 40)))
BENCHES = {
    "levin": (SolveOptions(solver="levin", max_expansions=500), SMALL),
    "levin, noise": (SolveOptions(solver="levin", noise=0.01, max_expansions=500), SMALL),
    "levin, uniform": (
        SolveOptions(solver="levin", policy="uniform", max_expansions=50_000),
        SMALL,
    ),
    "levin, self-taught": (
        SolveOptions(solver="levin", policy="self-taught", max_expansions=500),
        SMALL,
    ),
    "phs": (SolveOptions(solver="phs", max_expansions=500), SMALL),
    "luby": (SolveOptions(solver="luby", sims=16), SMALL),
    "multi": (SolveOptions(solver="multi", sims=4), SMALL),
    **{
        f"{solver}, pushes": (SolveOptions(solver=solver, actions="pushes", sims=16), LARGE)
        for solver in ("levin", "phs", "luby", "multi")
    },
    "classic": (SolveOptions(solver="classic", max_expansions=20_000), LARGE),
    "optimal, moves": (SolveOptions(solver="optimal", max_expansions=20_000), LARGE),
    "optimal, pushes": (
        SolveOptions(solver="optimal", metric="pushes", max_expansions=20_000),
        LARGE,
    ),
}


def signature(bench: str) -> dict[str, int | str]:
    options, levels = BENCHES[bench]
    results = [
        solve(open_collection(name).entry(number).playable(), options) for name, number in levels
    ]
    solutions = " ".join(result.solution or result.status for result in results)
    return {
        "solved": sum(result.status == "solved" for result in results),
        "expansions": sum(result.expansions for result in results),
        "moves": sum(result.moves or 0 for result in results),
        "solutions": hashlib.sha256(solutions.encode()).hexdigest()[:12],
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--update", action="store_true", help=f"rewrite {RECORDED.name}")
    update = parser.parse_args().update
    lines = [f"  {json.dumps(bench)}: {json.dumps(signature(bench))}" for bench in BENCHES]
    print(text := "{\n" + ",\n".join(lines) + "\n}")
    if update:
        RECORDED.write_text(text + "\n", "utf-8")
