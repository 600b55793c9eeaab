import csv

import pytest

from pushwise import (
    Level,
    PushwiseError,
    SokobanProblem,
    SolveOptions,
    generate_level,
    load_policy,
    solve,
)
from pushwise.levels.collection import Entry
from pushwise.levels.formats.writers import to_sok
from pushwise.solver.policies.model import load_model
from pushwise.training.a3c.episodes import Episode
from pushwise.training.recipe import Recipe
from pushwise.training.train import train

torch = pytest.importorskip("torch", reason="needs the train extra")

from pushwise.training.run import Run  # noqa: E402
from pushwise.training.self_taught.labelling import levin_losses, solution_examples  # noqa: E402
from pushwise.training.self_taught.search import attempt  # noqa: E402
from pushwise.training.step_network.export import export_policy  # noqa: E402
from pushwise.training.step_network.learner import Learner  # noqa: E402
from pushwise.training.step_network.network import PolicyNetwork  # noqa: E402

TINY = {"channels": 16, "blocks": 2, "learning_rate": 0.03}


def level_file(tmp_path, levels):
    path = tmp_path / "levels.sok"
    path.write_text(to_sok([Entry.of(level) for level in levels]), encoding="utf-8")
    return (str(path),)


def curve(folder, name):
    with (folder / "curves.csv").open(encoding="utf-8") as file:
        return [float(row[name]) for row in csv.DictReader(file)]


def total_expansions(levels, policy):
    options = SolveOptions(solver="levin", policy=str(policy))
    return sum(solve(level, options).expansions for level in levels)


@pytest.fixture
def small_levels():
    return [generate_level(seed, 7, 7, 2) for seed in range(140)]


def test_the_teacher_method_learns_and_resumes(tmp_path, small_levels):
    levels, folder = level_file(tmp_path, small_levels[20:]), tmp_path / "run"
    torch.manual_seed(0)
    export_policy(PolicyNetwork(16, 2), tmp_path / "untrained.onnx")
    train(Recipe(levels=levels, states=1000, **TINY), folder, threads=1)
    first = curve(folder, "states")
    reported = []
    recipe = Recipe(levels=levels, states=24_000, **TINY)
    policy = train(recipe, folder, 1, lambda states, _: reported.append(states))

    assert reported[0] == first[-1]
    assert curve(folder, "states")[: len(first)] == first
    assert reported[-1] >= 24_000
    assert (folder / "curves.png").read_bytes().startswith(b"\x89PNG")
    held_out = small_levels[:20]
    untrained = total_expansions(held_out, tmp_path / "untrained.onnx")
    assert total_expansions(held_out, policy) < 0.7 * untrained

    saved = (folder / "checkpoint.pt").read_bytes()
    with pytest.raises(PushwiseError, match="this run has seed 0, not 1"):
        train(Recipe(levels=levels, seed=1, **TINY), folder)
    assert (folder / "checkpoint.pt").read_bytes() == saved


def test_the_levin_method_lowers_the_levin_loss(tmp_path, small_levels):
    levels = level_file(tmp_path, small_levels[:64])
    train(Recipe(method="levin", levels=levels, states=8000, **TINY), tmp_path, threads=1)
    losses = curve(tmp_path, "mean log d0/π")
    assert losses[-1] < 0.8 * losses[0]


def test_the_trained_loss_is_what_a_search_charges_the_solution(tmp_path):
    learner = Learner(Run(tmp_path, Recipe(sharpness=1, **TINY)), 0.01)
    level = generate_level(2, 8, 6, 2)
    policy = load_policy(tmp_path / "policy.onnx", level)
    examples = solution_examples(attempt(level, load_model(str(tmp_path / "policy.onnx")), 10**5))
    losses = levin_losses(*learner.predict(examples, 0), [each.labels for each in examples])
    problem, state, log_prob = SokobanProblem(level), level.start, 0.0
    for step in (step for each in examples for step in each.labels.steps):
        children = dict(problem.successors(state))
        log_prob += policy.log_probabilities(state, [*children])[[*children].index(step)]
        state = children[step]
    assert level.is_solved(state)
    assert losses["surprise"].sum().item() == pytest.approx(-log_prob, rel=0.01)


def test_a3c_learns_from_rewards_and_its_policy_loads(tmp_path):
    level = Level.from_rows(["#######", "#     #", "#@$  .#", "#     #", "#######"])
    recipe = Recipe(method="a3c", levels=level_file(tmp_path, [level]), states=16_000)
    policy = train(recipe, tmp_path, threads=1)
    assert curve(tmp_path, "episodes won")[-1] > 2 * curve(tmp_path, "episodes won by chance")[-1]
    result = solve(level, SolveOptions(solver="levin", policy=str(policy)))
    assert (result.solution, result.expansions) == ("RRR", 4)


def test_the_papers_rewards_and_episode_length():
    episode = Episode(Level.from_rows(["#######", "#@$.  #", "# $.  #", "#######"]))
    up, down, left, right = range(4)
    assert [episode.act(step) for step in (up, right, right)] == pytest.approx([-0.1, 0.9, -1.1])
    episode = Episode(episode.level)
    rewards = [episode.act(step) for step in (right, left, down, right)]
    assert (rewards[-1], episode.is_over) == (pytest.approx(10.9), True)
    episode = Episode(episode.level)
    while not episode.is_over:
        episode.act(up)
    assert episode.steps == 100


@pytest.mark.parametrize("cause", ["damaged", "newer"])
def test_an_unusable_checkpoint_is_kept(tmp_path, cause):
    checkpoint = tmp_path / "checkpoint.pt"
    torch.save({"format": 99}, checkpoint)
    if cause == "damaged":
        checkpoint.write_bytes(checkpoint.read_bytes()[:100])
    saved = checkpoint.read_bytes()
    with pytest.raises(PushwiseError, match=rf"checkpoint\.pt: .*{cause}"):
        train(Recipe(**TINY), tmp_path)
    assert checkpoint.read_bytes() == saved


@pytest.mark.parametrize(("method", "cause"), [("teacher", "too large"), ("a3c", "at most 10×10")])
def test_levels_that_a_method_cannot_use_are_an_error(tmp_path, method, cause):
    levels = level_file(tmp_path, [generate_level(0, 24, 24, 12)])
    with pytest.raises(PushwiseError, match=cause):
        train(Recipe(method=method, levels=levels, states=40, **TINY), tmp_path)
