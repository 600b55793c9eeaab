"""With NUMBA_DISABLE_JIT=1 the engine is plain Python, and gives what its machine code gives."""

import json
import os
import subprocess
import sys

import numpy as np

from pushwise.solver.engine.a_star.subsets import move_in_order

SEARCHES = """
import json, sys
from pushwise import SolveOptions, generate_level, shorten, solve
from pushwise.solver.engine.classic import strategies
from pushwise.solver.engine.optimal import proving, search
strategies.ROTATION = tuple(each._replace(work=4000) for each in strategies.ROTATION)
search._HEAD_START, proving._FIRST_TURN = 0, 200
small, crowded, found = generate_level(1, 7, 6, 2), generate_level(6, 7, 7, 6), []
for level, options in (
    (small, {"solver": "classic"}),
    (crowded, {"solver": "classic"}),
    (small, {"solver": "optimal"}),
    (small, {"solver": "optimal", "metric": "pushes"}),
    (small, {"solver": "levin", "policy": "uniform"}),
    *((small, {"solver": name, "actions": "pushes"}) for name in ("levin", "phs", "luby", "multi")),
):
    result = solve(level, SolveOptions(**options))
    found.append([result.solution, result.expansions])
found.append([shorten(small, found[0][0], time_limit=600).solution, 1])
from pushwise.solver.engine.runtime import jit
print(json.dumps([found, len(jit._functions)]))
"""


def searched(disabled):
    environment = os.environ | {"NUMBA_DISABLE_JIT": disabled}
    return json.loads(subprocess.check_output([sys.executable, "-c", SEARCHES], env=environment))


def test_every_search_gives_the_same_solution_and_count_and_nothing_is_compiled():
    (plain, functions), (compiled, _) = searched("1"), searched("0")
    assert (plain, functions) == (compiled, 0)
    assert all(solution and count for solution, count in plain)


def test_a_kernel_can_be_called_alone_and_stepped_through():
    boxes, lines = np.array([2, 5, 9], np.uint32), []

    def trace(frame, event, argument):
        if frame.f_code.co_name == "move_in_order":
            lines.append(frame.f_lineno)
            return trace
        return None

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        move_in_order(boxes, 2, 7)
    finally:
        sys.settrace(before)
    assert boxes.tolist() == [5, 7, 9] and len(set(lines)) > 5
