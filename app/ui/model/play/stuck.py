"""The plainest dead ends, in Python: a warning for them never waits for the engine to compile."""

from functools import lru_cache

from app.levels.level import Level, Square, State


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


@lru_cache(maxsize=2)
def _live_squares(level: Level) -> set[Square]:
    """Where a lone box can be pulled to from a goal."""
    live, pending = set(level.goals), list(level.goals)
    while pending:
        square = pending.pop()
        for offset in level.offsets:
            pulled = square + offset
            if pulled not in live and pulled in level.floor and pulled + offset in level.floor:
                live.add(pulled)
                pending.append(pulled)
    return live
