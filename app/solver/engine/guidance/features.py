"""What the push policy sees: of each cell, of each move, and of the position as a whole.

Every feature lies between -1 and 1. Stored policies rely on their order and their meaning.
"""

import math
from typing import NamedTuple

import numpy as np

from ..board.cells import WALL, Board, Cell
from ..board.matching import FAR
from ..board.position import Position, can_move
from ..runtime.arrays import Array, Record, record_type
from ..runtime.jit import kernel
from ..runtime.vectors import LANES, new_vectors, spread, store
from .direction import SearchDirection
from .packing import count_missing, progress
from .plan import count_stranded, stages_done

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
_SITE = record_type(
    row=np.int32,
    column=np.int32,
    traffic=np.int32,
    to_round=np.int32,  # the moves to the nearest empty target of this round
    to_stage=np.int32,
)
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


def _record(names: tuple[str, ...]) -> np.dtype[np.void]:
    return np.dtype({"names": names, "formats": ["f4"] * len(names), "itemsize": 4 * LANES})


_CELL, _MOVE, _WHOLE = map(_record, (CELL_FEATURES, MOVE_FEATURES, POSITION_FEATURES))


def new_features(board: Board, most_moves: int) -> Features:
    count = len(board.step)
    vectors, sites = new_vectors(count + most_moves + 1), np.empty(count, _SITE)
    cells, moves, whole = vectors[:count], vectors[count:-1], vectors[-1:]
    sites["row"], sites["column"] = divmod(board.squares, board.width)
    return Features(
        cells.view(_CELL).ravel(),
        cells,
        moves.view(_MOVE).ravel(),
        moves,
        whole.view(_WHOLE).ravel(),
        whole,
        sites,
    )


@kernel
def squash(value: int, half: int) -> np.float32:
    """Between -1 and 1, and halfway there at `half`."""
    return np.float32(value) / np.float32(abs(value) + half)


@kernel
def surroundings(
    step: Array, blocked: Array, allowed: Array, cell: Cell, pulls: bool
) -> tuple[int, int]:
    """Around a cell: the separate stretches of free cells, and the ways for a box to move on."""
    stretches = exits = 0
    for side, turn in ((0, 2), (2, 1), (1, 3), (3, 0)):
        neighbour = step[cell, side]
        free = 1 - blocked[neighbour]
        stretches += free & (blocked[step[cell, turn]] | blocked[step[neighbour, turn]])
        exits += free & can_move(step, blocked, allowed, cell, side, pulls)
    return max(stretches, 1), exits


@kernel
def survey(
    step: Array, position: Position, direction: SearchDirection, sites: Array, analysis: Record
) -> None:
    """Measure the position's progress, and each cell's part in what is left to do."""
    matching, packing, plan = direction.matching, direction.packing, direction.plan
    count_missing(packing, position.boxes)
    analysis.packed, analysis.round = progress(packing.total, packing.missing, 0, 0)
    analysis.stage = stages_done(plan.stages, position.blocked)
    analysis.stranded = count_stranded(plan, position.blocked, analysis.stage)
    for cell in range(len(step)):
        site = sites[cell]
        site.traffic, site.to_round, site.to_stage = 0, FAR, FAR
        if analysis.stage < len(plan.stages):
            site.to_stage = plan.distance[analysis.stage, cell]
    analysis.placed = wanted = 0
    for target in range(len(matching.targets)):
        goal = matching.targets[target].cell
        if position.blocked[goal]:
            analysis.placed += 1
        elif packing.round[goal] == analysis.round and wanted < _MOST_WANTED:
            wanted += 1
            for cell in range(len(step)):
                sites[cell].to_round = min(sites[cell].to_round, matching.distance[cell, target])
        _add_traffic(step, matching.distance, sites, matching.targets, target, direction.pulls)


@kernel
def _add_traffic(
    step: Array, distance: Array, sites: Array, targets: Array, target: int, pulls: bool
) -> None:
    """Count the cells that the target's box passes, and those where the player turns it."""
    cell, course = targets[target].owner, -1
    while cell:
        closer = WALL
        for side in range(4):
            ahead = step[cell, side]
            stand = step[ahead, side] if pulls else step[cell, side ^ 1]
            if stand and distance[ahead, target] < distance[cell, target]:
                sites[ahead].traffic += 1
                sites[stand].traffic += side != course
                closer, course = ahead, side
                break
        cell = closer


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
    matching, packing, stages = direction.matching, direction.packing, direction.plan.stages
    last = sites[analysis.last_target]
    for cell in range(1, len(step)):
        store(features.cell_vectors, cell, spread(0))
        seen, site = features.cells[cell], sites[cell]
        seen.floor, seen.box, seen.target = 1, blocked[cell], direction.end[cell]
        seen.placed, seen.origin = blocked[cell] & direction.end[cell], direction.origin[cell]
        seen.allowed, seen.fixed = position.allowed[cell], blocked[cell] & position.fixed[cell]
        if not blocked[cell]:
            seen.reachable, seen.enclosed = (
                region[cell] == analysis.player,
                region[cell] != analysis.player,
            )
            seen.cramped = 1 - squash(position.size[region[cell]], 4)
        stretches, exits = surroundings(step, blocked, position.allowed, cell, direction.pulls)
        seen.passage, seen.exits = (stretches - 1) / 4, exits / 4
        seen.traffic = squash(site.traffic, 2)
        seen.round_strands = (
            packing.served[cell] != 1 and not 0 < packing.served[cell] < analysis.round
        )
        seen.near_round = 1 - squash(site.to_round, 4)
        seen.near_stage = 1 - squash(site.to_stage, 4)
        if direction.plan.deadline[cell] < len(stages):
            seen.urgent = 1 - squash(max(direction.plan.deadline[cell] - analysis.stage, 0), 4)
        if analysis.last_target:
            apart = abs(site.row - last.row) + abs(site.column - last.column)
            seen.near_last = max(0, _NEAR - apart) / _NEAR
    for target in range(len(matching.targets)):
        goal, box = matching.targets[target].cell, matching.targets[target].owner
        seen, turn = features.cells[goal], packing.round[goal]
        seen.round_due, seen.round_done = turn == analysis.round, turn > analysis.round
        seen.round_early = turn < analysis.round
        if box:
            features.cells[box].to_go = squash(matching.distance[box, target], 4)
            seen.awaited = 0 if blocked[goal] else 1 - features.cells[box].to_go
    for stage in range(len(stages) - 1, -1, -1):
        seen = features.cells[stages[stage].cell]
        if stage >= analysis.stage:
            seen.next_stage, seen.upcoming = (
                stage == analysis.stage,
                1 - squash(stage - analysis.stage, 3),
            )
        elif stages[stage].until >= analysis.stage:
            seen.held = 1 if stages[stage].until > analysis.stage else 0.5
    if analysis.last_target:
        features.cells[analysis.last_box].last_source = 1
        features.cells[analysis.last_target].last_target = 1


@kernel
def describe_whole(position: Position, stages: int, seen: Record, analysis: Record) -> None:
    cells, boxes, pushes = len(position.blocked), len(position.boxes), max(analysis.bound, 0)
    seen.constant, seen.cells, seen.boxes = 1, squash(cells, 100), squash(boxes, 16)
    seen.density, seen.room_share = boxes / cells, position.size[analysis.player] / (cells - boxes)
    seen.regions, seen.one_region = squash(analysis.regions - 1, 3), analysis.regions == 1
    seen.placed, seen.packed = analysis.placed / boxes, analysis.packed / boxes
    seen.planned, seen.stranded = analysis.stage / max(stages, 1), squash(analysis.stranded, 2)
    seen.pushes_left = min(math.log1p(pushes) / 8, 1)
    seen.pushes_each = squash(pushes, 4 * boxes)
    seen.fenced, seen.moves = analysis.fenced, squash(analysis.count, 30)
    seen.movable, seen.remembers = analysis.movers / boxes, analysis.last_target != WALL
