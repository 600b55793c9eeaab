"""A level's terms."""

import math
import threading

from ...levels.level import Level
from ...levels.symmetry import canonical
from ...solver.engine.board.cells import WARM_UP_LEVEL
from ...solver.engine.runtime.jit import prepare
from ...solver.search.monitor import Monitor, Stopped
from ..difficulty import Terms
from .attempts import attempts_per_win
from .box_changes import fewest_box_changes
from .room import Room
from .surprise import log_bound

_MOST_DISTANCES = 1_000_000
"""Boxes times squares. Beyond it, not even one attempt could be played."""
_CARELESS, _CAREFUL = 2, 30
"""How much two players prefer a push toward the goals."""
_PLAIN_ATTEMPTS = 3
_NODES, _QUICK_NODES = 200_000, 10_000


def measure(
    level: Level, cancel: threading.Event | None = None, *, is_solvable: bool = True
) -> Terms | None:
    """The same for every copy of a board. None if it is too large to tell, or on a cancel.

    Unless `is_solvable`, also None if measuring doesn't come upon a solution.
    """
    level = canonical(level).level()
    if (room := _room(level, cancel)) is None:
        return None
    if not (is_solvable or fewest_box_changes(room, _NODES).is_solved):
        return None
    surprise = log_bound(level, cancel)
    if cancel and cancel.is_set():
        return None
    boxes, placed = len(level.goals), len(level.start.boxes & level.goals)
    attempts = attempts_per_win(room, _CARELESS)
    if not attempts.has_won:
        careful = attempts_per_win(room, _CAREFUL)
        if careful.per_win <= _PLAIN_ATTEMPTS:
            # With many boxes some slip is certain, yet to see to each in turn is only a chore.
            attempts, surprise = careful, surprise / max(boxes - placed, 1)
    if math.isinf(attempts.per_win):
        return None
    return Terms(math.log(attempts.per_win), math.log1p(surprise), placed / boxes)


def tangle(level: Level) -> float:
    """The fewest box changes, the quickest sign of difficulty. -inf unless it is soon solved."""
    changes = fewest_box_changes(room, _QUICK_NODES) if (room := _room(level, None)) else None
    return changes.fewest if changes and changes.is_solved else -math.inf


def _room(level: Level, cancel: threading.Event | None) -> Room | None:
    if not 0 < len(level.goals) * len(level.floor) <= _MOST_DISTANCES:
        return None
    try:
        prepare(_warm_up, Monitor(cancel=cancel))
    except Stopped:
        return None
    return Room.of(level)


def _warm_up() -> None:
    fewest_box_changes(room := Room.of(WARM_UP_LEVEL), _QUICK_NODES)
    attempts_per_win(room, _CARELESS)
