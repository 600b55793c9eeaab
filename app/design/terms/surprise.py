"""How unlikely a solution is to a player with experience, for whom the push policy stands in."""

import threading

from ...levels.level import Level
from ...solver.options import SolveOptions
from ...solver.solve import solve_within

_PLAYER = SolveOptions(solver="levin", actions="pushes", noise=0.3)
_WORK = 3e7
_MOST = 60.0
"""Above that of every level in the study. A level that is not soon solved gets it too."""


def log_bound(level: Level, cancel: threading.Event | None) -> float:
    """Of LevinTS over pushes: the log of its solution's d0/π."""
    found = solve_within(level, _PLAYER, _WORK, cancel).log_bound
    return _MOST if found is None else min(found, _MOST)
