"""A position as an array of flags, and the planes that a network sees of it."""

import numpy as np

from app.levels.level import Level, State
from app.solver.engine.runtime.jit import compiled

FLOOR, GOAL, BOX, PLAYER = 1, 2, 4, 8
UNREACHED = -1

# Stored policies rely on this order: append, never change. docs/policies.md describes each.
FLOOR_PLANE, GOAL_PLANE, BOX_PLANE, PLAYER_PLANE, REACH_PLANE, WALK_PLANE = range(6)
FIRST_STEP_PLANES, PUSH_PLANES, LIVE_PLANE, NEARNESS_PLANES = 6, 10, 14, 15
PLANE_COUNT = 18


def empty_grid(level: Level) -> np.ndarray:
    """[height, width]: the floor and the goals."""
    cells = np.zeros(level.height * level.width, np.uint8)
    cells[list(level.floor)] = FLOOR
    cells[list(level.goals)] = FLOOR | GOAL
    return cells.reshape(level.height, level.width)


def with_state(empty: np.ndarray, state: State) -> np.ndarray:
    grid = empty.copy()
    cells = grid.data.cast("B")
    for box in state.boxes:
        cells[box] |= BOX
    cells[state.player] |= PLAYER
    return grid


@compiled
def is_free(cell: int) -> bool:
    return cell & (FLOOR | BOX) == FLOOR


@compiled
def find_player(cells: np.ndarray) -> int:
    square = 0
    while not cells[square] & PLAYER:
        square += 1
    return square


@compiled
def walks(cells: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """For each square, the length and first Direction of the player's shortest walk to it.

    Ties go to the first walk in the order of the directions, so a walk's rest is again chosen.
    """
    lengths = np.full(len(cells), UNREACHED, np.int32)
    first_steps = np.full(len(cells), UNREACHED, np.int32)
    queue = np.empty(len(cells), np.int32)
    queue[0] = find_player(cells)
    lengths[queue[0]] = 0
    head, tail = 0, 1
    while head < tail:
        square = queue[head]
        for direction, offset in enumerate((-width, width, -1, 1)):
            target = square + offset
            if is_free(cells[target]) and lengths[target] == UNREACHED:
                lengths[target] = lengths[square] + 1
                first_steps[target] = first_steps[square] if head else direction
                queue[tail] = target
                tail += 1
        head += 1
    return lengths, first_steps


@compiled
def can_push(cells: np.ndarray, square: int, offset: int) -> bool:
    return cells[square + offset] & BOX != 0 and is_free(cells[square + 2 * offset])


@compiled
def pull_distances(cells: np.ndarray, width: int, fixed: int) -> np.ndarray:
    """The fewest pushes from each square to a goal, if the player could stand anywhere.

    Squares with all the flags in `fixed` are obstacles; 0 means that none is.
    """
    usable = (cells & FLOOR != 0) & ((fixed == 0) | (cells & fixed != fixed))
    pushes = np.full(len(cells), UNREACHED, np.int32)
    queue = np.empty(len(cells), np.int32)
    head = tail = 0
    for square in range(len(cells)):
        if usable[square] and cells[square] & GOAL:
            pushes[square] = 0
            queue[tail] = square
            tail += 1
    while head < tail:
        square = queue[head]
        head += 1
        for offset in (-width, width, -1, 1):
            source = square + offset
            if cells[source] & FLOOR and pushes[source] == UNREACHED and usable[source + offset]:
                pushes[source] = pushes[square] + 1
                if usable[source]:
                    queue[tail] = source
                    tail += 1
    return pushes


@compiled
def fill_planes(grid: np.ndarray, planes: np.ndarray) -> None:
    """Describe `grid` [height, width] in zeroed `planes` [PLANE_COUNT, height - 2, width - 2]."""
    height, width = grid.shape
    cells = grid.ravel()
    lengths, first_steps = walks(cells, width)
    to_goal = (
        pull_distances(cells, width, 0),
        pull_distances(cells, width, BOX | GOAL),
        pull_distances(cells, width, BOX),
    )
    for y in range(height - 2):
        for x in range(width - 2):
            square = (y + 1) * width + x + 1
            for plane, flag in enumerate((FLOOR, GOAL, BOX, PLAYER)):
                planes[plane, y, x] = cells[square] & flag != 0
            planes[LIVE_PLANE, y, x] = to_goal[0][square] != UNREACHED
            for index, pushes in enumerate(to_goal):
                if pushes[square] != UNREACHED:
                    planes[NEARNESS_PLANES + index, y, x] = 4 / (4 + pushes[square])
            if lengths[square] == UNREACHED:
                continue
            planes[REACH_PLANE, y, x] = 1
            planes[WALK_PLANE, y, x] = min(lengths[square], 24) / 8
            if lengths[square]:
                planes[FIRST_STEP_PLANES + first_steps[square], y, x] = 1
            for direction, offset in enumerate((-width, width, -1, 1)):
                planes[PUSH_PLANES + direction, y, x] = can_push(cells, square, offset)


@compiled
def to_planes(grids: np.ndarray) -> np.ndarray:
    """[count, height, width] to [count, PLANE_COUNT, height - 2, width - 2]."""
    count, height, width = grids.shape
    planes = np.zeros((count, PLANE_COUNT, height - 2, width - 2), np.float32)
    for index in range(count):
        fill_planes(grids[index], planes[index])
    return planes
