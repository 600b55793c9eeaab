"""A Sokoban level and the rules of the game."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from app.errors import LevelError

Square = int
"""row * width + column"""

Direction = int
UP, DOWN, LEFT, RIGHT = DIRECTIONS = (0, 1, 2, 3)


class State(NamedTuple):
    player: Square
    boxes: frozenset[Square]


@dataclass(frozen=True)
class Level:
    """An enclosed board with one player and as many boxes as goals.

    `floor` is every square the player could reach if there were no boxes. It never touches the
    board's edge. Boxes and goals elsewhere are scenery and take no part in the game.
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

    @classmethod
    def from_rows(cls, rows: Sequence[str], title: str = "") -> Level:
        """Build a level from plain XSB rows, or raise LevelError with the cause."""
        width, height = max(map(len, rows), default=0), len(rows)
        cells = "".join(row.ljust(width) for row in rows)
        if unknown := set(cells) - set("#@+$*. "):
            raise LevelError(f"{min(unknown)!r} is not a board character")

        def squares(symbols: str) -> frozenset[Square]:
            return frozenset([square for square, cell in enumerate(cells) if cell in symbols])

        players, walls, boxes, goals = squares("@+"), squares("#"), squares("$*"), squares(".+*")
        if len(players) != 1:
            raise LevelError(f"{len(players)} players" if players else "no player")
        (player,) = players
        floor = _enclosure(player, walls, width, height)
        if len(boxes & floor) != len(goals & floor):
            raise LevelError(
                f"unequal boxes and goals ({len(boxes & floor)} and {len(goals & floor)})"
            )
        start = State(player, boxes & floor)
        return cls(
            width, height, walls, floor, goals & floor, start, boxes - floor, goals - floor, title
        )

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

    def starting_at(self, state: State) -> Level:
        """The same board with another start, to solve from the middle of a game."""
        return replace(self, start=state)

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


def _enclosure(
    player: Square, walls: frozenset[Square], width: int, height: int
) -> frozenset[Square]:
    seen, pending = {player}, [player]
    while pending:
        square = pending.pop()
        row, column = divmod(square, width)
        if row in (0, height - 1) or column in (0, width - 1):
            raise LevelError(f"the wall is open at row {row + 1}, column {column + 1}")
        for neighbour in (square - width, square + width, square - 1, square + 1):
            if neighbour not in walls and neighbour not in seen:
                seen.add(neighbour)
                pending.append(neighbour)
    return frozenset(seen)
