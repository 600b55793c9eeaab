"""Generates levels in the classic styles, to train and tune `classic` on.

    python scripts/classic_style_levels.py FIRST_SEED COUNT > levels.xsb

Rooms, corridors and pillars, sometimes mirrored; goals in stores, lines, lattices or scattered;
boxes pulled away from them into the most cramped position found, so every level has a solution.
"""

import argparse
import random

import numpy as np

from app.errors import LevelError
from app.levels.level import Level
from app.solver.engine.board.cells import Board, Cell
from app.solver.engine.board.position import Position, new_position
from app.solver.engine.board.regions import label_regions
from app.solver.engine.board.routes import Routes, explore_box, new_routes, player_region
from app.solver.engine.runtime.arrays import Array
from app.solver.engine.runtime.jit import compiled

_PULLS_PER_BOX = 500


def carve(rng: random.Random, height: int, width: int) -> Array:
    floor = np.zeros((height, width), bool)
    inner, largest = floor[1:-1, 1:-1], rng.choice((3, 4, 4, 5, 7))
    inner[height // 2 - 1, width // 2 - 1] = True
    share, overlap = rng.uniform(0.55, 0.8), rng.choice((0.2, 0.35, 0.6))
    for _ in range(2000):
        rows, columns = rng.randint(1, largest), rng.randint(1, largest)
        top, left = rng.randrange(height - 2), rng.randrange(width - 2)
        room = inner[top : top + rows, left : left + columns]
        around = floor[top : top + rows + 2, left : left + columns + 2]
        if inner.mean() < share and room.any() and around.mean() <= overlap + rng.random() ** 8:
            room[:] = True
    pillars = rng.uniform(0.1, 0.9)
    for _ in range(floor.size):
        row, column = rng.randrange(1, height - 1), rng.randrange(1, width - 1)
        if floor[row - 1 : row + 2, column - 1 : column + 2].all() and rng.random() < pillars:
            floor[row, column] = False
    return floor


def place_goals(rng: random.Random, floor: Array, count: int) -> Array:
    goals, style = np.zeros_like(floor), rng.choice(("store",) * 3 + ("line", "lattice", "loose"))
    rows, columns = np.indices(floor.shape)
    groups = count if style == "loose" else rng.choice((1, 1, 1, 2, 3))
    for _ in range(groups):
        row, column = rng.choice(np.argwhere(floor).tolist())
        stretch = rng.choice((0.2, 5)) if style == "line" else rng.uniform(0.6, 1.6)
        apart = np.maximum(abs(rows - row - 0.3) * stretch, abs(columns - column - 0.3))
        if style == "store" and rng.random() < 0.7:
            floor[1:-1, 1:-1] |= apart[1:-1, 1:-1] <= (count / groups * stretch) ** 0.5 / 2 + 0.5
        apart[~floor | goals | ((rows + columns) % 2 == 1) & (style == "lattice")] = np.inf
        goals.flat[np.argsort(apart, axis=None, kind="stable")[: max(1, count // groups)]] = True
    return goals & floor


def finished_level(rng: random.Random) -> Level:
    height = rng.randint(7, 16)
    width = rng.randint(height, height + 7)
    floor = carve(rng, height, width)
    goals = place_goals(rng, floor, max(3, int(floor.sum() * rng.uniform(0.09, 0.22))))
    for axis in range(rng.choice((0, 0, 0, 1, 2))):
        for plane in (floor, goals) if axis else (floor.T, goals.T):
            plane[::-1][: len(plane) // 2] = plane[: len(plane) // 2].copy()
    cells = np.where(goals, "*", np.where(floor, " ", "#"))
    cells.flat[rng.choice(np.flatnonzero(cells == " ").tolist() or [0])] = "@"
    return Level.from_rows(["".join(row) for row in cells])


@compiled
def _pull(
    step: Array, position: Position, routes: Routes, player: Cell, box: Cell, chance: float
) -> tuple[Cell, int]:
    """Pull the box to a random place. Returns the player's region, 0 if it can't, and the count."""
    blocked, region = position.blocked, position.region
    label_regions(step, blocked, region, position.size, position.queue)
    player = region[player]
    count, root = explore_box(step, blocked, region, box, player, position.allowed, True, routes)
    if count < 2:
        return 0, 0
    stop = routes.stops[1 + int(chance * (count - 1))]
    blocked[stop.cell] = 1
    regions = label_regions(step, blocked, region, position.size, position.queue)
    return player_region(step, routes.cuts, root, stop.cell, stop.side)[1], regions


def scramble(rng: random.Random, level: Level) -> Level:
    """Keep a position for each count of boxes off goals and of regions; pull on from the best."""
    board = Board.of(level)
    position, routes = new_position(board), new_routes(len(board.step))
    position.allowed[:] = 1
    places = np.array(divmod(board.squares, board.width)).T
    from_goals = abs(places[:, None] - places[board.goal > 0][1:]).sum(axis=2).min(axis=1)
    cramp, spread = rng.uniform(0.3, 1.5), rng.uniform(0.02, 0.2)
    archive = {(0, -cell): (0.0, board.goal, cell) for cell in range(1, len(places))}
    archive = {key: entry for key, entry in archive.items() if not board.goal[entry[2]]}
    for turn in range(_PULLS_PER_BOX * board.box_count // 10):
        ranked = sorted(archive.values(), key=lambda entry: (-entry[0], entry[2]))
        _, blocked, player = ranked[int(len(ranked) * rng.random() ** (1 if turn < 20 else 4))]
        for _ in range(10):
            position.blocked[:] = blocked
            box = int(rng.choice(blocked.nonzero()[0][1:]))
            after, regions = _pull(board.step, position, routes, player, box, rng.random())
            if after:
                blocked, player = position.blocked.copy(), after
                off = int((blocked > board.goal).sum())
                score = off + cramp * regions + spread * (from_goals @ blocked) + turn / 200
                if score > archive.get((off, regions), (0.0,))[0]:
                    archive[off, regions] = score, blocked, player
    _, blocked, player = max(archive.values(), key=lambda entry: entry[0])
    return level.starting_at(board.state(blocked, player))


def generate(seed: int) -> Level:
    rng = random.Random(seed)
    while True:
        try:
            level = finished_level(rng)
        except LevelError:
            continue
        if 3 <= len(level.goals) <= len(level.floor) / 3:
            level = scramble(rng, level)
            if len(level.start.boxes - level.goals) >= 0.6 * len(level.goals):
                return level


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int)
    arguments = parser.parse_args()
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.count):
        print(*generate(seed).rows(), f"; {seed}\n", sep="\n")
