import json

import pytest

from benchmarks.signature import BENCHES, RECORDED, signature


@pytest.mark.parametrize("bench", BENCHES)
def test_the_solvers_behave_as_recorded(bench):
    recorded = json.loads(RECORDED.read_text("utf-8"))[bench]
    assert signature(bench) == recorded, "if this is meant: python benchmarks/signature.py --update"
