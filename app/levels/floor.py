"""Walks and pushes on one level's floor, in plain Python: not everything can wait for Numba."""

from functools import cached_property, lru_cache

from .level import Direction, Level, Square, State

Boxes = frozenset[Square]

Walks = dict[Square, tuple[int, Direction]]
"""For each square in reach, nearest first, the length and first step of a shortest walk to it."""
NO_STEP = -1
"""The first step of the walk to where the player already stands."""

Push = tuple[Square, Direction]
"""Where the player stands, and which way the box goes."""


class Floor:
    def __init__(self, level: Level) -> None:
        self.squares = sorted(level.floor)
        self.goals = level.goals
        self.width = level.width
        self.offsets = level.offsets
        self._floor = floor = level.floor
        self._exits = {
            square: [square + step for step in level.offsets if square + step in floor]
            for square in floor
        }
        self._single_steps = {step: (1, direction) for direction, step in enumerate(self.offsets)}

    @cached_property
    def _lines(self) -> dict[Square, list[tuple[Direction, Square, Square]]]:
        """For a box on each square: the direction, the square to push from, and where it lands."""
        floor, steps = self._floor, list(enumerate(self.offsets))
        return {
            box: [
                (direction, box - step, box + step)
                for direction, step in steps
                if box - step in floor and box + step in floor
            ]
            for box in floor
        }

    @cached_property
    def _pulls(self) -> dict[Square, list[tuple[Square, Square]]]:
        """For a box on each square: where it can have come from, and where the player stood."""
        return {
            box: [(source, stand) for source in exits if (stand := 2 * source - box) in self._floor]
            for box, exits in self._exits.items()
        }

    def walks(self, state: State, until: Square | None = None) -> Walks:
        """Ties go to the first walk in direction order, so a walk's rest is again chosen.

        Squares farther away than `until` may be left out.
        """
        player, boxes = state
        exits = self._exits
        # The boxes count as visited for now, which saves a test in the searches' hottest loop.
        walks = dict.fromkeys((player, *boxes), (0, NO_STEP))
        queue = []
        for square in exits[player]:
            if square not in walks:
                walks[square] = self._single_steps[square - player]
                queue.append(square)
        for square in queue:
            if square == until:
                break
            for target in exits[square]:
                if target not in walks:
                    length, first_step = walks[square]
                    walks[target] = (length + 1, first_step)
                    queue.append(target)
        for box in boxes:
            del walks[box]
        return walks

    def steps(self, walks: Walks, target: Square) -> list[Direction]:
        """A shortest walk to one of the squares in `walks`."""
        steps = []
        while walks[target][0]:
            before = min(filter(walks.__contains__, self._exits[target]), key=walks.__getitem__)
            steps.append(self.offsets.index(target - before))
            target = before
        return steps[::-1]

    def pushes(self, boxes: Boxes, walks: Walks) -> list[Push]:
        """The pushes that the player can walk to, in a fixed order."""
        return [
            (square, direction)
            for box in sorted(boxes)
            for direction, square, beyond in self._lines[box]
            if square in walks and beyond not in boxes
        ]

    def after(self, boxes: Boxes, push: Push) -> State:
        square, direction = push
        box = square + self.offsets[direction]
        return State(box, boxes ^ {box, box + self.offsets[direction]})

    def pushes_to_goal(
        self, obstacles: Boxes = frozenset(), goals: Boxes | None = None
    ) -> dict[Square, int]:
        """The fewest pushes from each square to a free goal, if the player could stand anywhere."""
        pushes = dict.fromkeys((goals or self.goals) - obstacles, 0)
        queue = list(pushes)
        for square in queue:
            for source, stand in self._pulls[square]:
                if source not in pushes and stand not in obstacles:
                    pushes[source] = pushes[square] + 1
                    if source not in obstacles:
                        queue.append(source)
        return pushes


floor_of = lru_cache(maxsize=4)(Floor)
"""For callers that ask about the same level again and again."""


def walk(level: Level, state: State, target: Square) -> list[Direction] | None:
    """A shortest way to `target` that moves no box."""
    if target == state.player:
        return []
    floor = floor_of(level)
    walks = floor.walks(state, until=target)
    return floor.steps(walks, target) if target in walks else None


def reach(level: Level, state: State) -> set[Square]:
    """Every square that the player can walk to."""
    return set(floor_of(level).walks(state))
