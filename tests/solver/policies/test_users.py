"""A user's own policy, by every door."""

import json
import math
import re
import runpy
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import pushwise as pw
from pushwise.solver.options import SOLVERS
from pushwise.solver.policies.model import policy_path
from tests.bench.driver import corridors, records, run, write_levels

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
MINE = f"{EXAMPLES / 'nearest_goal.py'}:make"
LEVEL = pw.open_collection("easy").entry(3).playable()
FAULTY = """
import math, pushwise
class Mine(pushwise.MarkovPolicy):
    def __init__(self, level):
        self.wide = level.width > 6
    def log_probabilities(self, state, actions):
        count = len(actions)
        return {answer} if self.wide else [-math.log(count)] * count
make = Mine
"""


@pytest.mark.parametrize(
    "name", ["default", "self-taught", "uniform", policy_path("default"), MINE]
)
def test_levin_ts_on_the_public_parts_is_solve(name):
    found = pw.levin_ts(pw.SokobanProblem(LEVEL), pw.load_policy(name, LEVEL))
    result = pw.solve(LEVEL, pw.SolveOptions(solver="levin", policy=name))
    assert found.expansions == result.expansions
    assert "".join("udlr"[step] for step in found.actions) == result.solution.lower()


def test_a_factory_mixes_with_ours():
    make = runpy.run_path(str(EXAMPLES / "nearest_goal.py"))["make"]
    mixed = pw.LocalMixture([make(LEVEL), pw.load_policy("default", LEVEL)])
    result = pw.solve(LEVEL, pw.SolveOptions(policy=(make, "default"), mix="local"))
    assert (result.solver, result.expansions) == (
        "levin",
        pw.levin_ts(pw.SokobanProblem(LEVEL), mixed).expansions,
    )
    general = pw.SolveOptions(
        policy=lambda level: pw.BayesMixture([make(level), pw.load_policy("default", level)]),
    )
    assert pw.solve(LEVEL, general).status == "solved"


def test_phs_takes_the_distance_of_a_users_policy_and_refuses_one_without():
    with pytest.raises(pw.PolicyError, match=r"phs needs a method distance\(state\)"):
        pw.solve(LEVEL, pw.SolveOptions(solver="phs", policy=MINE))
    ours, wrapped = (
        pw.solve(LEVEL, pw.SolveOptions(solver="phs", policy=policy)).expansions
        for policy in ("self-taught", lambda level: pw.load_policy("self-taught", level))
    )
    assert ours == wrapped


def test_a_policy_that_excludes_the_solution_proves_nothing():
    class Never(pw.MarkovPolicy):
        def log_probabilities(self, state, actions):
            return [-math.inf] * len(actions)

    options = pw.SolveOptions(policy=lambda level: Never())
    assert pw.solve(LEVEL, options).status == "budget"
    assert pw.solve(LEVEL, replace(options, noise=0.5)).status == "solved"
    both = replace(options, policy=(options.policy,) * 2, noise=0.5)
    corridor = pw.Level.from_rows(["#######", "#@$  .#", "#######"])
    assert math.isfinite(pw.solve(corridor, both).log_bound)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("1 / 0", r"ZeroDivisionError: division by zero (mine.py, line 8)"),
        ("[0.0] * 9", "wrong length"),
        ("[math.nan] * count", "NaN"),
        ("[0.25] * count", "above one"),
        ("None", "TypeError"),
        ("exit()", "SystemExit"),
    ],
)
def test_a_fault_names_the_policy_the_level_and_the_cause(tmp_path, capsys, answer, cause):
    (code := tmp_path / "mine.py").write_text(FAULTY.format(answer=answer))
    levels = write_levels(tmp_path / "levels.xsb", corridors(3))
    status, out, err = run(capsys, "solve", levels, "--policy", f"{code}:make")
    assert status == 2 and out.count("solved in") == 2
    assert all(part in err for part in ("mine.py:make", "Level 3", cause)), err


@pytest.mark.parametrize(
    "name", ["gone.py:make", "mine.py:gone", "no_such.module:make", "bad.py:make"]
)
def test_code_that_can_not_be_loaded_is_named(tmp_path, capsys, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    Path("mine.py").write_text("")
    Path("bad.py").write_text("def (")
    status, _, err = run(capsys, "solve", "easy", "--policy", name)
    assert status == 2 and name in err


def test_a_batch_keeps_its_lines_and_refuses_another_version(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    Path("theirs").mkdir()
    (code := Path("theirs/faulty.py")).write_text(
        FAULTY.format(answer="1 / 0") + "open('ran', 'w').close()"
    )
    levels = write_levels(tmp_path / "levels.xsb", corridors(5))
    command = ("bench", levels, "--policy", "theirs.faulty:make", "--jobs", 2, "--out", "r.jsonl")
    run(capsys, *command)
    assert (
        sorted(each["status"] for each in records(Path("r.jsonl")))
        == ["error"] * 3 + ["solved"] * 2
    )
    assert run(capsys, *command, "--resume")[0] == 0
    Path("ran").unlink()
    assert "policy=theirs.faulty:make" in run(capsys, "report", "r.jsonl")[1]
    assert not Path("ran").exists()
    code.write_text(code.read_text() + "\n")
    status, _, err = run(capsys, *command, "--resume")
    assert status == 2 and "its file has changed" in err


def test_the_manuals_policy_is_benchmarked_and_mixed_by_its_commands(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    page = (EXAMPLES.parent / "policies.md").read_text(encoding="utf-8")
    Path("mine.py").write_text(re.search(r"```py\n(.*?)```", page, re.DOTALL)[1])
    for command in re.findall(r"^pushwise ((?:bench|report) .*)", page, re.MULTILINE):
        status, out, _ = run(capsys, *command.replace("easy", "easy --level 1-2 --jobs 1").split())
        assert status == 0
    assert "levin policy=mine.py:make,default mix=local" in out and "Not solved" not in out


def test_an_edit_does_not_reach_a_running_batch(tmp_path, capsys):
    spoils_itself = """
def make(level):
    open(__file__, "w").write("raise SystemExit")
    return Mine(level)
"""
    answer = "[-math.log(count)] * count"
    (code := tmp_path / "mine.py").write_text(FAULTY.format(answer=answer) + spoils_itself)
    levels, out = write_levels(tmp_path / "levels.xsb", corridors(3)), tmp_path / "r.jsonl"
    run(capsys, "bench", levels, "--policy", code, "--jobs", 1, "--out", out)
    assert [each["status"] for each in records(out)] == ["solved"] * 3


def test_a_module_imports_from_its_package(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    Path("lab_policies").mkdir()
    Path("lab_policies/base.py").write_text((EXAMPLES / "nearest_goal.py").read_text())
    for file in ("__init__", "front"):
        Path(f"lab_policies/{file}.py").write_text("from .base import make")
    counts = {
        pw.solve(LEVEL, pw.SolveOptions(policy=name)).expansions
        for name in (MINE, "lab_policies:make", "lab_policies.front:make")
    }
    assert len(counts) == 1


def test_a_network_on_the_bare_board_beats_uniform_play(tmp_path, monkeypatch):
    pytest.importorskip("torch").set_num_threads(1)
    monkeypatch.setattr(sys, "argv", ["own_network.py", str(path := tmp_path / "mine.onnx")])
    runpy.run_path(str(EXAMPLES / "own_network.py"))
    mine, uniform = (
        sum(
            pw.solve(each.level, pw.SolveOptions(policy=name)).expansions
            for each in pw.open_collection("first-steps")
        )
        for name in (path, "uniform")
    )
    assert mine < 0.7 * uniform


CHANGES = {
    "mix": "local",
    "gamma": 3.0,
    "noise": 0.5,
    "sims": 3,
    "depth": 3,
    "seed": 5,
    "metric": "pushes",
    "actions": "pushes",
    "threads": 2,
    "policy": "self-taught",
    "max_memory": 1,
}


@pytest.mark.parametrize("solver", [each for each in SOLVERS if each != "lama"])
def test_an_option_is_called_ignored_just_when_it_changes_nothing(solver):
    base = pw.SolveOptions(solver=solver, max_expansions=3000)
    levels = [pw.open_collection("medium").entry(number).level for number in (5, 30)]

    def outcomes(options):
        results = (pw.solve(level, options) for level in levels)
        return [(each.solution, each.expansions) for each in results]

    for name, value in CHANGES.items():
        changed = replace(base, **{name: value})
        if name in changed.ignored():
            assert outcomes(changed) == outcomes(base), name
        elif name not in ("threads", "sims", "metric", "max_memory"):
            assert outcomes(changed) != outcomes(base), name


def test_an_ignored_option_warns_once_and_stays_out_of_the_label(tmp_path, capsys):
    levels, out = write_levels(tmp_path / "levels.xsb", corridors(2)), tmp_path / "r.jsonl"
    status, _, err = run(
        capsys, "bench", levels, "--solver", "classic", "--noise", 0.5, "--out", out, "--jobs", 1
    )
    assert (status, err.count("--noise has no effect on classic")) == (0, 1)
    assert "noise" not in run(capsys, "report", out)[1]
    assert run(capsys, "bench", levels, "--solver", "classic", "--out", out, "--resume")[0] == 0
    for name in ("default", "self-taught"):
        _, printed, err = run(capsys, "solve", levels, "--policy", name, "--json")
        assert (json.loads(printed.split("\n")[0])["solver"], err) == ("levin", "")


def test_an_option_that_autos_picks_ignore_is_no_part_of_the_label(tmp_path, capsys):
    levels, out = write_levels(tmp_path / "levels.xsb", corridors(2)), tmp_path / "r.jsonl"
    options = ("--solver", "auto", "--threads", 2, "--metric", "pushes")
    err = run(capsys, "bench", levels, *options, "--out", out, "--jobs", 1)[2]
    assert err.count("warning") == 1 and "--threads has no effect on optimal, which auto" in err
    assert "auto metric=pushes  " in run(capsys, "report", out)[1]


def test_a_run_from_when_auto_ignored_the_policy_is_finished_alike(tmp_path, capsys):
    levels, out = write_levels(tmp_path / "levels.xsb", corridors(2)), tmp_path / "r.jsonl"
    command = ("bench", levels, "--solver", "auto", "--policy", "uniform", "--jobs", 1)
    run(capsys, *command, "--out", out)
    assert "levin policy=uniform" in run(capsys, "report", out)[1]
    header, first, _ = out.read_text().splitlines(keepends=True)
    out.write_text(header + first.replace('"levin"', '"optimal"'))
    assert "ignored --policy" in run(capsys, *command, "--out", out, "--resume")[2]
    assert [each["solver"] for each in records(out)] == ["optimal"] * 2
    assert "policy" not in run(capsys, "report", out)[1]
