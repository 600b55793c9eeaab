"""A level as a beginner sees it: the pushes that are not plainly fatal, and the way to a goal."""

from random import Random
from typing import NamedTuple

import numpy as np

from ...levels.floor import Floor
from ...levels.level import DOWN, LEFT, RIGHT, UP, Level
from ...solver.engine.board.cells import WALL, Board, Cell
from ...solver.engine.board.walks import measure_walks
from ...solver.engine.runtime.arrays import Array, fill
from ...solver.engine.runtime.jit import kernel

FAR = 30_000
"""The distance to a goal that a box can't be pushed to."""
BOX, PLAYER, LAST_PUSHED = range(3)
"""Rows of `keys`."""


class Room(NamedTuple):
    step: Array
    goal: Array
    live: Array
    """[cell]: whether a lone box can be pushed from there to a goal."""
    distance: Array
    """[goal, cell]: in pushes. The most remote goal comes first."""
    keys: Array
    """[kind, cell]: random numbers, whose exclusive or names a position."""
    start: Array
    """[box]: its cell."""
    player: Cell
    blocked: Array
    """[cell]: 1 at the wall and at each box. This and the rest describe the position in hand."""
    walk: Array
    """[cell]: not 0 where the player can walk."""
    queue: Array

    @classmethod
    def of(cls, level: Level) -> "Room":
        board, floor, random = Board.of(level), Floor(level), Random(0)
        cells, squares = len(board.step), board.squares.tolist()
        to_goals = [floor.pushes_to_goal(goals=frozenset([goal])) for goal in sorted(level.goals)]
        to_goals.sort(key=lambda pushes: -sum(pushes.values()))
        distance = np.array([[each.get(at, FAR) for at in squares] for each in to_goals], np.int16)
        keys = [[random.getrandbits(63) for _ in range(cells)] for _ in (BOX, PLAYER, LAST_PUSHED)]
        return cls(
            board.step,
            board.goal,
            distance.min(0) < FAR,
            distance,
            np.array(keys, np.int64),
            np.flatnonzero(board.start)[1:].astype(np.int32),
            board.player,
            np.zeros(cells, np.uint8),
            np.zeros(cells, np.uint32),
            np.zeros(cells, np.uint32),
        )


@kernel
def set_up(room: Room, boxes: Array, player: Cell) -> tuple[int, int]:
    """Take a position in hand. Returns the key of its boxes, and how many are off goals."""
    fill(room.blocked, 0)
    room.blocked[WALL] = 1
    key = astray = 0
    for box in boxes:
        room.blocked[box] = 1
        key ^= room.keys[BOX, box]
        astray += 0 if room.goal[box] else 1
    measure_walks(room.step, room.blocked, player, WALL, room.walk, room.queue)
    return key, astray


@kernel
def sensible_target(room: Room, box: Cell, direction: int) -> Cell:
    """Where a push takes the box; WALL if it is impossible, or if anyone would see it lose."""
    target = room.step[box, direction]
    if not room.walk[room.step[box, direction ^ 1]] or room.blocked[target]:
        return WALL
    room.blocked[box] = 0
    is_fatal = not room.live[target] or _fills_square(room, target)
    room.blocked[box] = 1
    return WALL if is_fatal else target


@kernel
def _fills_square(room: Room, box: Cell) -> bool:
    """Would it complete a 2×2 block of boxes and walls, with a box off its goal?"""
    for vertical in (UP, DOWN):
        for horizontal in (LEFT, RIGHT):
            above, beside = room.step[box, vertical], room.step[box, horizontal]
            corner = room.step[above, horizontal] if above else room.step[beside, vertical]
            is_full = room.blocked[above] & room.blocked[beside] & room.blocked[corner]
            is_done = room.goal[box] & room.goal[above] & room.goal[beside] & room.goal[corner]
            if is_full and not is_done:
                return True
    return False
