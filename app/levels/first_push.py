"""A level that starts solved is won by undoing it and solving it again: that takes a push."""

from collections.abc import Iterator
from functools import lru_cache

from .floor import floor_of
from .level import Direction, Level, Square, State

_EFFORT = 50_000
"""Squares and boxes that the quick proof may look at: a few hundredths of a second."""


def needs_push(level: Level) -> bool:
    """Whether the start only looks won. False if a quick search proves that no push is undone."""
    return not level.pushed and level.is_solved(level.start) and _may_return(level)


def is_won(level: Level, state: State, pushes: int) -> bool:
    """Whether a game from the level's start is won, after that many pushes."""
    return level.is_solved(state) and (pushes > 0 or not needs_push(level))


def first_pushes(level: Level) -> Iterator[list[Direction]]:
    """The fewest steps that make each push that is possible at the start, shortest first."""
    floor = floor_of(level)
    walks = floor.walks(level.start)
    pushes = floor.pushes(level.start.boxes, walks)
    for square, direction in sorted(pushes, key=lambda push: walks[push[0]]):
        yield [*floor.steps(walks, square), direction]


@lru_cache(maxsize=64)
def _may_return(level: Level) -> bool:
    floor, live, effort = floor_of(level), live_squares(level), 0
    queue, seen = [level.start], {level.start}
    for state in queue:
        walks = floor.walks(state)
        effort += len(walks)
        for square, direction in floor.pushes(state.boxes, walks):
            if square + 2 * level.offsets[direction] not in live:
                continue
            after = floor.after(state.boxes, (square, direction))
            effort += len(after.boxes)
            if level.is_solved(after) or effort > _EFFORT:
                return True
            if after not in seen:
                seen.add(after)
                queue.append(after)
    return False


def live_squares(level: Level) -> set[Square]:
    """Where a lone box can still be pushed to a goal."""
    return set(floor_of(level).pushes_to_goal())
