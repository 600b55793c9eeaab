import os
import signal
import subprocess
import sys

import psutil
import pytest

from tests.bench.driver import (
    ENDLESS,
    NO_PLAYER,
    SAMPLER,
    UNSOLVABLE,
    alive,
    corridor,
    corridors,
    eventually,
    family,
    records,
    run,
    started,
    timeless,
    workers,
    write_levels,
    write_policy,
)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "r.jsonl"


@pytest.fixture
def stuck(tmp_path):
    """Under ENDLESS, level 23 holds its worker for ever, from the middle of a chunk."""
    return write_levels(tmp_path / "stuck.txt", [*corridors(22), UNSOLVABLE, *corridors(20)])


def test_ends_with_the_papers_columns(capsys, tmp_path, out):
    first = write_levels(tmp_path / "b.txt", [corridor(9), corridor(2), NO_PLAYER, corridor(5)])
    second = write_levels(tmp_path / "a.txt", [corridor(9), corridor(8)])
    options = ["--level", "2-4", "--solver", "phs", "--policy", "uniform", "--out", out]
    code, table, _ = run(capsys, "bench", first, second, *options)
    assert code == 0
    heading, _, *rows, rest = table.splitlines()
    assert "Solved  Average length  Longest  Total expansions" in heading
    assert [row.split()[:5] for row in rows] == [
        [str(first), "3", "2", "3.5", "5"],
        [str(second), "1", "1", "8.0", "8"],
        ["all", "4", "3", "5.0", "8"],
    ]
    assert int(rows[2].split()[5]) == sum(record["expansions"] for record in records(out))
    assert rest == "Not solved: 1 invalid"
    assert ["no player" in row["detail"] for row in records(out) if row["detail"]] == [True]


def test_results_do_not_depend_on_jobs(capsys, tmp_path):
    levels = write_levels(tmp_path / "levels.txt", corridors(20))
    outs = {jobs: tmp_path / f"{jobs}.jsonl" for jobs in (1, 3)}
    for jobs, out in outs.items():
        run(capsys, "bench", levels, *SAMPLER, "--seeds", 3, "--jobs", jobs, "--out", out)
    assert timeless(outs[1]) == timeless(outs[3])
    assert [row["seed"] for row in timeless(outs[1])] == [0, 1, 2] * 20


def test_a_failing_level_costs_one_row(capsys, tmp_path, out):
    levels = write_levels(tmp_path / "levels.txt", [corridor(1), corridor(9), corridor(2)])
    policy = write_policy(tmp_path / "small.onnx", side=5)
    code, _, err = run(capsys, "bench", levels, "--policy", policy, "--jobs", 1, "--out", out)
    assert code == 0
    assert [row["status"] for row in records(out)] == ["solved", "error", "solved"]
    assert "takes boards up to" in err


def test_a_dead_worker_costs_one_row(stuck, out):
    with started("bench", stuck, *ENDLESS, "--jobs", 1, "--seeds", 2, "--out", out) as process:
        eventually(lambda: len(records(out)) == 44)
        (first,) = workers(process)
        assert first.environ()["OMP_NUM_THREADS"] == "1"
        first.kill()
        (second,) = eventually(lambda: len(records(out)) == 45 and workers(process))
        # The replacement takes the level's other seed, and is then the only one to use any time.
        eventually(lambda: second.num_threads() > 1 and sum(second.cpu_times()[:2]) > 1)
        second.kill()
        assert process.wait(60) == 0
    failed = [(row["number"], row["seed"], row["status"]) for row in records(out) if row["detail"]]
    assert failed == [(23, 0, "error"), (23, 1, "error")]
    assert len(records(out)) == 86


def test_no_level_waits_behind_a_slow_one_and_no_worker_outlives_a_kill(stuck, out):
    with started("bench", stuck, *ENDLESS, "--jobs", 2, "--out", out) as process:
        eventually(lambda: len(records(out)) == 42)
        orphans = family(process)
        assert orphans
        process.kill()
        eventually(lambda: not any(map(alive, orphans)), seconds=20)


@pytest.mark.skipif(psutil.WINDOWS, reason="sends SIGINT to a process group")
def test_ctrl_c_then_resume(capsys, stuck, out):
    arguments = ["bench", stuck, *ENDLESS, "--jobs", 1, "--out", out]
    with started(*arguments) as process:
        eventually(lambda: len(records(out)) == 22)
        children = workers(process)
        os.killpg(process.pid, signal.SIGINT)
        _, err = process.communicate(timeout=60)
        assert process.returncode == 130
        assert "--resume" in err and "Traceback" not in err
        assert not any(map(alive, children))
    write_levels(stuck, [*corridors(22), corridor(1), *corridors(20)])
    assert run(capsys, *arguments)[0] == 2
    assert run(capsys, *arguments, "--resume")[0] == 0
    assert [row["number"] for row in records(out)] == list(range(1, 44))


@pytest.mark.skipif(psutil.WINDOWS, reason="sends SIGINT to a process group")
def test_ctrl_c_as_the_workers_start(stuck):
    with started("bench", stuck, *ENDLESS, "--jobs", 3) as process:
        eventually(lambda: workers(process))
        os.killpg(process.pid, signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1]
        assert process.returncode == 130


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--resume"], "need --out"),
        (["--resume", "--overwrite", "--out", "r.jsonl"], "not both"),
        (["--out", "."], "can't write"),
        (["stuck.txt"], "twice"),
    ],
)
def test_senseless_flags_are_refused(capsys, stuck, monkeypatch, arguments, words):
    monkeypatch.chdir(stuck.parent)
    code, _, err = run(capsys, "bench", "stuck.txt", *SAMPLER, *arguments)
    assert code == 2
    assert words in err


def test_the_referee_accepts_the_results(capsys, shared, out):
    levels = shared / "boxoban/unfiltered/valid/000.txt"
    run(capsys, "bench", levels, "--level", "1-20", "--jobs", 1, "--out", out)
    verdict = subprocess.run(
        [sys.executable, shared / "referee.py", out, levels], capture_output=True, text=True
    )
    assert verdict.stdout == "20 of 20 solved; unsound: none\n"
