from collections import deque

import numpy as np
import pytest

from app import State, generate_level
from app.training.step_policy.distances import DEAD, build_table
from app.training.step_policy.planes import BOX, PLAYER, empty_grid, with_state
from app.training.step_policy.teacher import LOSING, label, pick_positions


def moves_to_win(level, start):
    """Forward breadth-first search, where the teacher's is backward."""
    depths, queue = {start: 0}, deque([start])
    while queue:
        state = queue.popleft()
        if level.is_solved(state):
            return depths[state]
        for direction in range(4):
            if (after := level.step(state, direction)) and after not in depths:
                depths[after] = depths[state] + 1
                queue.append(after)
    return DEAD


def state_of(grid):
    (player,) = np.flatnonzero(grid & PLAYER).tolist()
    return State(player, frozenset(np.flatnonzero(grid & BOX).tolist()))


def taught(seed):
    level = generate_level(seed, 7, 6, 2)
    grid = with_state(empty_grid(level), level.start)
    table = build_table(grid, 10**6)
    return level, label(table, pick_positions(table, grid, seed))


@pytest.mark.parametrize("seed", range(6))
def test_labels_agree_with_forward_search(seed):
    level, examples = taught(seed)
    assert len(examples.grids)
    for grid, distance, step_regrets, push_regrets in zip(*examples, strict=True):
        state = state_of(grid)
        assert distance == moves_to_win(level, state)
        for direction, regret in enumerate(step_regrets):
            after = level.step(state, direction)
            left = moves_to_win(level, after) if after else DEAD
            assert regret == (LOSING if left == DEAD else 1 + left - distance)
            if after and after.boxes != state.boxes:
                assert push_regrets[direction].flat[state.player] == regret
        assert push_regrets.min() == (LOSING if distance == DEAD else 0)


def test_some_picked_positions_are_dead_and_most_are_not():
    distances = np.concatenate([taught(seed)[1].distances for seed in range(30)])
    assert 0.03 < (distances == DEAD).mean() < 0.5


def test_a_level_too_large_for_a_table_gets_none():
    assert build_table(empty_grid(generate_level(0, 30, 30, 20)), 10**7) is None
