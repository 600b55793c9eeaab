"""Walks and pushes on one level's floor, in plain Python: a network must not wait for Numba."""

from ...levels.level import Direction, Level, Square, State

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
        floor, steps = level.floor, list(enumerate(level.offsets))
        self._exits = {
            square: [square + step for step in level.offsets if square + step in floor]
            for square in floor
        }
        self._single_steps = {step: (1, direction) for direction, step in steps}
        # For a box on each square: the direction, the square to push from, and where it lands.
        self._lines = {
            box: [
                (direction, box - step, box + step)
                for direction, step in steps
                if box - step in floor and box + step in floor
            ]
            for box in floor
        }
        # For a box on each square: where it can have come from, and where the player stood.
        self._pulls = {
            box: [
                (box + step, box + 2 * step)
                for step in level.offsets
                if box + step in floor and box + 2 * step in floor
            ]
            for box in floor
        }

    def walks(self, state: State) -> Walks:
        """Ties go to the first walk in direction order, so a walk's rest is again chosen."""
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
            for target in exits[square]:
                if target not in walks:
                    length, first_step = walks[square]
                    walks[target] = (length + 1, first_step)
                    queue.append(target)
        for box in boxes:
            del walks[box]
        return walks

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

    def pushes_to_goal(self, obstacles: Boxes = frozenset()) -> dict[Square, int]:
        """The fewest pushes from each square to a free goal, if the player could stand anywhere."""
        pushes = dict.fromkeys(self.goals - obstacles, 0)
        queue = list(pushes)
        for square in queue:
            for source, stand in self._pulls[square]:
                if source not in pushes and stand not in obstacles:
                    pushes[source] = pushes[square] + 1
                    if source not in obstacles:
                        queue.append(source)
        return pushes
