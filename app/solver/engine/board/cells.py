"""A level as arrays. Floor squares are numbered from 1 as cells; cell 0 stands for every wall."""

from typing import NamedTuple

import numpy as np

from ....levels.level import Level, Square, State
from ..runtime.arrays import Array

Cell = int

WALL = 0
WARM_UP_LEVEL = Level.from_rows(["######", "#    #", "# $$ #", "#@ ..#", "#***##", "######"])
"""Solving it runs, and so loads or compiles, all of a solver's code. Plans need five boxes."""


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
    finish: Cell = WALL
    """Where the player must be able to walk at the end; WALL for anywhere."""

    @classmethod
    def of(cls, level: Level, finish: Square | None = None) -> "Board":
        squares = np.array([0, *sorted(level.floor)])
        cells = np.zeros(level.width * level.height, np.uint32)
        cells[squares] = np.arange(len(squares))
        step = cells.take(squares[:, None] + level.offsets, mode="clip")
        step[WALL] = WALL
        start, goal = np.zeros(len(squares), np.uint8), np.zeros(len(squares), np.uint8)
        start.put(cells.take([0, *level.start.boxes]), 1)
        goal.put(cells.take([0, *level.goals]), 1)
        player, last = cells.item(level.start.player), cells.item(finish or 0)
        return cls(step, squares, level.width, start, goal, player, len(level.goals), last)

    def ends(self, pulls: bool) -> tuple[Array, Array]:
        """Where a search that pushes, or pulls, begins and where it must end."""
        return (self.goal, self.start) if pulls else (self.start, self.goal)

    def state(self, blocked: Array, player: Cell) -> State:
        boxes = self.squares[np.flatnonzero(blocked)[1:]]
        return State(int(self.squares[player]), frozenset(boxes.tolist()))
