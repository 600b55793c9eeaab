"""From moves of boxes to pushes, and from pushes to the player's steps."""

from collections.abc import Sequence

import numpy as np

from ....levels.level import Direction
from ...search.monitor import Monitor
from ..runtime.arrays import Array, fill
from ..runtime.jit import in_place, kernel
from ..runtime.slices import chunks
from .cells import Board, Cell
from .position import Position, new_position
from .routes import Routes, explore_box, map_regions, new_routes
from .table import Table

PUSH_FIELDS = {"parent": np.int32, "push": np.int32}
"""Of a node that one push makes: 4 × the box's cell + the direction."""


@kernel
def measure_walks(
    step: Array, blocked: Array, origin: Cell, until: Cell, walk: Array, queue: Array
) -> None:
    """Set `walk` to one more than the steps from `origin`, or 0. Stops on reaching `until`."""
    fill(walk, 0)
    walk[origin] = 1
    queue[0] = origin
    head, tail = 0, 1
    while head < tail and not walk[until]:
        cell = queue[head]
        head += 1
        for direction in range(4):
            neighbour = step[cell, direction]
            if not blocked[neighbour] | walk[neighbour]:
                walk[neighbour] = walk[cell] + 1
                queue[tail] = neighbour
                tail += 1


def walk_to_node(board: Board, table: Table, monitor: Monitor) -> list[Direction]:
    """The steps to the node that was expanded last, by its `PUSH_FIELDS`."""
    parent, push = table.nodes["parent"].item, table.nodes["push"].item
    node, pushes = int(table.tally["focus"]), []
    while above := parent(node):
        pushes.append(push(node))
        node = above
    return walk_pushes(board, np.array(pushes[::-1], np.int64), monitor)


def walk_pushes(board: Board, pushes: Array, monitor: Monitor) -> list[Direction]:
    """The shortest steps that make `pushes`, each 4 × the box's cell + the direction."""
    cells, blocked, player = len(board.step), board.start.copy(), board.player
    walk, queue = np.empty(cells, np.uint32), np.empty(cells, np.uint32)
    directions: list[Direction] = []
    for part in chunks(len(pushes), cells, monitor):
        steps = np.empty((part.stop - part.start) * cells, np.uint8)
        count, player = _walk(board.step, blocked, player, pushes[part], walk, queue, steps)
        directions += steps[:count].tolist()
    return directions


@in_place
def _walk(
    step: Array, blocked: Array, player: Cell, pushes: Array, walk: Array, queue: Array, out: Array
) -> tuple[int, Cell]:
    count = 0
    for index in range(len(pushes)):
        box, push = pushes[index] >> 2, pushes[index] & 3
        behind = step[box, push ^ 1]
        if player != behind:
            measure_walks(step, blocked, behind, player, walk, queue)
        while player != behind:
            direction = 0
            while walk[step[player, direction]] != walk[player] - 1:
                direction += 1
            out[count] = direction
            count += 1
            player = step[player, direction]
        out[count] = push
        count += 1
        blocked[box], blocked[step[box, push]], player = 0, 1, box
    return count, player


def walk_moves(
    board: Board, rows: Sequence[tuple[Cell, Cell, Cell]], monitor: Monitor
) -> list[Direction]:
    """The steps that make these moves: box, target and the player's region afterwards."""
    cells, player, moves = len(board.step), board.player, np.array(rows, np.int64)
    position, routes = new_position(board), new_routes(cells)
    position.blocked[:], position.allowed[:] = board.start, 1
    pushes = []
    for part in chunks(len(moves), 8 * cells, monitor):
        out = np.empty((part.stop - part.start) * 4 * cells, np.int64)
        pushes.append(out[: _route(board.step, position, routes, player, moves[part], out)])
        player = int(moves[part.stop - 1, 2])
    return walk_pushes(board, np.concatenate(pushes), monitor)


@in_place
def _route(
    step: Array, position: Position, routes: Routes, player: Cell, moves: Array, out: Array
) -> int:
    blocked, region, stops = position.blocked, position.region, routes.stops
    count = 0
    for row in range(len(moves)):
        box, target, after = moves[row, 0], moves[row, 1], moves[row, 2]
        map_regions(step, position, routes.cuts)
        for index in range(
            1, explore_box(step, routes, box, region[player], position.allowed, False)
        ):
            stop = stops[index]
            if stop.cell == target and stop.player == after:
                count += stop.length
                for back in range(1, stop.length + 1):
                    out[count - back] = 4 * stops[stop.previous].cell + (stop.side ^ 1)
                    stop = stops[stop.previous]
                break
        blocked[box] = 0
        blocked[target], player = 1, after
    return count
