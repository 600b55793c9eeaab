"""Code that no warm-up runs is compiled in mid-search, where a cancel can't stop it."""

import subprocess
import sys

import pytest

SPY = """
from pushwise.levels.level import Level
from pushwise.solver.engine.classic.search import warm_up
from pushwise.solver.engine.dead_position import is_dead
from pushwise.solver.engine.warm_ups import WARM_UPS
from pushwise.solver.engine.runtime.cache import MachineCodeCache
from pushwise.solver.shortening import shorten
from pushwise.solver.options import METRICS, POLICY_SOLVERS, SolveOptions
from pushwise.solver.solve import push_probabilities, solve

for warm_up in {warm_ups}:
    warm_up()

load = MachineCodeCache.load_overload
def reported(cache, *arguments):
    print(cache._function.__module__, cache._function.__name__)
    return load(cache, *arguments)
MachineCodeCache.load_overload = reported
"""
ALL = """
wall, gap = "#" * 14, "#" + " " * 12 + "#"
level = Level.from_rows([wall, gap, "# $$$$$$$$$$ #", gap, "#@.......... #", wall])
for options in (
    *({"solver": solver, "actions": "pushes"} for solver in POLICY_SOLVERS),
    *({"solver": "optimal", "metric": metric} for metric in METRICS),
    {"solver": "levin", "policy": "uniform"},
    {"solver": "classic", "threads": 2},
):
    result = solve(level, SolveOptions(max_expansions=2000, **options), on_progress=id)
for metric in METRICS:
    shorten(level, result.solution, metric=metric, time_limit=0.5)
is_dead(level, level.start)
push_probabilities(level, level.start, SolveOptions(solver="levin", actions="pushes"))
print("done")
"""
CLASSIC = """
for boxes in (2, 6):
    wall, gap = "#" * 10, "#        #"
    rows = (f"#{row:8}#" for row in (" " + "$" * boxes, "", "@" + "." * boxes))
    solve(Level.from_rows([wall, gap, *rows, wall]), SolveOptions(solver="classic"))
print("done")
"""


@pytest.mark.parametrize(
    ("warm_ups", "searches"),
    [("WARM_UPS", ALL), ("[warm_up]", CLASSIC)],
    ids=["all", "classic"],
)
def test_after_the_warm_ups_no_search_needs_more_machine_code(warm_ups, searches):
    program = SPY.format(warm_ups=warm_ups) + searches
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ran.stdout.splitlines() == ["done"], ran.stderr
