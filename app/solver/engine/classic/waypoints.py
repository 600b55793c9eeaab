"""Promising positions of each side, for later attempts to start from or to aim at."""

import itertools
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from random import Random

import numpy as np

from ..board.cells import Board
from ..runtime.arrays import Array
from .attempt import Attempt, Waypoint, level_ends

Merit = Callable[[Array], Array]
"""Scores nodes; the lowest is the best."""

_MOST_LOOKED_AT = 50_000
_RECENT = 4


def openness(nodes: Array) -> Array:
    """Where boxes move freely, a position is easily reached and easily left."""
    return 0.3 * nodes["regions"] + 0.2 * np.maximum(nodes["doubt"], -1) - nodes["freedom"]


def remoteness(nodes: Array) -> Array:
    """Where most boxes begin on goals, a solution must first take them far away."""
    pushes = np.log1p(np.maximum(nodes["pushes_left"], 0))
    return 0.3 * nodes["regions"] + 0.2 * np.maximum(nodes["doubt"], -1) - 3 * pushes


def deep_openness(nodes: Array) -> Array:
    """Many moves from where the attempt began, there is more that is new."""
    return openness(nodes) - 0.5 * np.log1p(nodes["depth"])


def progress(nodes: Array) -> Array:
    return np.maximum(nodes["doubt"], -1) + 2 * np.log1p(nodes["moves_left"])


MERITS = (openness, remoteness, deep_openness, progress)


def best_waypoint(attempt: Attempt, first: int, pulls: bool, merit: Merit) -> Waypoint | None:
    """Of one side's expanded nodes from `first` on."""
    last = int(attempt.search.table.tally["nodes"])
    first = max(first, last - _MOST_LOOKED_AT)
    nodes = attempt.search.table.nodes[first:last]
    rows = np.flatnonzero((nodes["pulls"] == pulls) & (nodes["visits"] > 0))
    return attempt.waypoint(first + int(rows[merit(nodes)[rows].argmin()])) if len(rows) else None


class Waypoints:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._found: dict[tuple[Merit | None, bool, bool], deque[Waypoint]] = defaultdict(
            lambda: deque(maxlen=_RECENT)
        )

    def offer(self, attempt: Attempt, first: int, is_main: bool) -> None:
        """Keep the best of each side, by each merit, among the attempt's nodes from `first` on."""
        for merit, pulls in itertools.product(MERITS, (False, True)):
            if best := best_waypoint(attempt, first, pulls, merit):
                self._found[merit, pulls, is_main].append(best)

    def choose(self, merits: Sequence[Merit | None], random: Random) -> tuple[Waypoint, Waypoint]:
        """The ends of an attempt, each by one of the merits; for None, the level's own."""

        def end(pulls: bool) -> Waypoint:
            # The main attempt's have strayed the least, so they get half of the turns.
            found = self._found[merit := random.choice(merits), pulls, random.random() < 0.5]
            own = level_ends(self._board)[pulls]
            return random.choice(found or self._found[merit, pulls, True] or [own])

        return end(False), end(True)
