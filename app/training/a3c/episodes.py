"""Sokoban as the paper's reinforcement-learning task (its Appendix A)."""

from collections.abc import Sequence
from random import Random

import numpy as np

from ...levels.level import DIRECTIONS, Direction, Level

SIDE = 10
EPISODE_STEPS = 100
STEP_REWARD, BOX_REWARD, WIN_REWARD = -0.1, 1.0, 10.0


class Episode:
    def __init__(self, level: Level) -> None:
        self.level, self.state, self.steps = level, level.start, 0

    @property
    def is_won(self) -> bool:
        return self.level.is_solved(self.state)

    @property
    def is_over(self) -> bool:
        return self.is_won or self.steps >= EPISODE_STEPS

    def planes(self) -> np.ndarray:
        """[4, 8, 8]: the first four planes of policy format 1, padded with wall."""
        level, (player, boxes) = self.level, self.state
        planes = np.zeros((4, SIDE - 2, SIDE - 2), np.float32)
        for plane, squares in enumerate((level.floor, level.goals, boxes, [player])):
            rows, columns = np.divmod(list(squares), level.width)
            planes[plane, rows - 1, columns - 1] = 1
        return planes

    def act(self, direction: Direction) -> float:
        """The step's reward. A blocked step changes nothing, and costs like any other."""
        before, goals = self.state, self.level.goals
        self.state = self.level.step(before, direction) or before
        self.steps += 1
        placed = len(self.state.boxes & goals) - len(before.boxes & goals)
        return STEP_REWARD + BOX_REWARD * placed + WIN_REWARD * self.is_won


def random_play_success(levels: Sequence[Level], random: Random, episodes: int = 1000) -> float:
    """The share of episodes won by uniformly random steps: what learning has to beat."""
    wins = 0
    for level in random.choices(levels, k=episodes):
        episode = Episode(level)
        while not episode.is_over:
            episode.act(random.choice(DIRECTIONS))
        wins += episode.is_won
    return wins / episodes
