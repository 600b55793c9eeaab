"""A Sokoban level and the rules of the game."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

from ..errors import LevelError

Square = int
"""row * width + column"""

Squares = frozenset[Square]

Direction = int
UP, DOWN, LEFT, RIGHT = DIRECTIONS = (0, 1, 2, 3)

MAX_SIDE = 150
"""Keeps every Square below 2**15."""
TOO_LARGE = f"the board is larger than the limit of {MAX_SIDE}x{MAX_SIDE}"

_MASKS = [bytes(code in symbols for code in range(256)) for symbols in (b"#", b"$*", b".+*")]


class State(NamedTuple):
    player: Square
    boxes: frozenset[Square]


@dataclass(frozen=True)
class Level:
    """An enclosed board with one player and as many boxes as goals.

    `floor` is every square the player could reach if there were no boxes. It never touches the
    board's edge. Boxes and goals elsewhere are scenery and take no part in the game; so are
    immovable boxes on goals that stand in for the outer wall.
    """

    width: int
    height: int
    walls: frozenset[Square]
    floor: frozenset[Square]
    goals: frozenset[Square]
    start: State
    scenery_boxes: frozenset[Square] = frozenset()
    scenery_goals: frozenset[Square] = frozenset()
    title: str = field(default="", compare=False)
    pushed: bool = field(default=False, compare=False)
    """`start` is from a game in which a box has been pushed, so if it is solved, it is won."""

    @classmethod
    def from_rows(cls, rows: Sequence[str], title: str = "") -> Level:
        """Build a level from plain XSB rows, or raise LevelError with the cause."""
        width, height = max(map(len, rows), default=0), len(rows)
        if max(width, height) > MAX_SIDE:
            raise LevelError(TOO_LARGE)
        text = "".join([row.ljust(width) for row in rows])
        if unknown := text.strip("#@+$*. "):
            raise LevelError(f"{unknown[0]!r} is not a board character")
        if (players := text.count("@") + text.count("+")) != 1:
            raise LevelError(f"{players} players" if players else "no player")
        player = max(text.find("@"), text.find("+"))
        cells = text.encode()
        walls, boxes, goals = (
            frozenset(compress(range(len(cells)), cells.translate(mask))) for mask in _MASKS
        )
        floor = _room(player, walls, boxes & goals, width, height)
        start, targets = State(player, boxes & floor), goals & floor
        if len(start.boxes) != len(targets):
            raise LevelError(_imbalance(boxes, goals, floor, width))
        if not targets and boxes != goals:
            raise LevelError("the player is walled off from every box")
        return cls(width, height, walls, floor, targets, start, boxes - floor, goals - floor, title)

    @property
    def offsets(self) -> tuple[int, int, int, int]:
        """What a step in each Direction adds to a Square."""
        return (-self.width, self.width, -1, 1)

    def step(self, state: State, direction: Direction) -> State | None:
        """The state after one step of the player, or None if it is blocked."""
        offset = self.offsets[direction]
        target = state.player + offset
        if target not in self.floor:
            return None
        if target not in state.boxes:
            return State(target, state.boxes)
        beyond = target + offset
        if beyond not in self.floor or beyond in state.boxes:
            return None
        return State(target, state.boxes ^ {target, beyond})

    def is_solved(self, state: State) -> bool:
        return state.boxes == self.goals

    def starting_at(self, state: State, pushed: bool | None = None) -> Level:
        """The same board with another start, to solve from the middle of a game.

        `pushed` matters only if the level starts solved: has the player made a push yet? By
        default, any state but the start is taken to follow one.
        """
        pushed = state != self.start if pushed is None else pushed
        return replace(self, start=state, pushed=self.pushed or pushed)

    def without_decoration(self) -> Level:
        """The same game on a bare board: all is wall but where the player or a box can get to."""
        squares, placed = frozenset(range(self.width * self.height)), self.start.boxes & self.goals
        floor = self.floor
        if placed and (frozen := _frozen(placed, squares - floor, self.width)):
            room = _enclosure(self.start.player, squares - floor | frozen, self.width, self.height)
            # Unfinished work behind immovable boxes is no decoration: it loses the game.
            floor = room if self.start.boxes ^ self.goals <= room else floor
        start = State(self.start.player, self.start.boxes & floor)
        bare = Level(self.width, self.height, squares - floor, floor, self.goals & floor, start)
        return replace(bare, title=self.title, pushed=self.pushed)

    def rows(self, state: State | None = None) -> list[str]:
        """Plain XSB rows of `state`, by default the start."""
        player, boxes = state or self.start
        cells = [" "] * (self.width * self.height)
        for square in self.walls:
            cells[square] = "#"
        for square in self.goals | self.scenery_goals:
            cells[square] = "."
        for square in boxes | self.scenery_boxes:
            cells[square] = "*" if cells[square] == "." else "$"
        cells[player] = "+" if cells[player] == "." else "@"
        starts = range(0, len(cells), self.width)
        return ["".join(cells[start : start + self.width]).rstrip() for start in starts]


def _imbalance(boxes: Squares, goals: Squares, floor: Squares, width: int) -> str:
    """Why the player's room has not as many boxes as goals."""
    box_count, goal_count = len(boxes & floor), len(goals & floor)
    counts = f"unequal boxes and goals ({box_count} and {goal_count})"
    kind, spare = ("goal", goals - boxes) if box_count > goal_count else ("box", boxes - goals)
    if outside := spare - floor:
        cause = f"the {kind} at {_place(min(outside), width)} is out of reach"
        return cause if len(boxes) == len(goals) else f"{cause}, which leaves {counts}"
    return counts if boxes | goals <= floor else f"{counts} within the player's reach"


def _place(square: Square, width: int) -> str:
    return f"row {square // width + 1}, column {square % width + 1}"


def _room(player: Square, walls: Squares, placed: Squares, width: int, height: int) -> Squares:
    """Designers also close a room with `placed` boxes, those on goals, that are never to move."""
    with suppress(LevelError):
        return _enclosure(player, walls, width, height)
    with suppress(LevelError):
        return _enclosure(player, walls | _frozen(placed, walls, width), width, height)
    walls |= _rim(placed, walls, width, height)
    return _enclosure(player, walls | _frozen(placed - walls, walls, width), width, height)


def _rim(boxes: Squares, walls: Squares, width: int, height: int) -> set[Square]:
    """The boxes at the board's edge, and those that face the outside in a line with others."""
    last_row, solid = width * (height - 1), walls | boxes
    squares = range(width * height)
    edge = {at for at in squares if not (width < at < last_row and 0 < at % width < width - 1)}
    outside, seen = list(edge - solid), set(edge)
    for square in outside:
        for beside in (square - width, square + width, square - 1, square + 1):
            if beside in squares and beside not in seen:
                seen.add(beside)
                outside += [] if beside in solid else [beside]
    around = [y + x for y in (-width, 0, width) for x in (-1, 0, 1) if x or y]
    return {box for box in boxes & seen if box in edge or any(box + at in boxes for at in around)}


def _enclosure(player: Square, walls: Squares, width: int, height: int) -> Squares:
    unseen = set(range(width * height)) - walls
    unseen.remove(player)
    found, last_row, last_column = [player], width * (height - 1), width - 1
    for square in found:
        if not (width < square < last_row and 0 < square % width < last_column):
            raise LevelError(f"the wall is open at {_place(square, width)}")
        for neighbour in (square - width, square + width, square - 1, square + 1):
            if neighbour in unseen:
                unseen.remove(neighbour)
                found.append(neighbour)
    return frozenset(found)


def _frozen(boxes: Squares, walls: Squares, width: int) -> set[Square]:
    """The boxes that walls and each other block along both axes."""
    solid, pending = set(walls | boxes), list(boxes)
    while pending:
        box = pending.pop()
        axes = [(box - width, box + width), (box - 1, box + 1)]
        if box in solid and any(solid.isdisjoint(axis) for axis in axes):
            solid.remove(box)
            pending += boxes.intersection(axes[0] + axes[1])
    return solid - walls
