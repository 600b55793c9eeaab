"""A Preparation, tried on a copy of the package whose table holds one sample warm-up."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import pushwise
from tests.bench.driver import eventually

SAMPLE = """
import time
from pathlib import Path
from pushwise.solver.engine.runtime.jit import in_place
@in_place
def first():
    return 1
@in_place
def second():
    return 2
def held_back():
    while not Path("go").exists():
        time.sleep(0.02)
    second()
"""
START = """
import sys, threading, time
from pathlib import Path
from pushwise import Monitor, Stopped
from pushwise.solver.engine.preparation import Preparation
preparation = Preparation()
assert "numba" not in sys.modules
from pushwise.solver.engine import sample
from pushwise.solver.engine.runtime.jit import prepare
while not preparation.progress:
    assert preparation.running
    time.sleep(0.02)
"""
WAITS = """
cancel = threading.Event()
prepare(sample.first, Monitor())
try:
    prepare(sample.second, Monitor(cancel=cancel, on_progress=lambda progress: cancel.set()))
except Stopped as stop:
    print(stop.status)
Path("go").touch()
prepare(sample.second, Monitor())
print(sample.second(), len(sample.first.stats.cache_misses), len(sample.second.stats.cache_misses))
while preparation.running:
    time.sleep(0.02)
print(preparation.progress)
"""
OUTLIVES = """
preparation.close()
prepare(sample.second, Monitor())
print(sample.second(), flush=True)
Preparation()
print("started", flush=True)
time.sleep(120)
"""


@pytest.fixture
def start(tmp_path):
    source, skip = Path(pushwise.__file__).parent, shutil.ignore_patterns("compiled", "assets")
    shutil.copytree(source, tmp_path / "pushwise", ignore=skip)
    engine = tmp_path / "pushwise" / "solver" / "engine"
    (engine / "sample.py").write_text(SAMPLE)
    with (engine / "warm_ups.py").open("a") as table:
        table.write("from . import sample\nWARM_UPS = sample.first, sample.held_back\n")

    def start(program):
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-c", START + program]
        return subprocess.Popen(command, cwd=tmp_path, env=env, stdout=subprocess.PIPE, text=True)

    return start


def test_a_search_waits_for_it_even_with_no_writable_cache(start, tmp_path, home):
    (tmp_path / "cache").touch()
    home.touch()
    with start(WAITS) as parent:
        assert parent.stdout.read().split() == ["cancelled", "2", "0", "0", "None"]


def test_a_search_can_do_without_it_and_it_dies_with_its_parent(start):
    with start(OUTLIVES) as parent:
        try:
            assert [parent.stdout.readline() for _ in range(2)] == ["2\n", "started\n"]
            (child,) = psutil.Process(parent.pid).children()
        finally:
            parent.kill()
    eventually(lambda: not child.is_running() or child.status() == psutil.STATUS_ZOMBIE)
