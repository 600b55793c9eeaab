"""Seeded levels: rooms carved by a random walk, boxes placed by playing backwards.

Every pull undoes a legal push, so each level can be solved.
"""

from random import Random
from typing import NamedTuple

from ..errors import LevelError
from .floor import Floor
from .level import Level, Square, State

MAX_SIDE = 100
_ROOMS = 200
_MAX_PULLS = 1000
_SQUARES_PER_BOX = 3


class _Scramble(NamedTuple):
    score: float
    state: State


def generate_level(seed: int, width: int = 10, height: int = 10, boxes: int = 4) -> Level:
    """A solvable, unsolved level. The size includes the outer wall.

    The same arguments always give the same level.
    """
    _check_request(width, height, boxes)
    random = Random(f"{seed} {width} {height} {boxes}")
    for _ in range(_ROOMS):
        floor = _carve(random, width, height, boxes)
        # Large rooms average out by themselves; small ones need the best of a few tries.
        tries = [_scramble(random, floor, width, boxes) for _ in range(3 if boxes <= 8 else 1)]
        scramble, goals = max(tries, key=lambda attempt: attempt[0].score)
        if scramble.score > 0:
            walls = frozenset(range(width * height)) - floor
            return Level(width, height, walls, floor, goals, scramble.state, title=f"Seed {seed}")
    raise LevelError(f"found no {width}x{height} level with {boxes} boxes; try fewer boxes")


def _check_request(width: int, height: int, boxes: int) -> None:
    if not (min(width, height) >= 3 and 5 <= max(width, height) <= MAX_SIDE):
        raise LevelError(
            f"can't generate a {width}x{height} level: sizes run from 5x3 to {MAX_SIDE}x{MAX_SIDE}"
        )
    most = max(1, ((width - 2) * (height - 2) + 2) // _SQUARES_PER_BOX)
    if not 1 <= boxes <= most:
        raise LevelError(f"a {width}x{height} level takes 1 to {most} boxes, not {boxes}")


def _carve(random: Random, width: int, height: int, boxes: int) -> frozenset[Square]:
    """A connected floor. Each room draws its own openness, brush and number of pillars."""
    inside = [y * width + x for y in range(1, height - 1) for x in range(1, width - 1)]
    allowed = set(inside)
    wanted = max(int(len(inside) * random.uniform(0.42, 0.8)), 4 * boxes + 4)
    wanted = min(wanted, len(inside))
    breadth, turning = random.uniform(0.05, 0.7), random.uniform(0.2, 0.5)
    offsets = (-width, width, -1, 1)
    brushes: list[tuple[int, ...]] = [(a, b, a + b) for a in offsets[:2] for b in offsets[2:]]
    brushes += [(offset,) for offset in offsets]

    square, heading = random.choice(inside), random.choice(offsets)
    floor = {square}
    while len(floor) < wanted:
        if square + heading not in allowed or random.random() < turning:
            heading = random.choice(offsets)
            continue
        square += heading
        # Widening only on new ground keeps the walls between passages that the walk revisits.
        if square not in floor and random.random() < breadth:
            floor.update(allowed.intersection(square + step for step in random.choice(brushes)))
        floor.add(square)

    # A pillar amid eight floor squares can't cut the room in two.
    ring = [a + b for a in (-width, 0, width) for b in (-1, 0, 1)]
    pillars = random.random()
    for square in random.sample(inside, len(inside)):
        if all(square + step in floor for step in ring) and random.random() < pillars:
            floor.remove(square)
    return frozenset(floor)


def _scramble(
    random: Random, floor: frozenset[Square], width: int, count: int
) -> tuple[_Scramble, frozenset[Square]]:
    """Choose goals, pull the boxes off them, and keep the most tangled position on the way."""
    offsets = (-width, width, -1, 1)
    goals = _choose_goals(random, floor, offsets, count)
    free = set(floor - goals)
    player = random.choice(sorted(free))
    best = _Scramble(0, State(player, goals))
    if len(goals) < count:
        return best, goals

    distances = _distances(goals, floor, offsets)
    boxes, lines, last = sorted(goals), 0, (-1, 0)
    room = Floor(Level(width, 0, frozenset(), floor, goals, best.state))
    reach = room.walks(best.state)
    for _ in range(min(6 + 5 * count, _MAX_PULLS)):
        pulls = [
            (index, step)
            for index, box in enumerate(boxes)
            for step in offsets
            if box + step in reach and box + 2 * step in free
        ]
        if not pulls:
            break
        weights = [
            (0.05 if (index, -step) == last else 1)
            * (6 if boxes[index] in goals else 1)
            * (3 if distances[boxes[index] + step] > distances[boxes[index]] else 1)
            for index, step in pulls
        ]
        index, step = random.choices(pulls, weights)[0]
        origin = boxes[index]
        box = origin + step
        # Stopping short of the wall leaves the player room to walk on.
        while box + 2 * step in free and box + 3 * step in free and random.random() < 0.6:
            box += step
        boxes[index] = box
        free ^= {origin, box}
        new_reach = room.walks(State(box + step, frozenset(boxes)))

        away = [distances[box] for box in boxes if distances[box]]
        score = sum(away) * len(away) * (5 + lines) ** 0.5
        if score > best.score:
            best = _Scramble(score, State(random.choice(sorted(new_reach)), frozenset(boxes)))
        if len(new_reach) * 4 < len(reach):
            # The player is cornered: a fine start, but no place to go on from.
            boxes[index] = origin
            free ^= {origin, box}
        else:
            reach, lines, last = new_reach, lines + 1, (index, step)
    return best, goals


def _choose_goals(
    random: Random, floor: frozenset[Square], offsets: tuple[int, ...], count: int
) -> frozenset[Square]:
    """Squares that a box can be pushed onto: scattered, or now and then close together."""
    squares = [
        square
        for square in sorted(floor)
        if any(square + step in floor and square + 2 * step in floor for step in offsets)
    ]
    random.shuffle(squares)
    if squares and random.random() < 0.35:
        distances = _distances(frozenset(squares[:1]), floor, offsets)
        spread = 1 + count
        squares.sort(key=lambda square: distances[square] + spread * random.random())
    return frozenset(squares[: min(count, len(floor) - 1)])


def _distances(
    sources: frozenset[Square], floor: frozenset[Square], offsets: tuple[int, ...]
) -> dict[Square, int]:
    """Steps from each floor square to the nearest source."""
    distances, queue = dict.fromkeys(sources, 0), list(sources)
    for square in queue:
        for step in offsets:
            if square + step in floor and square + step not in distances:
                distances[square + step] = distances[square] + 1
                queue.append(square + step)
    return distances
