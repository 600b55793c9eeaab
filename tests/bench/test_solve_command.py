import json
import signal
import subprocess
import sys
from dataclasses import fields
from importlib import import_module

import psutil
import pytest

from pushwise.solver.options import SolveOptions
from pushwise.solver.result import Result
from pushwise.solver.search.monitor import Focus, Progress
from tests.bench.driver import (
    ENDLESS,
    NO_PLAYER,
    SAMPLER,
    UNSOLVABLE,
    corridor,
    corridors,
    run,
    started,
    write_levels,
    write_policy,
)


@pytest.fixture
def levels(tmp_path):
    return write_levels(tmp_path / "levels.txt", corridors(3))


def test_solves_every_level_and_says_what_auto_chose(capsys, levels):
    code, out, _ = run(capsys, "solve", levels)
    assert code == 0
    assert out.splitlines()[1::2] == ["R", "RR", "RRR"]
    assert "optimal (chosen by auto)" in out


def test_json_has_the_promised_fields(capsys, levels):
    code, out, _ = run(capsys, "solve", levels, "--level", 2, "--json", *SAMPLER, "--seed", 7)
    record = json.loads(out)
    assert code == 0
    assert record["collection"] == str(levels)
    assert (record["number"], record["solver"], record["seed"]) == (2, "luby", 7)
    assert (record["status"], record["pushes"]) == ("solved", 2)
    assert record["moves"] == len(record["solution"]) == record["expansions"]
    assert record.keys() >= {"title", "evaluations", "seconds", "log_bound"}


def test_an_unsolved_or_unplayable_level_does_not_stop_the_rest(capsys, tmp_path):
    levels = write_levels(tmp_path / "mixed.txt", [UNSOLVABLE, NO_PLAYER, corridor(1)])
    code, out, _ = run(capsys, "solve", levels, "--json", *SAMPLER, "--sims", 3)
    assert code == 1
    statuses = [json.loads(line)["status"] for line in out.splitlines()]
    assert statuses == ["budget", "invalid", "solved"]


def test_every_option_reaches_the_solver_and_notes_reach_the_user(capsys, levels, monkeypatch):
    seen = []

    def solve(level, options, on_progress):
        seen.append(options)
        on_progress(Progress(0, 0, Focus(), "Preparing"))
        return Result(solver="phs", status="budget")

    monkeypatch.setattr(import_module("pushwise.solver.solve"), "solve", solve)
    flags = (
        "--level 1 --solver phs --policy uniform --policy uniform --mix local --weight 1 "
        "--weight 3 --gamma 2 --noise 0.5 --sims 4 --depth 5 --seed 6 --metric pushes "
        "--max-expansions 7 --time-limit 8 --max-memory 9 --threads 10"
    )
    _, out, err = run(capsys, "solve", levels, *flags.split())
    expected = ["phs", ("uniform",) * 2, "local", (1, 3), 2, 0.5, 4, 5, 6, "pushes", 7, 8, 9]
    expected += ["steps", "default", 10]
    assert [getattr(seen[0], field.name) for field in fields(SolveOptions)] == expected
    *warnings, note = err.splitlines()
    unused = ["--gamma", "--noise", "--sims", "--depth", "--seed", "--metric", "--threads"]
    assert ([each.split()[2] for each in warnings], note) == (unused, "Preparing")
    assert "Preparing" not in out


@pytest.mark.parametrize("command", ["solve", "bench"])
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.txt"], "missing.txt"),
        (["empty.txt"], "empty.txt"),
        (["nobody.txt"], "no player"),
        (["levels.txt", "--solver", "levin", "--policy", "bad.onnx"], "bad.onnx"),
        (["levels.txt", "--policy", "absent.onnx"], "absent.onnx"),
        (["levels.txt", "--level", "4"], "no level 4"),
        (["levels.txt", "--level", "0"], "no level 0"),
        (["levels.txt", "--level", "3-2"], "ends before it starts"),
        (["levels.txt", "--level", "two"], "'two'"),
        (["levels.txt", "--solver", "magic"], "'magic'"),
        (["levels.txt", "--noise", "nan"], "noise"),
    ],
)
def test_bad_input_gives_one_message(capsys, levels, monkeypatch, command, arguments, words):
    monkeypatch.chdir(levels.parent)
    levels.with_name("empty.txt").touch()
    levels.with_name("bad.onnx").write_bytes(b"not a network")
    write_levels(levels.with_name("nobody.txt"), [NO_PLAYER])
    output = ["--out", "r.jsonl"] if command == "bench" else []
    code, out, err = run(capsys, command, *arguments, *output)
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert words in err
    assert not levels.with_name("r.jsonl").exists()


def test_gif_needs_one_level(capsys, levels, tmp_path):
    gif = tmp_path / "play.gif"
    assert run(capsys, "solve", levels, "--gif", gif, *SAMPLER)[0] == 2
    assert run(capsys, "solve", levels, "--gif", gif, "--level", 2, *SAMPLER)[0] == 0
    assert gif.read_bytes().startswith(b"GIF89a")


@pytest.mark.skipif(psutil.WINDOWS, reason="sends SIGINT")
def test_ctrl_c_exits_130_quietly(tmp_path):
    levels = write_levels(tmp_path / "levels.txt", [corridor(1), UNSOLVABLE])
    with started("solve", levels, "--json", *ENDLESS) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1].strip() == ""
        assert process.returncode == 130


@pytest.mark.parametrize("command", ["solve", "bench"])
def test_imports_neither_pygame_nor_torch(levels, tmp_path, command):
    policy = write_policy(tmp_path / "policy.onnx")
    # Workers inherit -X importtime, so their imports are listed too.
    arguments = [command, levels, "--level", "1", "--solver", "levin", "--policy", policy]
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "pushwise", *arguments],
        capture_output=True,
        text=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert any(name.endswith(".solver.policies.network") for name in imported)
    assert not imported & {"pygame", "torch"}
