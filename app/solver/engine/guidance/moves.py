"""The moves of a position, each taking one box anywhere it can go, and their features."""

import math

import numpy as np

from ..board.cells import Board
from ..board.position import is_movable
from ..board.routes import explore_box
from ..deadlocks.proof import Prover
from ..deadlocks.rules import SQUARE
from ..deadlocks.squares import closes_square
from ..runtime.arrays import Array, Record, record_type
from ..runtime.jit import kernel
from .direction import SearchDirection
from .features import ONE, TO_ROUND, TO_STAGE, Features, share, squash, surroundings
from .packing import progress

_WINDOW_MOVES = 4096

MOVE = record_type(
    cost=np.float64,  # -log of its probability
    box=np.int32,
    target=np.int32,
    stand=np.int32,  # the player's cell afterwards
    player=np.int32,  # the name of their region
    pushes=np.int32,
    packed=np.int32,
    regions=np.int32,
    gain=np.int32,  # pushes nearer to the box's assigned target
    hashed=np.int32,  # of the key that it leads to, for a search to keep
)


def most_moves(board: Board) -> int:
    cells = len(board.step)
    return min(_WINDOW_MOVES, 4 * cells * board.box_count) + 4 * cells


@kernel
def list_moves(
    prover: Prover,
    direction: SearchDirection,
    moves: Array,
    features: Features,
    analysis: Record,
    tally: Record,
) -> None:
    """List the moves of the movable boxes from `analysis.cursor` on, and advance it past them.

    On a huge board that is a window of the first few.
    """
    step, position, player, pulls = prover.step, prover.position, analysis.player, direction.pulls
    analysis.count = analysis.movers = 0
    while analysis.cursor < analysis.boxes and analysis.count < _WINDOW_MOVES:
        box = position.movable[analysis.cursor]
        # The parent's moves already took the last box everywhere that it can go from here.
        if box != analysis.last_target and is_movable(
            step, position, position.allowed, box, player, pulls
        ):
            stops = explore_box(step, prover.routes, box, player, position.allowed, pulls)
            tally.work += 20 + 6 * stops
            position.blocked[box] = 0
            _add_moves(prover, direction, moves, features, analysis, stops)
            position.blocked[box] = 1
            analysis.movers += 1
        analysis.cursor += 1


@kernel
def _add_moves(
    prover: Prover,
    direction: SearchDirection,
    moves: Array,
    features: Features,
    analysis: Record,
    stops: int,
) -> None:
    """The moves of the box that has just been explored and lifted."""
    step, position, routes = prover.step, prover.position, prover.routes
    blocked, allowed, distances = position.blocked, position.allowed, features.distances
    packing, pulls, start = direction.packing, direction.pulls, routes.stops[0]
    box, first, free_cells = start.cell, analysis.count, len(step) - len(position.boxes)
    distance, source = (
        direction.matching.distance[direction.matching.assigned[box]],
        features.cells[box],
    )
    old_stretches = surroundings(step, blocked, allowed, box, pulls)[0]
    cuts_squares = prover.findings.rules & SQUARE != 0 and not pulls
    for index in range(1, stops):
        stop = routes.stops[index]
        cell, parts, room = stop.cell, stop.parts, stop.room
        if cuts_squares and closes_square(step, blocked, direction.end, cell):
            continue
        move, seen = moves[analysis.count], features.moves[analysis.count]
        arrival = features.cells[cell]
        analysis.count += 1

        # 1. The move itself.
        gain = np.int64(distance[box]) - distance[cell]
        move.box, move.target, move.stand = box, cell, step[cell, stop.side]
        move.player, move.regions = stop.player, analysis.regions + parts - start.parts
        move.gain, move.packed = max(gain, -stop.length), analysis.packed
        move.pushes = stop.length
        if max(packing.round[cell], packing.round[box]) >= analysis.round:
            emptied, filled = packing.round[box], packing.round[cell]
            move.packed = progress(packing.total, packing.missing, emptied, filled)[0]
        seen.single, seen.returns = ONE * (stop.length == 1), ONE * (cell == box)
        seen.length = squash(stop.length, 4)

        # 2. What it does for the plans.
        seen.packs = ONE * (move.packed > analysis.packed)
        seen.unpacks = squash(max(analysis.packed - move.packed, 0), 1)
        seen.follows_plan = arrival.next_stage if source.held < ONE else 0
        seen.gain, seen.direct = squash(gain, 3), ONE * (gain == stop.length)
        seen.near_target = share(2, 2 + distance[cell])
        seen.toward_round = squash(
            np.int64(distances[TO_ROUND, box]) - distances[TO_ROUND, cell], 3
        )
        seen.toward_stage = squash(
            np.int64(distances[TO_STAGE, box]) - distances[TO_STAGE, cell], 3
        )

        # 3. What it does to the free space.
        stretches, exits = surroundings(step, blocked, allowed, cell, pulls)
        seen.joins, seen.splits = ONE * (parts < start.parts), ONE * (parts > start.parts)
        seen.one_region = ONE * (move.regions == 1)
        seen.room_ratio = squash(room - start.room, 2 * min(room, start.room))
        seen.room_change, seen.room_cramped = squash(room - start.room, 3), share(3, 3 + room)
        seen.room_share = share(room, free_cells)
        seen.cuts_off, seen.cuts_loops = (parts - 1) * ONE // 4, (stretches - parts) * ONE // 4
        seen.cut_off_before = (start.parts - 1) * ONE // 4
        seen.cut_loops_before = (old_stretches - start.parts) * ONE // 4
        seen.exits, seen.final = exits * ONE // 4, ONE * (exits == 0)

        # 4. What it tells of its two cells.
        arrival.arrivals += (ONE + 2 - arrival.arrivals) // 4
        source.opens |= seen.joins
        source.finishes |= arrival.target - arrival.placed
    source.departures = squash(analysis.count - first, 5)


@kernel
def cheapest(moves: Array, count: int) -> int:
    """The first move of the least finite cost, or -1."""
    best, least = -1, math.inf
    for number in range(count):
        if moves[number].cost < least:
            best, least = number, moves[number].cost
    return best
