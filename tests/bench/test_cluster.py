"""A real scheduler and real workers on loopback, each in a folder of its own."""

import json
import os
import re
import shutil
import socket
import subprocess
from contextlib import ExitStack

import psutil
import pytest

from pushwise.solver.engine.guidance.weights import load_weights, save_weights
from tests.bench.driver import (
    ENDLESS,
    SAMPLER,
    UNSOLVABLE,
    corridor,
    corridors,
    eventually,
    records,
    run,
    started,
    timeless,
    write_levels,
)
from tests.solver.models import with_weights_apart, write_push_policy
from tests.solver.policies.test_users import MINE

pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
DIES_ON_WIDE_BOARDS = """
import os, importlib
module = importlib.import_module("pushwise.solver.solve")
def poisoned(level, *more, solve=module.solve, **named):
    return os._exit(1) if level.width > 20 else solve(level, *more, **named)
module.solve = poisoned
"""


class Cluster:
    def __init__(self, stack, folder, **environment):
        self._stack, self._folder, self._environment = stack, folder, os.environ | environment
        self.processes = []
        contact = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", 0, "--scheduler-file", contact)
        eventually(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]

    def add_worker(self, *arguments):
        options = ["--nthreads", 1, "--no-nanny", "--local-directory", "."]
        return self._start("worker", self.address, *options, *arguments)

    def _start(self, *arguments):
        folder = self._folder / f"machine-{len(self.processes)}"
        folder.mkdir()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = started(
            *arguments, *LOOPBACK, module="dask", cwd=folder, env=self._environment, **quiet
        )
        self.processes.append(self._stack.enter_context(process))
        return self.processes[-1]


@pytest.fixture
def stack(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:
        yield stack


def test_same_results_as_a_local_run_with_a_worker_killed(capsys, stack, tmp_path):
    write_levels(tmp_path / "levels.txt", [UNSOLVABLE, *corridors(4)] * 12)
    with_weights_apart(write_push_policy(tmp_path / "whole.onnx"), tmp_path / "policy.onnx")
    # The paths are relative, so they mean nothing on the workers.
    job = ["bench", "levels.txt", "--solver", "multi", "--policy", "policy.onnx", "--sims", 25]
    cluster, remote = Cluster(stack, tmp_path), tmp_path / "remote.jsonl"
    victim, _ = cluster.add_worker(), cluster.add_worker()
    with started(*job, "--seeds", 2, "--scheduler", cluster.address, "--out", remote) as client:
        eventually(lambda: records(remote) and len(list(tmp_path.glob("machine*/**/*.onnx"))) == 2)
        victim.kill()
        assert len(records(remote)) < 120
        assert client.wait(120) == 0
    run(capsys, *job, "--seeds", 2, "--jobs", 1, "--out", "local.jsonl")
    assert timeless(remote) == timeless(tmp_path / "local.jsonl")
    assert [row["status"] for row in records(remote)].count("solved") == 96

    save_weights(load_weights()._replace(array=load_weights().array / 2), tmp_path / "pushes.npz")
    job = ["bench", "levels.txt", "--actions", "pushes", "--push-policy", "pushes.npz"]
    job += ["--solver", "levin", "--level", "1-5", "--overwrite"]
    run(capsys, *job, "--scheduler", cluster.address, "--out", remote)
    run(capsys, *job, "--jobs", 1, "--out", "local.jsonl")
    assert timeless(remote) == timeless(tmp_path / "local.jsonl")
    assert [row["status"] for row in records(remote)].count("solved") == 4

    shutil.copy(MINE.removesuffix(":make"), tmp_path / "mine.py")
    for name in ("mine.py:make", "mine:make"):
        job = ["bench", "levels.txt", "--policy", name, "--level", "1-5", "--overwrite"]
        with started(*job, "--scheduler", cluster.address, "--out", remote) as client:
            assert client.wait(120) == 0
        assert [row["status"] for row in records(remote)].count("solved") == 4

    # It finds the files beside it, where the worker has them, and an error has the name as typed.
    (tmp_path / "beside.py").write_text("def make(level):\n    raise ValueError('from beside')")
    (tmp_path / "mine.py").write_text("from beside import make")
    job = ["bench", "levels.txt", "--policy", "mine.py", "--level", "1", "--overwrite"]
    with started(*job, "--scheduler", cluster.address, "--out", remote) as client:
        assert client.wait(120) == 0
    assert re.match(r"policy mine.py:make, .*from beside", records(remote)[0]["detail"])


def test_a_level_that_kills_workers_costs_one_row(capsys, stack, tmp_path):
    write_levels(tmp_path / "levels.txt", [*corridors(9), corridor(30), *corridors(9)])
    (preload := tmp_path / "poison.py").write_text(DIES_ON_WIDE_BOARDS)
    cluster = Cluster(stack, tmp_path, DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="0")
    for _ in range(3):
        cluster.add_worker("--preload", preload)
    job = ["bench", "levels.txt", *SAMPLER, "--scheduler", cluster.address, "--out", "r.jsonl"]
    assert run(capsys, *job)[0] == 0
    statuses = [row["status"] for row in timeless(tmp_path / "r.jsonl")]
    assert statuses == ["solved"] * 9 + ["error"] + ["solved"] * 9


def test_a_search_fits_in_its_workers_memory(capsys, stack, tmp_path):
    hall = ["#" * 22, "#@" + " " * 19 + "#", *["#" + " " * 20 + "#"] * 8, "#" * 22]
    hall[4], hall[8] = "#   $ $ $ $ $ $      #", "#             ...... #"
    write_levels(tmp_path / "levels.txt", ["\n".join(hall)])
    cluster = Cluster(stack, tmp_path)
    cluster.add_worker("--memory-limit", "550MiB")
    job = ["bench", "levels.txt", "--solver", "levin", "--policy", "uniform"]
    assert run(capsys, *job, "--scheduler", cluster.address, "--out", "r.jsonl")[0] == 0
    (row,) = records(tmp_path / "r.jsonl")
    assert row["status"] == "budget"
    assert "this worker has 40 MB" in row["detail"]


def test_losing_either_end(stack, tmp_path):
    write_levels(tmp_path / "levels.txt", [corridor(1), UNSOLVABLE])
    cluster = Cluster(stack, tmp_path)
    worker = psutil.Process(cluster.add_worker().pid)
    job = ["bench", "levels.txt", *ENDLESS, "--scheduler", cluster.address]

    with started(*job, "--out", "first.jsonl"):
        eventually(lambda: records(tmp_path / "first.jsonl"))
        idle = worker.cpu_times().user
        eventually(lambda: worker.cpu_times().user > idle + 0.3)
    # The only worker is free again once the client that kept it busy has gone.
    with started(*job, "--out", "r.jsonl") as client:
        eventually(lambda: records(tmp_path / "r.jsonl"))
        cluster.scheduler.kill()
        _, err = client.communicate(timeout=120)
    assert client.returncode == 2
    assert "lost the connection" in err and "Traceback" not in err


def test_an_unreachable_scheduler_leaves_no_file(capsys, stack, tmp_path, monkeypatch):
    monkeypatch.setattr("pushwise.bench.running.cluster._CONNECT_SECONDS", 0.3)
    write_levels(tmp_path / "levels.txt", corridors(1))
    deaf = stack.enter_context(socket.socket())
    deaf.bind(("127.0.0.1", 0))
    address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
    job = ["bench", "levels.txt", *SAMPLER, "--scheduler", address, "--out", "r.jsonl"]
    code, _, err = run(capsys, *job)
    assert (code, len(err.splitlines())) == (2, 1)
    assert address in err
    assert not (tmp_path / "r.jsonl").exists()
