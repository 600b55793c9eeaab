"""What a network sees of a position. docs/policies.md describes each plane.

Stored policies rely on the planes' order: append, never change.
"""

from typing import Any

import numpy as np

from ...levels.floor import Boxes, Floor, Push, Walks
from ...levels.level import State

# The planes of a layout: the boxes and the player's region, wherever in it the player stands.
FLOOR, GOAL, BOX, REACH = range(4)
FIRST_PUSH = 4
LIVE, NEARNESS, NEARNESS_PAST_PLACED, NEARNESS_PAST_ALL = range(8, 12)
LAYOUT_PLANE_COUNT = 12

# The planes of a state are those of its layout and, between them, the player's own.
LAYOUT_IN_STATE = (0, 1, 2, 4, *range(10, 18))
PLAYER, WALK, FIRST_STEP = 3, 5, 6
STATE_PLANE_COUNT = 18

_LONGEST_WALK, _WALK_UNIT = 24, 8
_MOST_BACKGROUNDS = 64


def _cells(planes: np.ndarray) -> Any:
    """A flat view, in which one value is set several times faster than in the array."""
    return planes.ravel().data


class Planes:
    """The planes of one level. Row i of a layout's planes describes `floor.squares[i]`."""

    def __init__(self, floor: Floor) -> None:
        self.floor = floor
        self.rows = {square: row for row, square in enumerate(floor.squares)}
        self._starts = {square: row * LAYOUT_PLANE_COUNT for square, row in self.rows.items()}
        self._ys, self._xs = np.divmod(floor.squares, floor.width)
        self._empty = np.zeros((len(self.rows), LAYOUT_PLANE_COUNT), np.float32)
        self._empty[:, FLOOR] = 1
        self._empty[[self.rows[goal] for goal in floor.goals], GOAL] = 1
        self._fill_nearness(self._empty, NEARNESS, frozenset())
        self._empty[:, LIVE] = self._empty[:, NEARNESS] > 0
        self._backgrounds: dict[Boxes, np.ndarray] = {}
        around = [dy * floor.width + dx for dy in (-1, 0, 1) for dx in (-1, 0, 1)]
        rows = np.full(floor.squares[-1] + around[-1] + 1, len(self.rows), np.int64)
        rows[floor.squares] = range(len(self.rows))
        self.neighbours = rows[np.add.outer(floor.squares, around)]
        """[floor squares, 9]: the rows of each square's 3×3 block; a wall's is after the last."""

    def places(self, pushes: list[Push]) -> list[int]:
        """Where each push is in a flattened [floor squares, 4]."""
        return [4 * self.rows[square] + direction for square, direction in pushes]

    def of_layout(self, boxes: Boxes, walks: Walks, pushes: list[Push]) -> np.ndarray:
        """[floor squares, LAYOUT_PLANE_COUNT]"""
        planes = self._background(boxes & self.floor.goals).copy()
        cells, starts = _cells(planes), self._starts
        for box in boxes:
            cells[starts[box] + BOX] = 1
        for square in walks:
            cells[starts[square] + REACH] = 1
        for square, direction in pushes:
            cells[starts[square] + FIRST_PUSH + direction] = 1
        self._fill_nearness(planes, NEARNESS_PAST_ALL, boxes)
        return planes

    def of_state(self, state: State, height: int, width: int) -> np.ndarray:
        """[STATE_PLANE_COUNT, height, width]: the board's interior, padded with wall."""
        walks = self.floor.walks(state)
        pushes = self.floor.pushes(state.boxes, walks)
        by_square = np.zeros((len(self.rows), STATE_PLANE_COUNT), np.float32)
        by_square[:, LAYOUT_IN_STATE] = self.of_layout(state.boxes, walks, pushes)
        cells = _cells(by_square)
        for square, (length, first_step) in walks.items():
            start = self.rows[square] * STATE_PLANE_COUNT
            cells[start + WALK] = min(length, _LONGEST_WALK) / _WALK_UNIT
            cells[start + (FIRST_STEP + first_step if length else PLAYER)] = 1
        planes = np.zeros((STATE_PLANE_COUNT, height, width), np.float32)
        planes[:, self._ys - 1, self._xs - 1] = by_square.T
        return planes

    def _background(self, placed: Boxes) -> np.ndarray:
        """The planes that only change when a box enters or leaves a goal."""
        planes = self._backgrounds.get(placed)
        if planes is None:
            planes = self._empty.copy()
            self._fill_nearness(planes, NEARNESS_PAST_PLACED, placed)
            if len(self._backgrounds) >= _MOST_BACKGROUNDS:
                self._backgrounds.clear()
            self._backgrounds[placed] = planes
        return planes

    def _fill_nearness(self, planes: np.ndarray, plane: int, obstacles: Boxes) -> None:
        cells, starts = _cells(planes), self._starts
        for square, pushes in self.floor.pushes_to_goal(obstacles).items():
            cells[starts[square] + plane] = 4 / (4 + pushes)
