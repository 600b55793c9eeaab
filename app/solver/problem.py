"""Sokoban as a search problem: an action is one step of the player."""

from ..levels.level import DIRECTIONS, Direction, Level, State


class SokobanProblem:
    """Its states are `State`s, and its actions 0 to 3: up, down, left, right."""

    def __init__(self, level: Level) -> None:
        self.start = level.start
        self.is_goal = level.is_solved
        self._step = level.step

    def successors(self, state: State) -> list[tuple[Direction, State]]:
        return [
            (direction, after)
            for direction in DIRECTIONS
            if (after := self._step(state, direction)) is not None
        ]
