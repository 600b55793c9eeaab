"""Promising positions of each side, for later attempts to start from or to aim at."""

import itertools
from collections import defaultdict, deque
from collections.abc import Callable
from random import Random

import numpy as np

from ..board.cells import Board
from ..runtime.arrays import Array
from .attempt import Attempt, Waypoint, level_ends

Merit = Callable[[Array], Array]
"""Scores nodes; the lowest is the best."""

_MOST_LOOKED_AT = 50_000
_RECENT = 3


def openness(nodes: Array) -> Array:
    """Where boxes move freely, a position is easily reached and easily left."""
    return 0.3 * nodes["regions"] + 0.2 * np.maximum(nodes["doubt"], -1) - nodes["freedom"]


def progress(nodes: Array) -> Array:
    return np.maximum(nodes["doubt"], -1) + 2 * np.log1p(nodes["moves_left"])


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
        self._found: dict[tuple[Merit | None, bool], deque[Waypoint]] = defaultdict(
            lambda: deque(maxlen=_RECENT)
        )

    def offer(self, attempt: Attempt, first: int) -> None:
        """Keep the best of each side, by each merit, among the attempt's nodes from `first` on."""
        for merit, pulls in itertools.product((openness, progress), (False, True)):
            if best := best_waypoint(attempt, first, pulls, merit):
                self._found[merit, pulls].append(best)

    def choose(
        self, ahead: Merit | None, behind: Merit | None, random: Random
    ) -> tuple[Waypoint, Waypoint]:
        """The ends of an attempt: waypoints where asked for and known, else the level's own."""
        first, last = level_ends(self._board)
        return (
            random.choice(self._found[ahead, False] or [first]),
            random.choice(self._found[behind, True] or [last]),
        )
