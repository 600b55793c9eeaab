import os
from contextlib import closing

import pytest

from pushwise.bench.running.pool import run_locally
from pushwise.bench.running.task import Task
from pushwise.errors import PushwiseError
from pushwise.solver.options import SolveOptions
from tests.bench.driver import corridor

OPTIONS = [SolveOptions(solver="luby", policy="uniform", seed=seed) for seed in (0, 1)]
# Runs in each worker as it starts. Seed 1 of a level called "poison" then ends the process.
POISON = """
import importlib, os
module = importlib.import_module("pushwise.solver.solve")
def poisoned(level, options, solve=module.solve, **named):
    return os._exit(3) if (level.title, options.seed) == ("poison", 1) else solve(level, options)
module.solve = poisoned
"""


def tasks(count, poisoned=()):
    for number in range(count):
        title = "poison" if number in poisoned else ""
        yield Task("set", number, title, corridor(1).split("\n"), None, (0, 1))


@pytest.fixture
def at_start(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    return (tmp_path / "sitecustomize.py").write_text


def test_a_crash_inside_a_chunk_is_charged_to_its_own_run(at_start):
    at_start(POISON)
    outcomes = list(run_locally(tasks(200, poisoned={50, 199}), OPTIONS, print, jobs=2))
    done = sorted((record["number"], run) for run, record in outcomes)
    assert done == [(number, run) for number in range(200) for run in (0, 1)]
    failed = {
        (record["number"], run): record["detail"] for run, record in outcomes if record["detail"]
    }
    assert failed == dict.fromkeys([(50, 1), (199, 1)], "the worker died (exit code 3)")


def test_workers_that_cannot_start_end_the_run(at_start):
    at_start("import os, sys\nif '--multiprocessing-fork' in sys.orig_argv: os._exit(1)")
    with pytest.raises(PushwiseError, match="as they start"):
        list(run_locally(tasks(5), OPTIONS, print, jobs=1))


def test_levels_are_read_as_they_are_needed():
    source = tasks(10**9)
    with closing(run_locally(source, OPTIONS, print, jobs=1)) as outcomes:
        for _ in range(4000):
            next(outcomes)
    assert next(source).number <= 2000 + 1500
