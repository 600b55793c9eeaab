"""The exact teacher: picks positions of a level and labels them from its distance table."""

from typing import NamedTuple

import numpy as np

from app.solver.engine.runtime.jit import compiled
from app.training.step_policy.distances import DEAD, DistanceTable, distance
from app.training.step_policy.planes import (
    BOX,
    PLAYER,
    UNREACHED,
    can_push,
    find_player,
    is_free,
    pull_distances,
    walks,
)

LOSING = 255
"""The regret of an action that is blocked or that leaves the goal out of reach."""

_MOST_POSITIONS = 96
_DETOUR_RATE = 0.6
_ENDGAME_MOVES = 8


class Examples(NamedTuple):
    """Positions of one board size. An action's regret is the number of moves it wastes."""

    grids: np.ndarray
    """[count, height, width]"""
    distances: np.ndarray
    """[count], DEAD where there is no solution."""
    step_regrets: np.ndarray
    """[count, 4]"""
    push_regrets: np.ndarray
    """[count, 4, height, width]: of walking to a square and pushing from it."""


@compiled
def _step(cells: np.ndarray, square: int, offset: int) -> np.ndarray:
    """The position after the player, put on `square`, takes a legal step."""
    after = cells.copy()
    after[find_player(cells)] ^= PLAYER
    after[square + offset] |= PLAYER
    if after[square + offset] & BOX:
        after[square + offset] ^= BOX
        after[square + 2 * offset] |= BOX
    return after


@compiled
def _reached(lengths: np.ndarray) -> np.ndarray:
    return np.flatnonzero(lengths != UNREACHED)


@compiled
def _regret(now: int, moves: int, after: int) -> int:
    return LOSING if after == DEAD else min(moves + after - now, LOSING - 1)


@compiled
def _step_regrets(table: DistanceTable, cells: np.ndarray, width: int) -> np.ndarray:
    regrets = np.full(4, LOSING, np.uint8)
    now, player = distance(table, cells), find_player(cells)
    for direction, offset in enumerate((-width, width, -1, 1)):
        if is_free(cells[player + offset]) or can_push(cells, player, offset):
            regrets[direction] = _regret(now, 1, distance(table, _step(cells, player, offset)))
    return regrets


@compiled
def label(table: DistanceTable, grids: np.ndarray) -> Examples:
    count, height, width = grids.shape
    distances = np.empty(count, np.int32)
    step_regrets = np.empty((count, 4), np.uint8)
    push_regrets = np.full((count, 4, height * width), LOSING, np.uint8)
    for index in range(count):
        cells = grids[index].ravel()
        distances[index] = now = distance(table, cells)
        step_regrets[index] = _step_regrets(table, cells, width)
        lengths, _ = walks(cells, width)
        for square in _reached(lengths):
            for direction, offset in enumerate((-width, width, -1, 1)):
                if can_push(cells, square, offset):
                    after = distance(table, _step(cells, square, offset))
                    regret = _regret(now, lengths[square] + 1, after)
                    push_regrets[index, direction, square] = regret
    return Examples(grids, distances, step_regrets, push_regrets.reshape(count, 4, height, width))


@compiled
def _next_best_push(
    table: DistanceTable, cells: np.ndarray, width: int
) -> tuple[np.ndarray, np.ndarray]:
    """Play optimally through the next push: a position on the way, and the one after it."""
    shown, steps, at_start = cells, 0, np.random.random() < 0.4
    while True:
        steps += 1
        if not at_start and np.random.randint(steps) == 0:
            shown = cells
        offset = (-width, width, -1, 1)[_step_regrets(table, cells, width).argmin()]
        player = find_player(cells)
        pushed = cells[player + offset] & BOX
        cells = _step(cells, player, offset)
        if pushed:
            return shown, cells


@compiled
def _tempting_push(cells: np.ndarray, width: int) -> np.ndarray:
    """The position after a random push, most often a near one toward a goal."""
    lengths, _ = walks(cells, width)
    to_goal = pull_distances(cells, width, 0)
    chosen, total = cells, 0.0
    for square in _reached(lengths):
        for offset in (-width, width, -1, 1):
            if can_push(cells, square, offset):
                before, after = to_goal[square + offset], to_goal[square + 2 * offset]
                appeal = 0.03 if after == UNREACHED else 3.0 if after < before else 1.0
                appeal /= 4 + lengths[square]
                total += appeal
                if np.random.random() * total < appeal:
                    chosen = _step(cells, square, offset)
    return chosen


@compiled
def _wander(cells: np.ndarray, width: int) -> np.ndarray:
    """The position after the player walks to a random square."""
    after = cells.copy()
    after[find_player(cells)] ^= PLAYER
    after[np.random.choice(_reached(walks(cells, width)[0]))] |= PLAYER
    return after


@compiled
def pick_positions(table: DistanceTable, grid: np.ndarray, seed: int) -> np.ndarray:
    """[count, height, width]: one for each push of a best solution, and some after mistakes."""
    np.random.seed(seed)
    height, width = grid.shape
    picked = np.empty((_MOST_POSITIONS, height * width), np.uint8)
    cells, count = grid.flatten(), 0
    while count + 3 <= _MOST_POSITIONS:
        left = distance(table, cells)
        if left in (0, DEAD):
            break
        if np.random.random() < _DETOUR_RATE:
            astray = cells
            for _ in range(np.random.randint(1, 4)):
                astray = _tempting_push(astray, width)
            if np.random.random() < 0.35:
                astray = _wander(astray, width)
            if distance(table, astray) == DEAD:
                picked[count] = astray
                count += 1
            for _ in range(2):
                still_left = distance(table, astray)
                if still_left > _ENDGAME_MOVES and still_left != DEAD:
                    picked[count], astray = _next_best_push(table, astray, width)
                    count += 1
        picked[count], cells = _next_best_push(table, cells, width)
        # The last few pushes teach little.
        count += left > _ENDGAME_MOVES or np.random.random() < 0.3
    return picked[:count].reshape(count, height, width)
