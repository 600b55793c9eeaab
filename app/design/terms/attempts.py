"""How often a player who doesn't plan must start over."""

import math
from typing import NamedTuple

import numpy as np

from ...solver.engine.board.cells import WALL, Cell
from ...solver.engine.runtime.arrays import Array, copy, fill
from ...solver.engine.runtime.jit import in_place, kernel
from ...solver.engine.runtime.random import next_random
from .room import BOX, FAR, PLAYER, Room, sensible_target, set_up

_WINS, _PUSHES, _WORK = 40, 200_000, 20_000_000
"""The player stops at the first of these limits."""
_FEWEST_ATTEMPTS = 10
"""Fewer, all lost, say only that the level is large."""
_PATIENCE = 200
"""Pushes in one attempt, beyond twice those that the boxes need on their own."""
_LONG_WAY = 30
"""Pushes that a goal counts for when no box is left that can reach it."""
_NO_PUSH = -1


class Attempts(NamedTuple):
    per_win: float
    """Infinite if the level is too large to tell."""
    has_won: bool


class _Player(NamedTuple):
    preference: int
    """A push's weight is this squared toward the goals, 1 away from them, and else this."""
    boxes: Array
    """[box]: its cell."""
    seen: Array
    """[push]: the key of each position of this attempt."""
    taken: Array
    """[box]: scratch for `_distance_left`."""


def attempts_per_win(room: Room, preference: int) -> Attempts:
    direct = min(int(room.distance[:, room.start].min(0).sum()), FAR)
    seen = np.zeros(_PATIENCE + 2 * direct, np.int64)
    player = _Player(preference, room.start.copy(), seen, room.start.copy())
    attempts, wins, pushes = _play(room, player)
    if wins:
        return Attempts(attempts / wins, True)
    # As if all the pushes had been made, and had brought half a win.
    estimate = 2 * _PUSHES * attempts / pushes if attempts >= _FEWEST_ATTEMPTS else math.inf
    return Attempts(estimate, False)


@in_place
def _play(room: Room, player: _Player) -> tuple[int, int, int]:
    """Attempts, wins and pushes. An attempt ends when no sensible push leads anywhere new."""
    attempts = wins = all_pushes = work = random = 0
    boxes = player.boxes
    while wins < _WINS and all_pushes < _PUSHES and work < _WORK:
        attempts += 1
        copy(room.start, boxes)
        standing = room.player
        for pushes in range(len(player.seen)):
            key, astray = set_up(room, boxes, standing)
            if pushes and not astray:
                wins += 1
                break
            player.seen[pushes] = key ^ room.keys[PLAYER, standing]
            random, box, target, choices = _choose_push(room, player, key, pushes, random)
            work += len(room.step) + (1 + choices) * (len(boxes) ** 2 + pushes) // 4
            all_pushes += 1
            if box == _NO_PUSH or work >= _WORK:
                break
            standing, boxes[box] = boxes[box], target
    return attempts, wins, all_pushes


@kernel
def _choose_push(
    room: Room, player: _Player, key: int, pushes: int, random: int
) -> tuple[int, int, Cell, int]:
    """The next random state, a box, its target, and how many pushes there were to choose from."""
    boxes, before = player.boxes, _distance_left(room, player)
    chosen, chosen_target, choices, total = _NO_PUSH, WALL, 0, 0
    for box in range(len(boxes)):
        cell = boxes[box]
        for direction in range(4):
            target = sensible_target(room, cell, direction)
            next_key = key ^ room.keys[BOX, cell] ^ room.keys[BOX, target] ^ room.keys[PLAYER, cell]
            if target == WALL or _holds(player.seen[: pushes + 1], next_key):
                continue
            boxes[box] = target
            after = _distance_left(room, player)
            boxes[box] = cell
            weight = player.preference ** (int(after <= before) + int(after < before))
            choices, total = choices + 1, total + weight
            random, share = next_random(random)
            if share * total < weight:
                chosen, chosen_target = box, target
    return random, chosen, chosen_target, choices


@kernel
def _distance_left(room: Room, player: _Player) -> int:
    """If each goal in turn takes the nearest box that is left."""
    fill(player.taken, 0)
    total = 0
    for goal in range(len(player.boxes)):
        nearest, least = 0, FAR + 1
        for box, cell in enumerate(player.boxes):
            if not player.taken[box] and room.distance[goal, cell] < least:
                nearest, least = box, room.distance[goal, cell]
        player.taken[nearest] = 1
        total += _LONG_WAY if least == FAR else least
    return total


@kernel
def _holds(keys: Array, key: int) -> bool:
    for each in keys:
        if each == key:
            return True
    return False
