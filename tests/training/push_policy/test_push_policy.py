import json

import numpy as np
import pytest
import torch

from pushwise.errors import PushwiseError
from pushwise.levels.generator import generate_level
from pushwise.levels.level import Level
from pushwise.levels.lurd import replay
from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.board.walks import walk_moves
from pushwise.solver.engine.guidance.weights import (
    load_networks,
    load_weights,
)
from pushwise.solver.options import SolveOptions
from pushwise.solver.search.monitor import Monitor
from pushwise.solver.solve import push_probabilities, solve
from pushwise.training.push_policy import examples, mining
from pushwise.training.push_policy.mining import mine
from pushwise.training.push_policy.network import PushNetwork
from pushwise.training.push_policy.reordering import Referee, brought_forward
from pushwise.training.recipe import Recipe
from pushwise.training.train import train
from tests.solver.engine.test_limits import hall

LEVIN = SolveOptions(solver="levin", actions="pushes")


def in_torch(side):
    weights = load_weights()
    return PushNetwork.of(weights.array[side], weights.rectified)


def solved(level):
    board = Board.of(level)
    return board, np.array(mine(level, SolveOptions()).box_moves)


def test_torch_and_the_compiled_network_give_the_same_probabilities(monkeypatch):
    monkeypatch.setattr(examples, "_FORGETFUL", 1)
    network, compared = in_torch(0), 0
    luby = SolveOptions(solver="luby", actions="pushes")
    for seed in range(12):
        level = generate_level(seed, 8, 8, 5)
        expected = sorted(p for *_, p in push_probabilities(level, level.start, luby))
        first = examples.examples_of(*solved(level), [], load_networks(), np.random.default_rng(0))[
            0
        ][:1]
        if first["good"][0] and 1 < len(expected) <= first["stands_for"].shape[1]:
            with torch.no_grad():
                found = network(first).scores[0, : len(expected)].softmax(0)
            # The examples' features are rounded to bytes.
            assert sorted(found.tolist()) == pytest.approx(expected, abs=0.03)
            compared += 1
    assert compared > 5


@pytest.mark.parametrize("pulls", [0, 1])
def test_torch_and_the_compiled_network_judge_positions_alike(monkeypatch, pulls):
    judged, record = [], examples._Lesson._record

    def spy(lesson, *arguments):
        if lesson._direction.pulls == pulls:
            judged.append([float(lesson._space.analysis[name]) for name in ("doubt", "moves_left")])
        record(lesson, *arguments)

    monkeypatch.setattr(examples._Lesson, "_record", spy)
    network = in_torch(pulls)
    board, moves = solved(generate_level(1, 9, 9, 5))
    shown = examples.examples_of(board, moves, [], load_networks(), np.random.default_rng(0))
    with torch.no_grad():
        _, doubt, log_moves_left = network(shown[pulls])
    assert len(judged) > 3
    assert doubt.tolist() == pytest.approx([each[0] for each in judged], abs=0.3)
    assert log_moves_left.exp().tolist() == pytest.approx([each[1] for each in judged], rel=0.1)


def test_a_move_brought_forward_leaves_a_solution():
    outcomes = []
    for seed in range(10):
        level = generate_level(seed, 9, 9, 5)
        board, moves = solved(level)
        for row in range(len(moves)):
            order = brought_forward(Referee(board), board.start, board.player, moves, row)
            outcomes.append(order is not None)
            if order is not None:
                assert order[0, :2].tolist() == moves[row, :2].tolist()
                assert level.is_solved(replay(level, walk_moves(board, order, Monitor()))[1])
    assert 15 < sum(outcomes) < len(outcomes)


def test_a_level_that_is_too_hard_gives_easier_versions():
    level = generate_level(3, 10, 10, 8)
    mined = mine(level, SolveOptions(max_expansions=6))
    fewer, pulled = map(Level.from_rows, mined.easier)
    assert (mined.status, mined.box_moves) == ("budget", ())
    assert fewer.start.boxes < level.start.boxes and fewer.goals < level.goals
    assert pulled.goals == level.goals and pulled.start.boxes not in (
        level.start.boxes,
        level.goals,
    )
    assert solve(pulled).status == "solved"


def test_a_level_that_was_hard_gives_stretches_of_its_solution(monkeypatch):
    level = generate_level(5, 16, 16, 45)
    monkeypatch.setattr(mining, "_HARD_WON", 10**9)
    assert not mine(level, SolveOptions()).easier
    monkeypatch.setattr(mining, "_HARD_WON", -1)
    stretches = [Level.from_rows(rows) for rows in mine(level, SolveOptions()).easier]
    assert len({level, *stretches}) == 3
    for stretch in stretches:
        assert stretch.floor == level.floor and solve(stretch).status == "solved"


def test_training_beats_uniform_play_on_new_levels_and_resumes(tmp_path):
    levels, folder = tmp_path / "levels.xsb", tmp_path / "run"
    levels.write_text(
        "\n\n".join("\n".join(generate_level(seed, 8, 8, 3).rows()) for seed in range(120))
    )
    recipe = {"method": "pushes", "levels": (str(levels),)}
    train(Recipe(**recipe, states=1), folder, threads=1)
    kept = (folder / "solutions.jsonl").read_text()
    (folder / "solutions.jsonl").write_text(kept + '{"format": 1, "lev')
    learnt = torch.load(folder / "checkpoint.pt")["states"]
    policy = train(Recipe(**recipe, states=learnt + 1), folder, threads=1)
    rounds = [
        json.loads(line)["round"] for line in (folder / "solutions.jsonl").read_text().splitlines()
    ]
    assert rounds == [0] * (len(rounds) // 2) + [1] * (len(rounds) // 2)

    def mean_bound(**options):
        options = SolveOptions(solver="levin", actions="pushes", **options)
        return np.mean(
            [solve(generate_level(seed, 8, 8, 3), options).log_bound for seed in range(200, 220)]
        )

    assert mean_bound(push_policy=str(policy)) < mean_bound(policy="uniform") - 1

    stray = {**json.loads(kept.split("\n")[0]), "moves": [[9000, 9, 1]], "round": 9}
    (folder / "solutions.jsonl").write_text(
        kept.replace('"round": 0', '"round": 9') + json.dumps(stray) + "\n"
    )
    with pytest.raises(PushwiseError, match=f"damaged; delete the lines with {stray['level']}"):
        train(Recipe(**recipe, states=10**6), folder, threads=1)

    (folder / "solutions.jsonl").write_text("[]\n" + kept)
    with pytest.raises(PushwiseError, match=r"solutions\.jsonl, line 1: damaged"):
        train(Recipe(**recipe, states=10**6), folder, threads=1)


@pytest.mark.parametrize(
    ("level", "options", "cause"),
    [
        (generate_level(1, 8, 8, 3), {"learning_rate": 5000}, "diverged"),
        (hall(30, 2), {}, "over 600 floor squares"),
        (Level.from_rows(["#####", "#$@.#", "#####"]), {}, "found no solution"),
    ],
)
def test_a_run_that_learns_nothing_says_why_and_leaves_no_policy(tmp_path, level, options, cause):
    (levels := tmp_path / "levels.xsb").write_text("\n".join(level.rows()))
    with pytest.raises(PushwiseError, match=cause):
        train(Recipe(method="pushes", levels=(str(levels),), **options), tmp_path, threads=1)
    assert not {"policy.npz", "checkpoint.pt"} & {path.name for path in tmp_path.iterdir()}
