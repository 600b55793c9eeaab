"""The rules of a game in reverse: boxes start on their goals and are pulled off them."""

from functools import lru_cache

from .level import Direction, Level, Square, State


def step_in_reverse(level: Level, state: State, direction: Direction, pull: bool) -> State | None:
    """None if the way is blocked. With `pull`, a box behind the player follows."""
    (player, boxes), offset = state, level.offsets[direction]
    if player + offset not in level.floor or player + offset in boxes:
        return None
    pulls = pull and player - offset in boxes
    return State(player + offset, boxes ^ {player - offset, player} if pulls else boxes)


def reverse_start(level: Level) -> State:
    """Stored games begin here, so it must stay as it is."""
    return State(next(iter(areas(level)), min(level.floor - level.goals)), level.goals)


@lru_cache(maxsize=2)
def areas(level: Level) -> tuple[Square, ...]:
    """A square in each part of the solved level from which a box can be pulled."""
    free, starts = level.floor - level.goals, []
    unseen = set(free)
    for start in (level.start.player, *sorted(free)):
        area = list(unseen & {start})
        for square in area:
            unseen.discard(square)
            area += (beside := unseen.intersection(square + by for by in level.offsets))
            unseen -= beside
        if any(at - by in level.goals and at + by in free for at in area for by in level.offsets):
            starts.append(start)
    return tuple(starts)
