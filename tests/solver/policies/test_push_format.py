import math
from collections import deque
from random import Random

import numpy as np
import pytest

from pushwise import Level, PolicyError, SolveOptions, generate_level, solve
from pushwise.levels.floor import Floor
from pushwise.solver.guided import Guide
from pushwise.solver.policies.planes import Planes
from pushwise.solver.solve import step_probabilities
from tests.solver.models import write_push_policy

ROOM = Level.from_rows(["######", "#    #", "#@$ .#", "#    #", "######"])


def routes_to_pushes(level, start):
    """By the rules alone: the first shortest list of steps that ends with each push."""
    routes, seen, queue = {}, {start}, deque([(start, [])])
    while queue:
        state, steps = queue.popleft()
        for direction in range(4):
            after = level.step(state, direction)
            if after and after.boxes != start.boxes:
                routes[state.player, direction] = [*steps, direction]
            elif after and after not in seen:
                seen.add(after)
                queue.append((after, [*steps, direction]))
    return routes


@pytest.mark.parametrize("seed", range(8))
def test_steps_and_distance_follow_from_the_push_scores_as_documented(tmp_path, seed):
    weights = np.random.default_rng(seed).random((3, 12, 4))
    policy = write_push_policy(
        tmp_path / "p.onnx", logits=weights[0], walk_cost=weights[1] / 8, distance=weights[2]
    )
    level, random = generate_level(seed, 9, 8, 3), Random(seed)
    options, floor, state = SolveOptions(solver="phs", policy=policy), Floor(level), level.start
    for _ in range(40):
        routes = routes_to_pushes(level, state)
        if not routes:
            break
        planes = Planes(floor).of_layout(state.boxes, floor.walks(state), list(routes))
        expected, moves = np.zeros(4), 0
        for (square, direction), steps in routes.items():
            logit, cost, left = weights[:, :, direction] @ planes[sorted(level.floor).index(square)]
            weight = math.exp(logit - cost / 8 * (len(steps) - 1))
            expected[steps[0]] += weight
            moves += weight * (len(steps) + left)
        found = step_probabilities(level, state, options)
        assert found == pytest.approx(expected / expected.sum(), abs=1e-5)
        assert Guide(level, options).distance(state) == pytest.approx(moves / expected.sum(), 1e-4)
        state = level.step(state, random.randrange(4)) or state


def test_a_walk_needs_no_second_evaluation_but_another_region_does(tmp_path):
    level = Level.from_rows(["#########", "#@   $ .#", "#########"])
    options = SolveOptions(solver="levin", policy=write_push_policy(tmp_path / "p.onnx"))
    result = solve(level, options)
    assert (result.solution, result.expansions, result.evaluations) == ("rrrRR", 6, 2)
    beyond = level.start._replace(player=level.start.player + 5)
    assert step_probabilities(level, beyond, options) == pytest.approx((0, 0, 1, 0), abs=1e-6)


def test_a_policy_that_is_sure_and_wrong_loses_no_solution(tmp_path):
    away = np.tile([1e4, 1e4, 1e4, -1e4], (12, 1))
    policy = write_push_policy(tmp_path / "p.onnx", logits=away, dead=[1])
    result = solve(ROOM, SolveOptions(solver="levin", policy=policy))
    assert result.status == "solved"
    assert math.log(result.expansions) <= result.log_bound < math.inf


def test_neighbours_are_as_documented():
    planes = Planes(Floor(Level.from_rows(["#####", "#@$.#", "## ##", "#####"])))
    assert planes.neighbours.tolist() == [
        [4, 4, 4, 4, 0, 1, 4, 4, 3],
        [4, 4, 4, 0, 1, 2, 4, 3, 4],
        [4, 4, 4, 1, 2, 4, 3, 4, 4],
        [0, 1, 2, 4, 3, 4, 4, 4, 4],
    ]


def test_a_model_may_take_only_the_first_planes(tmp_path):
    policy = write_push_policy(tmp_path / "p.onnx", planes=3)
    assert solve(ROOM, SolveOptions(solver="levin", policy=policy)).solution == "RR"


@pytest.mark.parametrize(
    ("flaw", "cause"),
    [
        ({"inputs": ["planes"]}, "two inputs"),
        ({"planes": 13}, "two inputs"),
        ({"scores": np.zeros((12, 4))}, "output named logits"),
        ({"logits": np.zeros((12, 3))}, "logits must be 4 finite numbers for each square"),
        ({"logits": np.full((12, 4), math.nan)}, "logits must be 4 finite"),
        ({"logits": np.zeros((12, 4)), "dead": [0, 0]}, "dead must be 1 finite"),
    ],
)
def test_a_model_that_is_no_policy_is_named_with_the_cause(tmp_path, flaw, cause):
    policy = write_push_policy(tmp_path / "odd.onnx", **flaw)
    with pytest.raises(PolicyError, match=rf"odd\.onnx: .*{cause}"):
        solve(ROOM, SolveOptions(solver="levin", policy=policy))
