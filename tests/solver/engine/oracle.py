"""Exhaustive search by single steps. It shares nothing with the engine but the Level type."""

import functools
import itertools
import random
from collections import deque

from pushwise.errors import LevelError
from pushwise.levels.level import DIRECTIONS, Level, State


def random_level(rng):
    """A small room with boxes anywhere: most such levels have no solution."""
    while True:
        height, width, count = rng.randint(3, 5), rng.randint(4, 6), rng.choice((1, 2, 3, 3, 4, 4))
        cells = [rng.choice("#    ") for _ in range(height * width)]
        floor = [square for square, cell in enumerate(cells) if cell == " "]
        if not count + 4 <= len(floor) <= 21:
            continue
        *boxes, player = rng.sample(floor, count + 1)
        goals = rng.sample(floor, count)
        for square in floor:
            kind = 1 if square in boxes else 2 if square == player else 0
            cells[square] = (".*+" if square in goals else " $@")[kind]
        rows = ["#" + "".join(cells[at : at + width]) + "#" for at in range(0, len(cells), width)]
        try:
            level = Level.from_rows(["#" * (width + 2), *rows, "#" * (width + 2)])
        except LevelError:
            continue
        if len(level.goals) == count:
            return level


def fewest(level, walking_cost):
    """The distance of every solvable state: in moves if walking costs 1, in pushes if 0."""
    pending = deque((0, State(player, level.goals)) for player in sorted(level.floor - level.goals))
    distances = {}
    while pending:
        distance, state = pending.popleft()
        if state in distances:
            continue
        distances[state] = distance
        player, boxes = state
        for offset in level.offsets:
            before = player - offset
            if before in level.floor and before not in boxes:
                walked = (distance + walking_cost, State(before, boxes))
                (pending.append if walking_cost else pending.appendleft)(walked)
                if player + offset in boxes:
                    pending.append((distance + 1, State(before, boxes ^ {player, player + offset})))
    return distances


def reachable(level, *, pushing=True):
    seen, pending = {level.start}, [level.start]
    while pending:
        state = pending.pop()
        for after in (level.step(state, direction) for direction in DIRECTIONS):
            if after and after not in seen and (pushing or after.boxes == state.boxes):
                seen.add(after)
                pending.append(after)
    return seen


def in_order(states):
    return sorted(states, key=lambda state: (state.player, sorted(state.boxes)))


@functools.cache
def boards(count=150):
    """Levels with their distances in pushes, and solvable states as well as near misses."""
    rng, found = random.Random(5), []
    while len(found) < count:
        level = random_level(rng)
        pushes = fewest(level, 0)
        if len({state.boxes for state in pushes}) < 4 * len(level.goals):
            continue
        states = rng.sample(in_order(pushes), min(40, len(pushes)))
        after = itertools.product(rng.sample(in_order(pushes), min(200, len(pushes))), DIRECTIONS)
        lost = {level.step(*move) for move in after} - pushes.keys() - {None}
        found.append((level, pushes, [*states, *in_order(lost)[:20], level.start]))
    return found
