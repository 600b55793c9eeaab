"""A level that starts solved is won by undoing it and solving it again: that takes a push."""

from collections.abc import Iterator
from functools import lru_cache

from .level import DIRECTIONS, Direction, Level, Square, State

_EFFORT = 50_000
"""Squares and boxes that the quick proof may look at: a few hundredths of a second."""

_Walks = dict[Square, Direction]
"""The last step of a shortest walk to each square within reach, nearest first."""


def needs_push(level: Level) -> bool:
    """Whether the start only looks won. False if a quick search proves that no push is undone."""
    return not level.pushed and level.is_solved(level.start) and _may_return(level)


def is_won(level: Level, state: State, pushes: int) -> bool:
    """Whether a game from the level's start is won, after that many pushes."""
    return level.is_solved(state) and (pushes > 0 or not needs_push(level))


def first_pushes(level: Level) -> Iterator[list[Direction]]:
    """The fewest steps that make each push that is possible at the start, shortest first."""
    walks = _walks(level, level.start)
    for square, direction in _pushes(level, level.start, walks):
        steps = [direction]
        while square != level.start.player:
            steps.append(walks[square])
            square -= level.offsets[walks[square]]
        yield steps[::-1]


@lru_cache(maxsize=64)
def _may_return(level: Level) -> bool:
    live, effort = live_squares(level), 0
    queue, seen = [level.start], {level.start}
    for state in queue:
        walks = _walks(level, state)
        effort += len(walks)
        for square, direction in _pushes(level, state, walks):
            box, offset = square + level.offsets[direction], level.offsets[direction]
            if box + offset not in live:
                continue
            after = State(box, state.boxes ^ {box, box + offset})
            effort += len(after.boxes)
            if level.is_solved(after) or effort > _EFFORT:
                return True
            if after not in seen:
                seen.add(after)
                queue.append(after)
    return False


def live_squares(level: Level) -> set[Square]:
    """Where a lone box can still be pushed to a goal."""
    live, queue = set(level.goals), list(level.goals)
    for square in queue:
        for offset in level.offsets:
            before = square + offset
            if before not in live and before in level.floor and before + offset in level.floor:
                live.add(before)
                queue.append(before)
    return live


def _walks(level: Level, state: State) -> _Walks:
    walks, queue, offsets = {state.player: 0}, [state.player], level.offsets
    for square in queue:
        for direction in DIRECTIONS:
            target = square + offsets[direction]
            if target in level.floor and target not in state.boxes and target not in walks:
                walks[target] = direction
                queue.append(target)
    return walks


def _pushes(level: Level, state: State, walks: _Walks) -> Iterator[tuple[Square, Direction]]:
    """Where the player stands for each push, and its direction."""
    for square in walks:
        for direction, offset in enumerate(level.offsets):
            box, beyond = square + offset, square + 2 * offset
            if box in state.boxes and beyond in level.floor and beyond not in state.boxes:
                yield square, direction
