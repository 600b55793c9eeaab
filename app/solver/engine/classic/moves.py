"""The moves of a position, each taking one box anywhere it can go, and their features."""

from typing import NamedTuple

import numpy as np

from app.solver.engine.board.cells import Board, Cell
from app.solver.engine.board.matching import FAR, Matching, new_matching
from app.solver.engine.board.position import Position, can_move
from app.solver.engine.board.routes import Routes, explore_box, player_region
from app.solver.engine.classic.packing import Packing, count_missing, new_packing, progress
from app.solver.engine.deadlocks.squares import closes_square
from app.solver.engine.runtime.arrays import Array, Record, fill, record_type
from app.solver.engine.runtime.jit import kernel
from app.solver.search.monitor import Monitor

FEATURES = 48
ONE = 64
"""Features are fixed-point numbers, so that scores are the same on every processor."""

_SITE = 14
"""The features of a box's cell: first where it goes, then where it was, then the move's own."""
_MOST_WANTED = 64
_WINDOW_MOVES = 4096
_WINDOW_WORK = 300_000

MOVE = record_type(
    cost=np.float64,  # -log of its probability
    box=np.int32,
    target=np.int32,
    player=np.int32,  # the name of the player's region afterwards
    packed=np.int32,
    regions=np.int32,
    gain=np.int32,  # pushes nearer to the box's assigned target
)
_SCENE = record_type(
    player=np.int64,
    regions=np.int64,
    packed=np.int64,
    round=np.int64,
    wanted=np.int64,  # how many empty targets that round has
    last_box=np.int64,
    last_target=np.int64,
)


class Heading(NamedTuple):
    """Forward, pushing from the start to the goal, or backward, pulling from the goal."""

    pulls: bool
    origin: Array
    end: Array
    matching: Matching
    packing: Packing


def new_heading(board: Board, pulls: bool, routes: Routes, monitor: Monitor) -> Heading:
    origin, end = (board.goal, board.start) if pulls else (board.start, board.goal)
    matching = new_matching(board, end, pulls, routes, monitor)
    packing = new_packing(board.step, origin, end, pulls, matching, routes, monitor)
    return Heading(pulls, origin, end, matching, packing)


class Moves(NamedTuple):
    moves: Array
    features: Array
    """[move, feature]"""
    traffic: Array
    """[cell]: how many boxes need it on their shortest way."""
    wanted: Array
    """The empty targets of the round under way."""
    place: Array
    """[row or column, cell]"""
    scene: Record


def new_moves(board: Board) -> Moves:
    cells = len(board.step)
    most = min(_WINDOW_MOVES, 4 * cells * board.box_count) + 4 * cells
    return Moves(
        np.empty(most, MOVE),
        np.empty((most, FEATURES), np.int16),
        np.empty(cells, np.uint32),
        np.empty(_MOST_WANTED, np.uint32),
        np.array(divmod(board.squares, board.width)),
        np.zeros(1, _SCENE)[0],
    )


@kernel
def survey(step: Array, position: Position, heading: Heading, moves: Moves) -> None:
    """Work out what the features of all this position's moves share."""
    matching, packing, scene = heading.matching, heading.packing, moves.scene
    count_missing(packing, position.boxes)
    scene.packed, scene.round = progress(packing.total, packing.missing, 0, 0)
    scene.wanted = 0
    fill(moves.traffic, 0)
    for target in range(len(matching.targets)):
        cell = matching.targets[target].cell
        due = packing.round[cell] == scene.round and not position.blocked[cell]
        if due and scene.wanted < len(moves.wanted):
            moves.wanted[scene.wanted] = target
            scene.wanted += 1
        # Follow the box that is assigned to this target.
        cell, course = matching.targets[target].owner, -1
        while cell:
            closer = 0
            for direction in range(4):
                ahead = step[cell, direction]
                stand = step[ahead, direction] if heading.pulls else step[cell, direction ^ 1]
                if stand and matching.distance[ahead, target] < matching.distance[cell, target]:
                    closer = ahead
                    moves.traffic[ahead] += 1
                    moves.traffic[stand] += direction != course
                    course = direction
                    break
            cell = closer


@kernel
def list_moves(
    step: Array,
    position: Position,
    heading: Heading,
    routes: Routes,
    moves: Moves,
    first: int,
    last: int,
    tally: Record,
) -> tuple[int, int]:
    """List the moves of `movable[first:last]`, or on a huge board those of the first few.

    Returns how many moves there are, and the first box left out.
    """
    blocked, region, allowed, scene = (
        position.blocked,
        position.region,
        position.allowed,
        moves.scene,
    )
    count, most_work = 0, tally.work + _WINDOW_WORK
    for index in range(first, last):
        box, free_sides, side = position.movable[index], 0, 0
        for direction in range(4):
            if region[step[box, direction]] == scene.player:
                side = direction
                free_sides += can_move(step, blocked, allowed, box, side, heading.pulls)
        # The parent's moves already took the last box everywhere that it can go from here.
        if not free_sides or box == scene.last_target:
            continue
        if count >= _WINDOW_MOVES or tally.work > most_work:
            return count, index
        stops, root = explore_box(
            step, blocked, region, box, scene.player, allowed, heading.pulls, routes
        )
        tally.work += 2 * len(step) + stops * (16 + scene.wanted // 8)
        count = _describe_moves(step, position, heading, routes, moves, root, side, stops, count)
        blocked[box] = 1
    return count, last


@kernel
def _describe_moves(
    step: Array,
    position: Position,
    heading: Heading,
    routes: Routes,
    moves: Moves,
    root: Cell,
    first_side: int,
    stops: int,
    count: int,
) -> int:
    """Describe the box's own cell, stop 0, and then each move against it."""
    blocked, features, scene, place = position.blocked, moves.features, moves.scene, moves.place
    distance, packing, pulls = heading.matching.distance, heading.packing, heading.pulls
    box = routes.stops[0].cell
    assigned, home = heading.matching.assigned[box], len(features) - 1
    old_parts = old_size = old_next = 0
    for index in range(stops):
        stop = routes.stops[index]
        cell, row = stop.cell, count if index else home
        if index and not pulls and closes_square(step, blocked, heading.end, cell):
            continue
        side = stop.side if index else first_side
        parts, player, size = player_region(step, routes.cuts, root, cell, side)
        to_next = FAR
        for wanted in range(scene.wanted):
            to_next = min(to_next, distance[cell, moves.wanted[wanted]])
        arcs, touching, exits = _surroundings(step, blocked, position.allowed, cell, pulls)
        number, served = packing.round[cell], packing.served[cell]
        placed = number >= scene.round
        stranded = served != 1 and not 0 < served < scene.round  # once this round is full
        features[row, 0] = ONE * placed
        features[row, 1] = ONE * (0 < number < scene.round)  # on a target too early
        features[row, 2] = ONE * heading.origin[cell]
        features[row, 3] = ONE * (not placed and stranded)
        features[row, 4] = ONE * (parts - 1)  # regions cut off
        features[row, 5] = ONE * (arcs - parts)  # loops cut
        features[row, 6] = ONE * touching // 2
        features[row, 7] = ONE * exits // 4
        features[row, 8] = ONE * (exits == 0)
        features[row, 9] = _squash(moves.traffic[cell], 2)
        features[row, 10] = ONE - _squash(to_next, 4)
        features[row, 11] = ONE - _squash(distance[cell, assigned], 2)
        features[row, 12] = _nearness(place, cell, scene.last_box)
        features[row, 13] = _nearness(place, cell, scene.last_target)
        if not index:
            old_parts, old_size, old_next = parts, size, to_next
            continue
        move = moves.moves[count]
        move.box, move.target, move.player = box, cell, player
        move.regions = scene.regions + parts - old_parts
        move.packed = scene.packed
        if number or packing.round[box]:
            move.packed = progress(packing.total, packing.missing, packing.round[box], number)[0]
        for feature in range(_SITE):
            features[row, _SITE + feature] = features[home, feature]
        gain = np.int64(distance[box, assigned]) - distance[cell, assigned]
        move.gain = max(gain, -stop.length)
        # What the move changes.
        features[row, 28] = ONE * (move.packed > scene.packed)
        features[row, 29] = _squash(max(scene.packed - move.packed, 0), 1)
        features[row, 30] = ONE * (parts < old_parts)
        features[row, 31] = ONE * (parts > old_parts)
        features[row, 32] = _squash(size - old_size, 2 * min(size, old_size))
        features[row, 33] = _squash(size - old_size, 3)
        features[row, 34] = _squash(gain, 3)
        features[row, 35] = ONE * (gain == stop.length)
        features[row, 36] = _squash(old_next - to_next, 3)
        features[row, 37] = ONE * (stop.length == 1)
        features[row, 38] = _squash(stop.length, 4)
        features[row, 39] = ONE * (cell == box)
        features[row, 40] = ONE * (cell == scene.last_box)
        # The position around it.
        features[row, 41] = _squash(scene.regions - 1, 2)
        features[row, 42] = ONE * (move.regions == 1)
        features[row, 43] = ONE * scene.packed // len(position.boxes)
        features[row, 44] = ONE * size // (len(step) - len(position.boxes))
        features[row, 45] = ONE - _squash(size, 3)
        features[row, 46] = ONE - _squash(stops, 6)
        features[row, 47] = ONE
        count += 1
    return count


@kernel
def _squash(value: int, half: int) -> int:
    """Between -ONE and ONE, and halfway there at `half`."""
    return int(ONE * value / (abs(value) + half))


@kernel
def _nearness(place: Array, cell: Cell, other: Cell) -> int:
    apart = abs(place[0, cell] - place[0, other]) + abs(place[1, cell] - place[1, other])
    return max(0, ONE - apart * ONE // 5) if other else 0


@kernel
def _surroundings(
    step: Array, blocked: Array, allowed: Array, cell: Cell, pulls: bool
) -> tuple[int, int, int]:
    """Around a cell: the separate stretches of free cells, the boxes, and the ways to move on."""
    arcs = touching = exits = 0
    for side in range(4):
        neighbour = step[cell, side]
        free = 1 - blocked[neighbour]
        turn = (side ^ 2) ^ (side >> 1)  # up, left, down, right, and round again
        arcs += free & (blocked[step[cell, turn]] | blocked[step[neighbour, turn]])
        touching += (1 - free) * (neighbour != 0)
        exits += free * can_move(step, blocked, allowed, cell, side, pulls)
    return max(arcs, 1), touching, exits
