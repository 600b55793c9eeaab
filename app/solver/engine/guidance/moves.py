"""The moves of a position, each taking one box anywhere it can go, and their features."""

import math

import numpy as np

from ..board.cells import Board, Cell
from ..board.position import moving_side
from ..board.routes import explore_box, player_region
from ..deadlocks.proof import Prover
from ..deadlocks.rules import SQUARE
from ..deadlocks.squares import closes_square
from ..runtime.arrays import Array, Record, record_type
from ..runtime.jit import kernel
from .direction import SearchDirection
from .features import Features, squash, surroundings
from .packing import progress

_WINDOW_MOVES = 4096
_WINDOW_WORK = 300_000

MOVE = record_type(
    cost=np.float64,  # -log of its probability
    box=np.int32,
    target=np.int32,
    stand=np.int32,  # the player's cell afterwards
    player=np.int32,  # the name of their region
    packed=np.int32,
    regions=np.int32,
    gain=np.int32,  # pushes nearer to the box's assigned target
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
    step, position, routes, _, _ = prover
    blocked, region, allowed = position.blocked, position.region, position.allowed
    analysis.count = analysis.movers = 0
    most_work = tally.work + _WINDOW_WORK
    while analysis.cursor < analysis.boxes:
        box = position.movable[analysis.cursor]
        side = moving_side(step, blocked, region, allowed, box, analysis.player, direction.pulls)
        # The parent's moves already took the last box everywhere that it can go from here.
        if side >= 0 and box != analysis.last_target:
            if analysis.count >= _WINDOW_MOVES or tally.work > most_work:
                return
            stops, root = explore_box(
                step, blocked, region, box, analysis.player, allowed, direction.pulls, routes
            )
            tally.work += 2 * len(step) + 12 * stops
            _add_moves(prover, direction, moves, features, analysis, root, side, stops)
            blocked[box] = 1
            analysis.movers += 1
        analysis.cursor += 1


@kernel
def _add_moves(
    prover: Prover,
    direction: SearchDirection,
    moves: Array,
    features: Features,
    analysis: Record,
    root: Cell,
    first_side: int,
    stops: int,
) -> None:
    """The moves of the box that has just been lifted and explored."""
    step, position, routes, _, findings = prover
    blocked, allowed, sites = position.blocked, position.allowed, features.sites
    distance, packing, pulls = direction.matching.distance, direction.packing, direction.pulls
    box, first = routes.stops[0].cell, analysis.count
    assigned, source = direction.matching.assigned[box], features.cells[box]
    old_parts, _, old_size = player_region(step, routes.cuts, root, box, first_side)
    old_stretches = surroundings(step, blocked, allowed, box, pulls)[0]
    for index in range(1, stops):
        stop = routes.stops[index]
        cell = stop.cell
        if (
            findings.rules & SQUARE
            and not pulls
            and closes_square(step, blocked, direction.end, cell)
        ):
            continue
        move, seen, arrival = (
            moves[analysis.count],
            features.moves[analysis.count],
            features.cells[cell],
        )
        analysis.count += 1

        # 1. The move itself.
        parts, player, size = player_region(step, routes.cuts, root, cell, stop.side)
        gain = np.int64(distance[box, assigned]) - distance[cell, assigned]
        move.box, move.target, move.stand, move.player = box, cell, step[cell, stop.side], player
        move.regions, move.gain = analysis.regions + parts - old_parts, max(gain, -stop.length)
        move.packed = analysis.packed
        if packing.round[cell] or packing.round[box]:
            emptied, filled = packing.round[box], packing.round[cell]
            move.packed = progress(packing.total, packing.missing, emptied, filled)[0]
        seen.single, seen.length, seen.returns = (
            stop.length == 1,
            squash(stop.length, 4),
            cell == box,
        )

        # 2. What it does for the plans.
        seen.packs = move.packed > analysis.packed
        seen.unpacks = squash(max(analysis.packed - move.packed, 0), 1)
        seen.follows_plan = arrival.next_stage if source.held < 1 else 0
        seen.gain, seen.direct = squash(gain, 3), gain == stop.length
        seen.near_target = 1 - squash(distance[cell, assigned], 2)
        seen.toward_round = squash(sites[box].to_round - sites[cell].to_round, 3)
        seen.toward_stage = squash(sites[box].to_stage - sites[cell].to_stage, 3)

        # 3. What it does to the free space.
        stretches, exits = surroundings(step, blocked, allowed, cell, pulls)
        seen.joins, seen.splits = parts < old_parts, parts > old_parts
        seen.one_region = move.regions == 1
        seen.room_ratio = squash(size - old_size, 2 * min(size, old_size))
        seen.room_change, seen.room_cramped = squash(size - old_size, 3), 1 - squash(size, 3)
        seen.room_share = size / (len(step) - len(position.boxes))
        seen.cuts_off, seen.cuts_loops = (parts - 1) / 4, (stretches - parts) / 4
        seen.cut_off_before = (old_parts - 1) / 4
        seen.cut_loops_before = (old_stretches - old_parts) / 4
        seen.exits, seen.final = exits / 4, exits == 0

        # 4. What it tells of its two cells.
        arrival.arrivals += (1 - arrival.arrivals) / 4
        source.opens = max(source.opens, seen.joins)
        source.finishes = max(source.finishes, arrival.target - arrival.placed)
    source.departures = squash(analysis.count - first, 5)


@kernel
def cheapest(moves: Array, count: int) -> int:
    """The first move of the least finite cost, or -1."""
    best, least = -1, math.inf
    for number in range(count):
        if moves[number].cost < least:
            best, least = number, moves[number].cost
    return best
