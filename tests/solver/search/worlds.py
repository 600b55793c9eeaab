"""Small problems and policies whose answers can be had by enumeration."""

import math
from fractions import Fraction
from random import Random

from pushwise import MarkovPolicy, Monitor


class Graph:
    """Random edges, so with cycles and transpositions; or a tree, if asked."""

    start = 0

    def __init__(self, seed, tree=False):
        random = Random(seed)
        size = random.randint(3, 14)
        if tree:
            parents = [random.randrange(child) for child in range(1, 3 * size)]
            self.edges = [
                [child for child, parent in enumerate(parents, 1) if parent == node]
                for node in range(3 * size)
            ]
        else:
            self.edges = [random.choices(range(size), k=random.randint(1, 3)) for _ in range(size)]
        self.goals = set(random.sample(range(1, len(self.edges)), 2))

    def is_goal(self, state):
        return state in self.goals

    def successors(self, state):
        return list(enumerate(self.edges[state]))

    def solutions(self, state=0, seen=()):
        """Every solution that repeats no state, as (state, action) pairs."""
        if self.is_goal(state):
            yield []
        elif state not in seen:
            for action, after in self.successors(state):
                for rest in self.solutions(after, (*seen, state)):
                    yield [(state, action), *rest]

    def follow(self, actions):
        state, path = 0, []
        for action in actions:
            path.append((state, action))
            state = self.edges[state][action]
        assert self.is_goal(state)
        return path


class TablePolicy(MarkovPolicy):
    def __init__(self, graph, seed):
        random = Random(f"policy {seed}")
        weights = [[random.randint(1, 12) ** 2 for _ in edges] for edges in graph.edges]
        self.table = [[Fraction(weight, sum(row)) for weight in row] for row in weights]

    def log_probabilities(self, state, actions):
        return [math.log(self.table[state][action]) for action in actions]

    def probability(self, path):
        return math.prod(self.table[state][action] for state, action in path)


class BinaryTree:
    """A state is its path of zeros and ones."""

    start = ()

    def __init__(self, is_goal):
        self.is_goal = is_goal

    def successors(self, state):
        return [(bit, (*state, bit)) for bit in (0, 1)]


def recording(**limits):
    """A monitor, and the list that it fills with each expansion's focus."""
    seen = []
    return Monitor(on_progress=lambda p: seen.append(p.focus), progress_interval=0, **limits), seen
