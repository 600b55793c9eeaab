"""The plainest dead ends, in Python: a warning for them never waits for the engine to compile."""

from functools import lru_cache

from ....levels.first_push import live_squares
from ....levels.level import Level, Square, State

_live_squares = lru_cache(maxsize=2)(live_squares)


def stuck_boxes(level: Level, state: State) -> set[Square]:
    """Boxes off their goals that can reach none, or are wedged in a two by two block."""

    def wedged(box: Square) -> bool:
        return any(
            all(
                at in state.boxes or at not in level.floor for at in (box + x, box + y, box + x + y)
            )
            for x in (-1, 1)
            for y in (-level.width, level.width)
        )

    live = _live_squares(level)
    return {box for box in state.boxes - level.goals if box not in live or wedged(box)}
