"""What the push policy sees: of each cell, of each move, and of the position as a whole.

Every feature is a whole number within ±ONE, and a cell's are not negative. Stored policies rely
on their order and their meaning.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..board.cells import WALL, Board, Cell
from ..board.matching import FAR
from ..board.position import Position, can_move
from ..runtime.arrays import Array, Record, copy, fill, record_type
from ..runtime.instructions.intrinsics import trailing_zeros
from ..runtime.instructions.vectors import LANES, new_vectors, spread, store
from ..runtime.jit import kernel
from .direction import SearchDirection
from .packing import count_missing, progress
from .plan import count_stranded, stages_done

ONE = 128
CELL_FEATURES = (
    *("floor", "box", "target", "placed", "origin"),
    "reachable",  # by the player
    "enclosed",  # free, in another region
    "cramped",  # its region is small
    "allowed",  # a box may be moved here
    "fixed",  # a box that can never move
    "passage",  # it joins free cells that are otherwise apart, at least nearby
    "exits",  # the ways that a box here could move
    "traffic",  # boxes need it on their shortest way
    "to_go",  # a box's distance from its assigned target
    "awaited",  # an empty target's box is near
    *("round_due", "round_done", "round_early"),  # a target's turn in the packing order
    "round_strands",  # a box here is of no use once this round is full
    "near_round",  # few moves from an empty target of this round
    "held",  # the plan has put a box here
    "next_stage",
    "upcoming",  # the plan soon puts a box here
    "urgent",  # the plan soon walls in a box here
    "near_stage",  # few moves from the next stage's cell
    *("last_source", "last_target", "near_last"),  # the move that led here
    "departures",  # a box's moves
    "finishes",  # one of them is to an empty target
    "opens",  # one of them joins regions
    "arrivals",  # the moves that end here
)
MOVE_FEATURES = (
    *("packs", "unpacks"),  # it raises or lowers the number packed in order
    "follows_plan",
    *("joins", "splits", "one_region"),  # the regions afterwards
    *("room_ratio", "room_change", "room_share", "room_cramped"),  # the player's region afterwards
    *("gain", "direct", "near_target"),  # toward the box's assigned target
    *("toward_round", "toward_stage"),
    *("single", "length", "returns"),  # in pushes; it may end where it began
    *("cuts_off", "cuts_loops", "cut_off_before", "cut_loops_before"),  # what the box separates
    *("exits", "final"),  # the ways that it could move on
)
POSITION_FEATURES = (
    *("constant", "cells", "boxes", "density", "regions", "one_region", "room_share"),
    *("placed", "packed", "planned", "stranded", "pushes_left", "pushes_each"),
    *("fenced", "moves", "movable", "remembers"),
)

ANALYSIS = record_type(
    player=np.int64,  # the name of their region
    last_box=np.int64,  # where the last move began; WALL if it is not known
    last_target=np.int64,
    regions=np.int64,
    bound=np.int64,  # of the matching
    fenced=np.bool_,  # only a PI-corral's fence may move
    boxes=np.int64,  # listed in `movable`
    cursor=np.int64,  # the first of them whose moves are not listed
    movers=np.int64,  # how many of them have a move
    count=np.int64,  # of moves
    placed=np.int64,  # boxes on targets
    packed=np.int64,  # in the packing order
    round=np.int64,
    stage=np.int64,  # of the plan
    stranded=np.int64,
    doubt=np.float64,  # the network's logit that a search is wasting its time here
    moves_left=np.float64,  # its estimate
)
_SITE = record_type(row=np.int32, column=np.int32, traffic=np.int32)
TO_ROUND, TO_STAGE = range(2)
_MOST_WANTED = 64
_NEAR = 5


class Features(NamedTuple):
    """Each set twice over the same memory: by name, and as vectors for the network."""

    cells: Array
    cell_vectors: Array
    moves: Array
    move_vectors: Array
    whole: Array
    whole_vectors: Array
    sites: Array
    distances: Array
    """[kind, cell]: the moves to an empty target of this round, and to the next stage's cell."""


def _record(names: tuple[str, ...], kind: Any) -> np.dtype[np.void]:
    size = np.dtype(kind).itemsize * LANES
    return np.dtype({"names": names, "formats": [kind] * len(names), "itemsize": size})


_CELL = _record(CELL_FEATURES, np.uint8)
_MOVE, _WHOLE = _record(MOVE_FEATURES, np.int16), _record(POSITION_FEATURES, np.int16)


def new_features(board: Board, most_moves: int) -> Features:
    count = len(board.step)
    cells, shorts = new_vectors(count, np.uint8), new_vectors(most_moves + 1, np.int16)
    moves, whole, sites = shorts[:-1], shorts[-1:], np.empty(count, _SITE)
    sites["row"], sites["column"] = divmod(board.squares, board.width)
    return Features(
        cells.view(_CELL).ravel(),
        cells,
        moves.view(_MOVE).ravel(),
        moves,
        whole.view(_WHOLE).ravel(),
        whole,
        sites,
        np.empty((2, count), np.uint16),
    )


@kernel
def share(part: int, whole: int) -> int:
    return int(ONE * part / whole)


@kernel
def squash(value: int, half: int) -> int:
    """Within ±ONE, and halfway there at `half`."""
    return share(value, abs(value) + half)


@kernel
def surroundings(
    step: Array, blocked: Array, allowed: Array, cell: Cell, pulls: bool
) -> tuple[int, int]:
    """Around a cell: the separate stretches of free cells, and the ways for a box to move on."""
    stretches = exits = 0
    for side in range(4):
        neighbour, turn = step[cell, side], side ^ 2 ^ (side >> 1)
        free = 1 - blocked[neighbour]
        stretches += free & (blocked[step[cell, turn]] | blocked[step[neighbour, turn]])
        exits += free & can_move(step, blocked, allowed, cell, side, pulls)
    return max(stretches, 1), exits


@kernel
def survey(
    step: Array,
    position: Position,
    direction: SearchDirection,
    features: Features,
    analysis: Record,
) -> None:
    """Measure the position's progress, and each cell's part in what is left to do."""
    matching, packing, plan = direction.matching, direction.packing, direction.plan
    sites, to_round = features.sites, features.distances[TO_ROUND]
    count_missing(packing, position.boxes)
    analysis.packed, analysis.round = progress(packing.total, packing.missing, 0, 0)
    analysis.stage = stages_done(plan.stages, position.blocked)
    analysis.stranded = count_stranded(plan, position.boxes, analysis.stage)
    for cell in range(len(step)):
        sites[cell].traffic = 0
    fill(to_round, FAR)
    if analysis.stage < len(plan.stages):
        copy(plan.distance[analysis.stage], features.distances[TO_STAGE])
    else:
        fill(features.distances[TO_STAGE], FAR)
    analysis.placed = wanted = 0
    for target in range(len(matching.targets)):
        goal, distance = matching.targets[target].cell, matching.distance[target]
        if position.blocked[goal]:
            analysis.placed += 1
        elif packing.round[goal] == analysis.round and wanted < _MOST_WANTED:
            wanted += 1
            for cell in range(len(step)):
                to_round[cell] = min(to_round[cell], distance[cell])
        _add_traffic(step, distance, sites, matching.targets[target].owner, direction.pulls)


@kernel
def _add_traffic(step: Array, distance: Array, sites: Array, box: Cell, pulls: bool) -> None:
    """Count the cells that the box passes to its target, and those where the player turns it."""
    cell, course = box, -1
    while cell and distance[cell]:
        ways = 0
        for side in range(4):
            ahead = step[cell, side]
            stand = step[ahead, side] if pulls else step[cell, side ^ 1]
            ways |= int((stand != WALL) & (distance[ahead] < distance[cell])) << side
        if not ways:
            return
        side = trailing_zeros(ways)
        ahead = step[cell, side]
        sites[ahead].traffic += 1
        sites[step[ahead, side] if pulls else step[cell, side ^ 1]].traffic += side != course
        cell, course = ahead, side


@kernel
def describe_cells(
    step: Array,
    position: Position,
    direction: SearchDirection,
    features: Features,
    analysis: Record,
) -> None:
    """All but what the moves add. The wall's features stay zero."""
    blocked, region, sites = position.blocked, position.region, features.sites
    packing, plan = direction.packing, direction.plan
    last = sites[analysis.last_target]
    near = _NEAR if analysis.last_target else 0
    for cell in range(1, len(step)):
        store(features.cell_vectors, cell, spread(0))
        seen, site, box = features.cells[cell], sites[cell], ONE * blocked[cell]
        seen.floor, seen.box, seen.target = ONE, box, ONE * direction.end[cell]
        seen.placed, seen.origin = box * direction.end[cell], ONE * direction.origin[cell]
        seen.allowed, seen.fixed = ONE * position.allowed[cell], box * position.fixed[cell]
        seen.reachable = ONE * (region[cell] == analysis.player)
        seen.enclosed = ONE - box - seen.reachable
        seen.cramped = (1 - blocked[cell]) * share(
            4, 4 + position.size[region[cell] or analysis.player]
        )
        stretches, exits = surroundings(step, blocked, position.allowed, cell, direction.pulls)
        seen.passage, seen.exits = (stretches - 1) * ONE // 4, exits * ONE // 4
        seen.traffic = squash(site.traffic, 2)
        served = packing.served[cell]
        seen.round_strands = ONE * ((served == 0) | (served > 1) & (served >= analysis.round))
        seen.near_round = share(4, 4 + features.distances[TO_ROUND, cell])
        seen.near_stage = share(4, 4 + features.distances[TO_STAGE, cell])
        slack = max(plan.deadline[cell] - analysis.stage, 0)
        seen.urgent = share(4, 4 + slack) * (plan.deadline[cell] < len(plan.stages))
        apart = abs(site.row - last.row) + abs(site.column - last.column)
        seen.near_last = max(0, near - apart) * ONE // _NEAR
    _describe_targets(blocked, direction, features.cells, analysis)
    if analysis.last_target:
        features.cells[analysis.last_box].last_source = ONE
        features.cells[analysis.last_target].last_target = ONE


@kernel
def _describe_targets(
    blocked: Array, direction: SearchDirection, cells: Array, analysis: Record
) -> None:
    matching, stages = direction.matching, direction.plan.stages
    for target in range(len(matching.targets)):
        goal, box = matching.targets[target].cell, matching.targets[target].owner
        seen, turn = cells[goal], direction.packing.round[goal]
        seen.round_due, seen.round_done = (
            ONE * (turn == analysis.round),
            ONE * (turn > analysis.round),
        )
        seen.round_early = ONE * (turn < analysis.round)
        if box:
            cells[box].to_go = squash(matching.distance[target, box], 4)
            seen.awaited = 0 if blocked[goal] else ONE - cells[box].to_go
    for stage in range(len(stages) - 1, -1, -1):
        seen = cells[stages[stage].cell]
        if stage >= analysis.stage:
            seen.next_stage = ONE * (stage == analysis.stage)
            seen.upcoming = share(3, 3 + stage - analysis.stage)
        elif stages[stage].until >= analysis.stage:
            seen.held = ONE if stages[stage].until > analysis.stage else ONE // 2


@kernel
def describe_whole(position: Position, stages: int, seen: Record, analysis: Record) -> None:
    cells, boxes, pushes = len(position.blocked), len(position.boxes), max(analysis.bound, 0)
    seen.constant, seen.cells, seen.boxes = ONE, squash(cells, 100), squash(boxes, 16)
    seen.density = share(boxes, cells)
    seen.room_share = share(position.size[analysis.player], cells - boxes)
    seen.regions, seen.one_region = squash(analysis.regions - 1, 3), ONE * (analysis.regions == 1)
    seen.placed, seen.packed = share(analysis.placed, boxes), share(analysis.packed, boxes)
    seen.planned, seen.stranded = (
        share(analysis.stage, max(stages, 1)),
        squash(analysis.stranded, 2),
    )
    seen.pushes_left = int(ONE * min(math.log1p(pushes) / 8, 1))
    seen.pushes_each = squash(pushes, 4 * boxes)
    seen.fenced, seen.moves = ONE * analysis.fenced, squash(analysis.count, 30)
    seen.movable = share(analysis.movers, boxes)
    seen.remembers = ONE * (analysis.last_target != WALL)
