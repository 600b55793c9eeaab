"""Promising positions of each side, for later attempts to start from or to aim at."""

from random import Random

import numpy as np

from app.solver.engine.board.cells import Board
from app.solver.engine.classic.attempt import Attempt, Waypoint, level_ends
from app.solver.engine.runtime.arrays import Array

_MOST_LOOKED_AT = 50_000


def merit(nodes: Array) -> Array:
    return nodes["doubt"]


class Waypoints:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._found: tuple[list[Waypoint], list[Waypoint]] = [], []

    def offer(self, attempt: Attempt, first: int) -> None:
        """Keep the best of each side among the attempt's nodes from `first` on."""
        first = max(first, attempt.archived - _MOST_LOOKED_AT)
        nodes = attempt.search.table.nodes[first : attempt.archived]
        for pulls, found in enumerate(self._found):
            rows = np.flatnonzero((nodes["pulls"] == pulls) & (nodes["visits"] > 0))
            if len(rows):
                found.append(attempt.waypoint(first + int(rows[merit(nodes)[rows].argmin()])))

    def choose(self, ahead: bool, behind: bool, random: Random) -> tuple[Waypoint, Waypoint]:
        """The ends of an attempt: waypoints where asked for and known, else the level's own."""
        first, last = (
            random.choice(found[-3:]) if wanted and found else own
            for wanted, found, own in zip(
                (ahead, behind), self._found, level_ends(self._board), strict=True
            )
        )
        return first, last
