"""Small levels whose answers can be seen at a glance."""

import random
from contextlib import suppress

from pushwise.errors import LevelError
from pushwise.levels.level import Level

ROOM = """\
#######
#     #
#@$  .#
#     #
#######
"""
"""Won by RRR. Pushed up or down, the box can never leave the wall."""

CORRIDOR = """\
########
#@ $  .#
########
"""

SUBTLE = """\
########
#@ $ $.#
#### #.#
########
"""
"""Lost from the start, though no box is plainly stuck."""

ROUND_TRIP = """\
#######
#     #
#  *  #
#     #
#@    #
#######
"""
"""It starts solved, and is won by uurRurrdL."""

NO_PLAYER = """\
#####
# $.#
#####
"""


def level_of(text):
    return Level.from_rows(text.splitlines())


def random_level(seed, boxes=3):
    dice = random.Random(seed)
    while True:
        cells = dice.choices("# ", (1, 4), k=25)
        for at, piece in zip(
            dice.sample(range(25), 1 + 2 * boxes), "@" + "$." * boxes, strict=True
        ):
            cells[at] = piece
        rows = ["#" * 7, *("#" + "".join(cells[i : i + 5]) + "#" for i in range(0, 25, 5)), "#" * 7]
        with suppress(LevelError):
            return Level.from_rows(rows)


def hall(side, boxes=12):
    """A large open level that no step-by-step search will finish."""
    rows = [["#"] + [" "] * (side - 2) + ["#"] for _ in range(side)]
    rows[0] = rows[-1] = ["#"] * side
    for index in range(boxes):
        rows[2 + index][3 + index % 2 * 2], rows[2 + index][side - 3] = "$", "."
    rows[side - 2][side // 2] = "@"
    return "\n".join(map("".join, rows)) + "\n"
