import json
import os
import subprocess
import sys

import pytest

from benchmarks.ablations import ABLATIONS
from benchmarks.signature import BENCHES, ENGINE_BENCHES, RECORDED, signature
from pushwise.solver.engine.runtime.jit import prepare
from pushwise.solver.engine.warm_ups import WARM_UPS
from pushwise.solver.search.monitor import Monitor

EXPECTED = json.loads(RECORDED.read_text("utf-8"))
CHECKED = """
import json, numpy
from benchmarks.signature import ENGINE_BENCHES, signature
from pushwise.solver.engine.board.table import rehash
from tests.test_signature import EXPECTED
assert [bench for bench in ENGINE_BENCHES if signature(bench) != EXPECTED[bench]] == []
print("in bounds", flush=True)
rehash(numpy.ones(1, numpy.int64), numpy.zeros(0, numpy.int64))
"""


@pytest.mark.parametrize("bench", BENCHES)
def test_the_solvers_behave_as_recorded(bench):
    advice = "if this is meant: python benchmarks/signature.py --update"
    assert signature(bench) == EXPECTED[bench], advice


@pytest.mark.parametrize("idea", ABLATIONS)
def test_switching_off_any_idea_changes_the_signature(idea):
    for warm_up in WARM_UPS:  # They need every idea.
        prepare(warm_up, Monitor())
    with ABLATIONS[idea]():
        assert any(signature(bench) != EXPECTED[bench] for bench in ENGINE_BENCHES)


def test_with_bounds_checks_every_index_is_in_range_and_one_that_is_not_fails():
    ran = subprocess.run(
        [sys.executable, "-c", CHECKED],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        cwd=RECORDED.parents[1],
        capture_output=True,
        text=True,
    )
    assert ran.stdout == "in bounds\n", ran.stderr
    assert ran.stderr.splitlines()[-1].startswith("IndexError")
