import importlib.util
import json
import sys
import threading

import psutil
import pytest

from pushwise.levels.level import Level
from pushwise.solver.options import SolveOptions
from pushwise.solver.solve import solve
from tests.bench.driver import (
    UNSOLVABLE,
    alive,
    corridor,
    eventually,
    family,
    run,
    started,
    write_levels,
)

pytestmark = pytest.mark.skipif(
    not importlib.util.find_spec("up_fast_downward"), reason="needs the lama extra"
)

OFF_A_GOAL = "#######\n#     #\n#@* $.#\n# $ . #\n#     #\n#######"
# Five boxes have room to roam, and the two against the wall have one goal to share.
HOPELESS = """\
##########
# $  $  .#
#        #
# $ $ $  #
#  $ $ @ #
# ...... #
#        #
##########"""


def lama(board, cancel=None, **limits):
    level = Level.from_rows(board.split("\n"))
    return solve(level, SolveOptions(solver="lama", **limits), cancel=cancel)


@pytest.fixture(autouse=True)
def leaves_nothing_behind(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    before = set(psutil.Process().children())
    yield
    assert set(psutil.Process().children()) <= before
    eventually(lambda: not list(scratch.iterdir()), seconds=20)


def test_counts_the_root_and_the_goal():
    result = lama(corridor(1))
    assert (result.solution, result.expansions) == ("R", 2)
    assert lama("####\n#@*#\n####").solution == ""


def test_the_limit_on_expansions_is_exact():
    free = lama(OFF_A_GOAL)
    assert free.status == "solved"
    assert lama(OFF_A_GOAL, max_expansions=free.expansions).solution == free.solution
    short = lama(OFF_A_GOAL, max_expansions=free.expansions - 1)
    assert (short.status, short.expansions) == ("budget", free.expansions - 1)


@pytest.mark.parametrize("board", [UNSOLVABLE, "########\n#@$$ ..#\n########"])
def test_proves_a_level_unsolvable(board):
    assert lama(board).status == "unsolvable"


@pytest.mark.parametrize(
    ("limit", "status", "words"),
    [
        ({"time_limit": 0.3}, "timeout", "time"),
        ({"max_memory": 5}, "budget", "memory"),
        ({"max_expansions": 20_000}, "budget", "expansions"),
    ],
)
def test_limits_end_an_endless_search(limit, status, words):
    result = lama(HOPELESS, **limit)
    assert result.status == status
    assert words in result.detail


def test_cancel():
    cancel = threading.Event()
    threading.Timer(0.2, cancel.set).start()
    assert lama(HOPELESS, cancel).status == "cancelled"


def test_the_planner_does_not_outlive_a_killed_caller(tmp_path):
    levels = write_levels(tmp_path / "levels.txt", [HOPELESS])
    with started("solve", levels, "--solver", "lama") as process:
        planner = eventually(lambda: len(found := family(process)) == 2 and found)
        process.kill()
        eventually(lambda: not any(map(alive, planner)), seconds=20)


def test_a_missing_extra_is_named_before_any_output(capsys, tmp_path, monkeypatch):
    levels, out = write_levels(tmp_path / "levels.txt", [corridor(2)]), tmp_path / "r.jsonl"
    assert json.loads(run(capsys, "solve", levels, "--solver", "lama", "--json")[1])["moves"] == 2
    monkeypatch.setitem(sys.modules, "up_fast_downward", None)
    code, _, err = run(capsys, "bench", levels, "--solver", "lama", "--out", out)
    assert code == 2
    assert 'pip install ".[lama]"' in err
    assert not out.exists()
