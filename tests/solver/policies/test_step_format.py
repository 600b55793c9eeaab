import math
import subprocess
import sys

import numpy as np
import pytest

from pushwise import Level, PolicyError, SolveOptions, generate_level, solve
from pushwise.levels.floor import Floor
from pushwise.solver.policies.model import policy_hash, policy_path
from pushwise.solver.policies.planes import Planes
from pushwise.solver.solve import step_probabilities
from tests.solver.models import write_policy

ROOM = Level.from_rows(["######", "#    #", "#@$ .#", "#    #", "######"])


def levin(policy, level=ROOM, **options):
    return solve(level, SolveOptions(**{"solver": "levin", "policy": policy, **options}))


def test_blocked_steps_get_nothing_and_noise_is_shared_among_the_rest(tmp_path):
    policy = write_policy(tmp_path / "p.onnx", logits=[0, 0, 50, math.log(2)])
    plain = step_probabilities(ROOM, ROOM.start, SolveOptions(policy=policy))
    assert plain == pytest.approx((0.25, 0.25, 0, 0.5))
    noisy = step_probabilities(ROOM, ROOM.start, SolveOptions(policy=policy, noise=0.3))
    assert noisy == pytest.approx((0.275, 0.275, 0, 0.45))


def test_the_dead_output_scales_probabilities_but_never_loses_a_solution(tmp_path):
    right = [-30, -30, -30, 30]
    half = levin(write_policy(tmp_path / "half.onnx", logits=right, dead=0.5))
    assert half.log_bound == pytest.approx(math.log(3 / 0.5**2))
    assert levin(write_policy(tmp_path / "sure.onnx", logits=right, dead=1)).solution == "RR"


def test_the_guided_solvers_never_import_numba():
    program = """
import sys, pushwise as p
for solver in ("levin", "phs", "luby", "multi"):
    assert p.solve(p.generate_level(0, 7, 7, 2), p.SolveOptions(solver=solver)).evaluations
assert not {"numba", "llvmlite"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_rewritten_file_is_loaded_afresh(tmp_path):
    path = tmp_path / "p.onnx"
    before = levin(write_policy(path, logits=[0, 0, 0, 9])), policy_hash(str(path))
    after = levin(write_policy(path, logits=[9, 0, 0, 0], dead=0)), policy_hash(str(path))
    assert before[0].log_bound < after[0].log_bound
    assert before[1] != after[1]


def test_a_fixed_size_network_pads_small_boards_and_refuses_large_ones(tmp_path):
    policy = write_policy(tmp_path / "p.onnx", shape=(1, 4, 8, 8))
    assert levin(policy).status == "solved"
    with pytest.raises(PolicyError, match="up to 10×10, and this one is 11×7"):
        levin(policy, generate_level(0, 11, 7, 1))


def test_phs_needs_a_distance(tmp_path):
    with pytest.raises(PolicyError, match="distance"):
        levin(write_policy(tmp_path / "p.onnx"), solver="phs")


@pytest.mark.parametrize(
    ("flaw", "cause"),
    [
        ({"version": "3"}, "newer Pushwise"),
        ({"name": "board"}, "one input, planes"),
        ({"shape": (1, 99, 8, 8)}, "one input, planes"),
        ({"shape": (1, 64)}, "one input, planes"),
        ({"scores": [0, 0, 0, 0]}, "output named logits"),
        ({"logits": [0, 0, 0]}, "4 finite"),
        ({"logits": [0, math.nan, 0, 0]}, "4 finite"),
        ({"logits": [0, 0, 0, 0], "distance": math.inf}, "1 finite"),
    ],
)
def test_a_model_that_is_no_policy_is_named_with_the_cause(tmp_path, flaw, cause):
    with pytest.raises(PolicyError, match=rf"odd\.onnx: .*{cause}"):
        levin(write_policy(tmp_path / "odd.onnx", **flaw))


def test_unreadable_policies(tmp_path):
    (tmp_path / "empty.onnx").touch()
    (tmp_path / "cut.onnx").write_bytes(policy_path("default").read_bytes()[:50_000])
    (tmp_path / "folder.onnx").mkdir()
    for name in ("empty", "cut", "folder", "missing"):
        with pytest.raises(PolicyError, match=rf"{name}\.onnx: "):
            levin(str(tmp_path / f"{name}.onnx"))


def test_the_planes_are_as_documented():
    level = Level.from_rows(["#######", "#@  # #", "# $ * #", "#  .  #", "#######"])
    planes = Planes(Floor(level)).of_state(level.start, 3, 5)

    def picture(plane):
        return ["".join("x" if value else "." for value in row) for row in plane]

    assert [picture(plane) for plane in planes[:5]] == [
        ["xxx.x", "xxxxx", "xxxxx"],
        [".....", "...x.", "..x.."],
        [".....", ".x.x.", "....."],
        ["x....", ".....", "....."],
        ["xxx.x", "x.x.x", "xxxxx"],
    ]
    assert (planes[5] * 8).tolist() == [[0, 1, 2, 0, 8], [1, 0, 3, 0, 7], [2, 3, 4, 5, 6]]
    assert [picture(plane) for plane in planes[6:15]] == [
        [".....", ".....", "....."],
        ["....x", "x...x", "xxxxx"],
        [".....", ".....", "....."],
        [".xx..", "..x..", "....."],
        [".....", ".....", ".x..."],
        [".x...", ".....", "....."],
        [".....", "..x.x", "....."],
        [".....", "x.x..", "....."],
        [".....", ".xxx.", ".xxx."],
    ]
    pushes = np.where(planes[15:] > 0, 4 / np.maximum(planes[15:], 1e-9) - 4, -1).round()
    assert pushes[:, 1:, 1:4].tolist() == [
        [[2, 1, 0], [1, 0, 1]],
        [[2, 1, 2], [1, 0, 1]],
        [[2, 1, 2], [1, 0, 1]],
    ]
