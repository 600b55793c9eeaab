"""A policy of twenty lines: pushwise bench easy --policy nearest_goal.py:make"""

import math

from pushwise import MarkovPolicy


class NearestGoal(MarkovPolicy):
    """Likes the steps that bring the boxes nearer to goals."""

    def __init__(self, level):
        self.level = level
        places = {square: divmod(square, level.width) for square in level.floor}
        self.to_goal = {
            square: min(math.dist(place, places[goal]) for goal in level.goals)
            for square, place in places.items()
        }

    def log_probabilities(self, state, actions):
        children = [self.level.step(state, action) for action in actions]
        scores = [-sum(self.to_goal[box] for box in child.boxes) for child in children]
        best = max(scores)
        log_total = best + math.log(sum(math.exp(score - best) for score in scores))
        return [score - log_total for score in scores]


def make(level):
    return NearestGoal(level)
