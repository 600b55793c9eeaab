"""The plainest dead ends, in Python: a warning for them never waits for the engine to compile."""

from functools import lru_cache
from itertools import product

from ....levels.first_push import live_squares
from ....levels.level import Level, Square, State
from ....solver.explanation import Loss, describe_loss

_live_squares = lru_cache(maxsize=2)(live_squares)


def stuck_boxes(level: Level, state: State) -> set[Square]:
    """Boxes off their goals that can reach none, or are wedged in a two by two block."""
    live = _live_squares(level)
    return {
        box for box in state.boxes - level.goals if box not in live or _block(level, state, box)
    }


def plain_loss(level: Level, state: State) -> Loss | None:
    if not (stuck := stuck_boxes(level, state)):
        return None
    if dead := stuck - _live_squares(level):
        return describe_loss(level, "dead square", frozenset(dead))
    return describe_loss(level, "frozen", _block(level, state, min(stuck)))


def _block(level: Level, state: State, box: Square) -> frozenset[Square]:
    """The boxes of a two by two block with no free square, if the box is in one."""
    for x, y in product((-1, 1), (-level.width, level.width)):
        if (block := level.floor & {box, box + x, box + y, box + x + y}) <= state.boxes:
            return block
    return frozenset()
