"""What Pushwise 0.1.0 wrote for `train --method METHOD` with the options in RECIPE."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from pushwise import SolveOptions, generate_level, solve
from pushwise.solver.engine.guidance.weights import load_weights
from pushwise.solver.solve import push_probabilities
from pushwise.training.recipe import Recipe
from pushwise.training.train import train

OLD = Path(__file__).with_name("format-1")
RECIPE = Recipe(states=100, channels=4, blocks=2, max_expansions=20)
LEVEL = generate_level(2, 8, 6, 2)


def torch_load(path):
    torch = pytest.importorskip("torch", reason="needs the train extra")
    return torch.load(path, weights_only=True)


def carried_on(old, new):
    """Whether the blocks' weights have moved, but only a little."""
    name = "blocks.1.first.matrix"
    before, after = (saved["parts"]["network"][name] for saved in (old, new))
    return 0 < (after - before).norm() < 0.2 * before.norm()


@pytest.mark.parametrize(
    ("solver", "recorded"),
    [
        ("levin", (38, 37, "RRRddrrU")),
        ("phs", (31, 44, "RRRddrrU")),
        ("luby", (1804, 123, "RRlrRduddrrU")),
    ],
)
def test_a_policy_gives_the_results_that_it_gave(solver, recorded):
    result = solve(LEVEL, SolveOptions(solver=solver, policy=str(OLD / "teacher" / "policy.onnx")))
    assert (result.expansions, result.evaluations, result.solution) == recorded


@pytest.mark.parametrize("method", ["teacher", "levin"])
def test_a_checkpoint_resumes_and_its_files_are_kept(tmp_path, monkeypatch, method):
    old, recipe = torch_load(OLD / method / "checkpoint.pt"), replace(RECIPE, method=method)
    monkeypatch.setattr("pushwise.training.self_taught.trainer._LEVELS_PER_ROUND", 32)
    folder = shutil.copytree(OLD / method, tmp_path / "run")
    finished = train(recipe, folder, 1)
    assert finished.read_bytes() == (OLD / method / "policy.onnx").read_bytes()

    policy = train(replace(recipe, states=old["states"] + 1), folder, 1)
    new = torch_load(folder / "checkpoint.pt")
    assert new["curve"][: len(old["curve"])] == old["curve"]
    assert new["states"] > old["states"] and carried_on(old, new)
    assert solve(LEVEL, SolveOptions(solver="phs", policy=str(policy))).status == "solved"
    for path in (OLD / method).iterdir():
        assert (folder / f"{path.stem}-format-1{path.suffix}").read_bytes() == path.read_bytes()


def test_a_policy_serves_to_start_from(tmp_path):
    old = torch_load(OLD / "teacher" / "checkpoint.pt")
    train(Recipe(states=1, seed=1, start_from=str(OLD / "teacher" / "policy.onnx")), tmp_path, 1)
    assert carried_on(old, torch_load(tmp_path / "checkpoint.pt"))


def test_a_push_run_of_release_497ee73_guides_and_resumes(tmp_path, monkeypatch):
    """It is `train levels.xsb --method pushes --states 1`, which gave these probabilities."""
    level, policy = generate_level(1, 8, 8, 3), str(OLD / "pushes" / "policy.npz")
    options = SolveOptions(solver="luby", actions="pushes", push_policy=policy)
    odds = sorted(chance for *_, chance in push_probabilities(level, level.start, options))
    assert odds[-4:] == pytest.approx([0.0867, 0.0872, 0.0963, 0.1074], abs=0.003)

    monkeypatch.chdir(shutil.copytree(OLD / "pushes", tmp_path / "run"))
    old = torch_load("checkpoint.pt")
    recipe = Recipe(method="pushes", levels=("levels.xsb",), states=old["states"] + 1)
    weights = load_weights(str(train(recipe, Path(), threads=1)))
    assert weights.rectified and len(torch_load("checkpoint.pt")["curve"]) == 2
    assert 0 < abs(weights.array - load_weights(policy).array).mean() < 0.05
