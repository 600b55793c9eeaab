"""Promising positions of each side, for later attempts to start from or to aim at."""

import math
from collections import defaultdict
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
_LEAST_GAIN = 0.05


def openness(nodes: Array) -> Array:
    """Where boxes move freely, a position is easily reached and easily left."""
    return 0.3 * nodes["regions"] + 0.2 * np.maximum(nodes["doubt"], -1) - nodes["freedom"]


def progress(nodes: Array) -> Array:
    return np.maximum(nodes["doubt"], -1) + 2 * np.log1p(nodes["moves_left"])


class Waypoints:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._found: dict[tuple[Merit | None, int], list[Waypoint]] = defaultdict(list)
        self._records: dict[tuple[int, bool], float] = {}

    def offer(self, attempt: Attempt, first: int) -> bool:
        """Keep the best of each side, by each merit, among the attempt's nodes from `first` on.

        True if a side has made more `progress` than ever before. Progress toward a waypoint is
        easier, so it has a record of its own.
        """
        first = max(first, attempt.archived - _MOST_LOOKED_AT)
        nodes = attempt.search.table.nodes[first : attempt.archived]
        advanced = False
        for pulls in range(2):
            rows = np.flatnonzero((nodes["pulls"] == pulls) & (nodes["visits"] > 0))
            for merit in (openness, progress) if len(rows) else ():
                found = self._found[merit, pulls]
                found.append(attempt.waypoint(first + int(rows[merit(nodes)[rows].argmin()])))
                del found[:-_RECENT]
            best = progress(nodes)[rows].min(initial=math.inf)
            aim = pulls, bool(attempt.ends[1 - pulls].moves)
            if best < self._records.get(aim, math.inf) - _LEAST_GAIN:
                self._records[aim], advanced = best, True
        return advanced

    def choose(
        self, ahead: Merit | None, behind: Merit | None, random: Random
    ) -> tuple[Waypoint, Waypoint]:
        """The ends of an attempt: waypoints where asked for and known, else the level's own."""
        first, last = level_ends(self._board)
        return (
            random.choice(self._found[ahead, False] or [first]),
            random.choice(self._found[behind, True] or [last]),
        )
