"""LevinTS against Fast Downward by the clock, taking turns level by level on one core.

python benchmarks/batch_levin_lama.py boxoban/unfiltered/test
"""

import argparse
import time

import psutil
from rich.progress import track

from pushwise.bench.selection import select
from pushwise.solver.options import SolveOptions
from pushwise.solver.result import Result
from pushwise.solver.solve import solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("levels")
    parser.add_argument("--level", metavar="A-B")
    parser.add_argument("--policy", default="default")
    arguments = parser.parse_args()
    process = psutil.Process()
    if hasattr(process, "cpu_affinity"):  # The planner inherits it. macOS has no such call.
        process.cpu_affinity(process.cpu_affinity()[:1])

    (span,) = select([arguments.levels], arguments.level)
    results: dict[str, list[Result]] = {"levin": [], "lama": []}
    clock = dict.fromkeys(results, 0.0)
    for entry in track(span.entries(), "", len(span.numbers), transient=True, auto_refresh=False):
        for solver, found in results.items():
            started = time.perf_counter()
            options = SolveOptions(solver=solver, policy=arguments.policy)
            found.append(solve(entry.playable(), options))
            clock[solver] += time.perf_counter() - started

    seconds = {solver: sum(each.seconds for each in found) for solver, found in results.items()}
    for solver, found in results.items():
        moves = [each.moves for each in found if each.moves is not None]
        print(
            f"{solver}: {len(moves):,} of {len(found):,} solved in {seconds[solver]:.1f} s "
            f"({clock[solver]:.1f} s with loading and replay); means: "
            f"{sum(each.expansions for each in found) / len(found):,.1f} expansions, "
            f"{sum(each.evaluations for each in found) / len(found):,.1f} evaluations, "
            f"{sum(moves) / max(len(moves), 1):.1f} moves"
        )
    network = sum(each.network_seconds for each in results["levin"])
    print(f"levin / lama: {seconds['levin'] / seconds['lama']:.3f} (target: at most 0.04)")
    print(f"network / levin: {network / seconds['levin']:.3f}")


if __name__ == "__main__":
    main()
