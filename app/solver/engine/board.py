"""A level as arrays. Floor squares are numbered from 1 as cells; cell 0 stands for every wall."""

from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from app.levels.level import Level, State
from app.solver.engine.jit import kernel

Array = npt.NDArray[Any]
Record = Any
"""An element of a structured array. Compiled code reads and writes its fields as attributes."""
Cell = int

WALL = 0
REHEARSAL = Level.from_rows(["######", "#    #", "# $$ #", "#@ ..#", "######"])
"""Solving this level runs, and so loads or compiles, all of a solver's code."""


def record_type(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


class Board(NamedTuple):
    """A position is a `blocked` array, 1 at the wall and at each box, and the player's cell."""

    step: Array
    """[cell, direction]: the neighbour. The opposite of a direction is `direction ^ 1`."""
    squares: Array
    """[cell]: its Square."""
    width: int
    start: Array
    goal: Array
    player: Cell
    box_count: int

    @classmethod
    def of(cls, level: Level) -> "Board":
        squares = np.array([0, *sorted(level.floor)])
        cells = np.zeros(level.width * level.height, np.uint32)
        cells[squares] = np.arange(len(squares))
        step = cells.take(squares[:, None] + level.offsets, mode="clip")
        step[WALL] = WALL
        start, goal = np.zeros(len(squares), np.uint8), np.zeros(len(squares), np.uint8)
        start[cells[[0, *level.start.boxes]]] = goal[cells[[0, *level.goals]]] = 1
        player = int(cells[level.start.player])
        return cls(step, squares, level.width, start, goal, player, len(level.goals))

    def state(self, blocked: Array, player: Cell) -> State:
        boxes = self.squares[np.flatnonzero(blocked)[1:]]
        return State(int(self.squares[player]), frozenset(boxes.tolist()))


@kernel
def fill(array: Array, value: int) -> None:
    for index in range(len(array)):
        array[index] = value


@kernel
def copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def flood(step: Array, blocked: Array, seed: Cell, label: int, region: Array, queue: Array) -> int:
    """Label the unlabelled free cells joined to `seed`, list them in `queue`, and count them."""
    region[seed] = label
    queue[0] = seed
    head, tail = 0, 1
    while head < tail:
        cell = queue[head]
        head += 1
        # Without branches, which the processor could not predict; `queue` has a spare place.
        for direction in range(4):
            neighbour = step[cell, direction]
            fresh = (blocked[neighbour] | region[neighbour]) == 0
            queue[tail] = neighbour
            region[neighbour] |= label * fresh
            tail += fresh
    return tail


@kernel
def label_regions(step: Array, blocked: Array, region: Array, size: Array, queue: Array) -> int:
    """Name each region of free cells after its smallest cell, and count the regions."""
    fill(region, 0)
    count = 0
    for cell in range(1, len(blocked)):
        if (blocked[cell] | region[cell]) == 0:
            size[cell] = flood(step, blocked, cell, cell, region, queue)
            count += 1
    return count
