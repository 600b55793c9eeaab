"""Eased movement between states. The game never waits for it; it hurries to catch up."""

from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ....levels.level import DOWN, Direction, Level, Square, State

Point = tuple[float, float]
"""Column and row."""

STEP_SECONDS = 0.11
_LONGEST_LAG_STEPS = 8
MOVE_SPEEDS = (3, 5, 7, 9, 14, 25, 60)
"""Moves a second, for the player to choose from."""


class Pose(NamedTuple):
    """What to draw at one instant."""

    player: Point
    facing: Direction
    resting: frozenset[Square]
    sliding: Point | None = None
    """The box that is between two squares."""
    stride: float = 0.0
    """From 0 to 1 through a step."""


def point(square: Square, width: int) -> Point:
    return square % width, square // width


def still(level: Level, state: State, facing: Direction = DOWN) -> Pose:
    return Pose(point(state.player, level.width), facing, state.boxes)


def between(level: Level, before: State, after: State, share: float, backwards: bool) -> Pose:
    """Part of one step. An undone step is shown in reverse, facing the way it was made.

    A pull is shown as an undone push.
    """
    if before.player in after.boxes or (backwards and before.boxes == after.boxes):
        return between(level, after, before, 1 - share, False)

    def slid(start: Square, end: Square) -> Point:
        (x0, y0), (x1, y1) = point(start, level.width), point(end, level.width)
        return x0 + (x1 - x0) * share, y0 + (y1 - y0) * share

    offset = after.player - before.player
    pushed = after.player in before.boxes
    return Pose(
        slid(before.player, after.player),
        level.offsets.index(offset),
        before.boxes & after.boxes if pushed else after.boxes,
        slid(after.player, after.player + offset) if pushed else None,
        share,
    )


def ease(share: float) -> float:
    """Half way between steady and smoothstep, so that a run of steps doesn't stutter."""
    return (share + share * share * (3 - 2 * share)) / 2


class _Step(NamedTuple):
    before: State
    after: State
    backwards: bool


class Motion:
    def __init__(self, level: Level, state: State) -> None:
        self._level = level
        self._steps: deque[_Step] = deque()
        self.facing = DOWN
        self.jump(state)

    @property
    def moving(self) -> bool:
        return bool(self._steps)

    @property
    def pose(self) -> Pose:
        if not self._steps:
            return still(self._level, self._state, self.facing)
        before, after, backwards = self._steps[0]
        return between(self._level, before, after, ease(self._share), backwards)

    def jump(self, state: State) -> None:
        self._state, self._share, self._step_seconds = state, 0.0, STEP_SECONDS
        self._steps.clear()

    def follow(
        self, states: Sequence[State], backwards: bool = False, seconds: float = STEP_SECONDS
    ) -> None:
        """Queue the steps through `states`, each to take at most `seconds`."""
        self._steps.extend(_Step(*pair, backwards) for pair in pairwise(states))
        self._state = states[-1]
        if waiting := len(self._steps):
            self._step_seconds = seconds / max(min(waiting, 2), waiting / _LONGEST_LAG_STEPS)
            before, after, backwards = self._steps[-1]
            self.facing = between(self._level, before, after, 1, backwards).facing

    def advance(self, seconds: float) -> None:
        self._share += seconds / self._step_seconds
        while self._steps and self._share >= 1:
            self._steps.popleft()
            self._share -= 1
        if not self._steps:
            self._share = 0.0

    def finish(self) -> None:
        self.jump(self._state)
