"""A fixed, quick bench of each solver. Its figures change only when a solver's behaviour does.

    python benchmarks/signature.py            # print it
    python benchmarks/signature.py --update   # after a change of behaviour that is meant

The tests compare it with signature.json.
"""

import argparse
import hashlib
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from unittest.mock import patch

from pushwise import Level, Progress, SolveOptions, generate_level, open_collection, solve
from pushwise.solver.engine.classic import strategies

RECORDED = Path(__file__).with_suffix(".json")
_ROOM = ["## #####", "##     #", "###  $ #", "###.   #", "### $. #", "########"]
_TURN_SHARE = 0.01
"""Of the usual work, so that every strategy has its turns on a level that is soon solved."""


def _bundled(*places: tuple[str, int]) -> list[Level]:
    return [open_collection(name).entry(number).playable() for name, number in places]


def small() -> list[Level]:
    return _bundled(("easy", 5), ("easy", 25), ("medium", 5), ("medium", 25))


def larger() -> list[Level]:
    return small() + _bundled(*((name, 10 * n) for name in ("hard", "tricky") for n in range(1, 5)))


def crowded() -> list[Level]:
    return [generate_level(seed, 16, 16, 40 + seed) for seed in (2, 5, 6, 13)]


def wide() -> list[Level]:
    """An open hall, and a row of rooms that no box can leave."""
    wall, gap = "#" * 100, "#" + " " * 98 + "#"
    hall = [wall, "#@" + gap[2:], "# " + "$.  " * 24 + " #", gap, gap, wall]
    rooms = [wall, "#@" + gap[2:], gap, *("##" + row * 12 + "##" for row in _ROOM)]
    return [Level.from_rows(hall), Level.from_rows(rooms)]


def _levin(**options: object) -> SolveOptions:
    return SolveOptions(solver="levin", **{"max_expansions": 500, **options})


BENCHES: dict[str, tuple[SolveOptions, Callable[[], list[Level]]]] = {
    "levin": (_levin(), small),
    "levin, noise": (_levin(noise=0.01), small),
    "levin, self-taught": (_levin(policy="self-taught"), small),
    "phs": (SolveOptions(solver="phs", max_expansions=500), small),
    "luby": (SolveOptions(solver="luby", sims=16), small),
    "multi": (SolveOptions(solver="multi", sims=4), small),
}
ENGINE_BENCHES: dict[str, tuple[SolveOptions, Callable[[], list[Level]]]] = {
    "classic, crowded": (SolveOptions(solver="classic", max_expansions=20_000), crowded),
    "classic": (SolveOptions(solver="classic", max_expansions=20_000), larger),
    "classic, wide": (SolveOptions(solver="classic", max_expansions=2000), wide),
    **{
        f"{solver}, pushes": (SolveOptions(solver=solver, actions="pushes", sims=16), larger)
        for solver in ("levin", "phs", "luby", "multi")
    },
    "levin, uniform": (_levin(policy="uniform", max_expansions=50_000), small),
    "optimal, moves": (SolveOptions(solver="optimal", max_expansions=20_000), larger),
    "optimal, pushes": (SolveOptions(solver="optimal", metric="pushes"), small),
    "optimal, pushes, crowded": (
        SolveOptions(solver="optimal", metric="pushes", max_expansions=30_000),
        lambda: crowded()[:1],
    ),
}
BENCHES |= ENGINE_BENCHES


def signature(bench: str) -> dict[str, int | str]:
    """The trace is of the node in hand at each report, which almost any change of order moves."""
    (options, levels), trace, schedule = BENCHES[bench], hashlib.sha256(), strategies.schedule

    def short_turns() -> Iterator[strategies.Strategy]:
        return (each._replace(work=each.work * _TURN_SHARE) for each in schedule())

    def note(progress: Progress) -> None:
        if state := progress.focus.state:
            trace.update(repr((progress.expansions, state.player, sorted(state.boxes))).encode())

    with patch.object(strategies, "schedule", short_turns):
        results = [
            solve(level, options, on_progress=note, progress_interval=1e-12) for level in levels()
        ]
    trace.update(
        repr([(each.solution, each.status, each.lower_bound) for each in results]).encode()
    )
    return {
        "solved": sum(result.status == "solved" for result in results),
        "expansions": sum(result.expansions for result in results),
        "moves": sum(result.moves or 0 for result in results),
        "trace": trace.hexdigest()[:12],
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--update", action="store_true", help=f"rewrite {RECORDED.name}")
    update = parser.parse_args().update
    lines = [f"  {json.dumps(bench)}: {json.dumps(signature(bench))}" for bench in BENCHES]
    print(text := "{\n" + ",\n".join(lines) + "\n}")
    if update:
        RECORDED.write_text(text + "\n", "utf-8")
