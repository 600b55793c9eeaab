"""A* over pushes, for the fewest moves or the fewest pushes; or weighted, for any solution."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ...levels.level import Direction, Level
from ..options import SolveOptions
from ..result import Answer
from ..search.monitor import Monitor
from .board.cells import WALL, WARM_UP_LEVEL, Board, Cell
from .board.growth import Search, limited, load_growth
from .board.heap import HEAP_FIELDS, heap_drop, heap_first, heap_push
from .board.matching import (
    IMPOSSIBLE,
    UNKNOWN,
    Matching,
    match,
    matching_bytes,
    new_matching,
)
from .board.position import Position, can_move, new_position
from .board.regions import label_regions
from .board.routes import Routes, new_routes
from .board.table import Table, derive, look_up, pack, player_of, unpack
from .board.walks import measure_walks, walk_pushes
from .deadlocks.freeze import find_freeze
from .deadlocks.pi_corrals import choose_corral
from .deadlocks.squares import closes_square
from .runtime.arrays import Array, Record, record_type
from .runtime.jit import in_place, kernel, prepare
from .runtime.slices import EXHAUSTED, FULL, PAUSED, SLICE_WORK, SOLVED

_NODE = record_type(
    **HEAP_FIELDS,
    first=np.int32,  # the state's first node, which holds the next two fields
    queued=np.int32,  # the least depth that the state was queued with
    expanded=np.int32,  # the least depth that it was expanded with
    parent=np.int32,
    depth=np.int32,  # in the metric
    moves=np.int32,
    push=np.int32,  # 4 × the box's cell + the direction
)
_NEVER = 2**31 - 1
_WORK_PER_NODE, _WORK_PER_CELL, _WORK_PER_PUSH = 30, 3, 20


class Weights(NamedTuple):
    """Added to A*'s priority, which then no longer finds the best solution."""

    per_push_left: float = 0.0
    per_move_made: float = 0.0


class _Problem(NamedTuple):
    board: Board
    position: Position
    routes: Routes
    matching: Matching
    count_moves: bool
    weights: Weights


def solve_optimal(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    prepare(warm_up, monitor)
    return _solve(level, options.metric == "moves", monitor)


def warm_up() -> None:
    load_growth()
    _solve(WARM_UP_LEVEL, True, Monitor())


def _solve(level: Level, count_moves: bool, monitor: Monitor) -> Answer:
    if level.is_solved(level.start):
        return Answer([])
    return Answer(a_star(Board.of(level), count_moves, Weights(), monitor))


def a_star(
    board: Board, count_moves: bool, weights: Weights, monitor: Monitor, most_work: float = math.inf
) -> list[Direction] | None:
    """A solution, or None as a proof that there is none. Raises OutOfWork after `most_work`."""
    search = Search(board, _NODE, monitor, other_bytes=matching_bytes(board))
    routes = new_routes(len(board.step))
    matching = new_matching(board, board.goal, False, routes, monitor)
    problem = _Problem(board, new_position(board), routes, matching, count_moves, weights)
    if not search.run(limited(partial(_advance, problem), most_work)):
        return None
    parent, push = (search.table.nodes[name].item for name in ("parent", "push"))
    node, pushes = int(search.table.tally["focus"]), []
    while parent(node):
        pushes.append(push(node))
        node = parent(node)
    return walk_pushes(board, np.array(pushes[::-1], np.int64), monitor)


@in_place
def _advance(problem: _Problem, table: Table, quota: int, most_work: int) -> int:
    board, position = problem.board, problem.position
    keys, nodes, _, tally = table
    if tally.nodes == 1:
        pack(keys, tally.nodes, board.start, board.player)
        _insert(table, 0, 0, 0, 0, 0.0)
    while tally.fringe:
        # 1. End the slice, or have the table grown: a node has up to four pushes a box.
        if tally.expansions == quota or tally.work >= most_work:
            return PAUSED
        if tally.nodes + 4 * board.box_count + 1 > len(nodes):
            return FULL

        # 2. Take the node with the least depth plus bound, as weighted.
        index = heap_first(nodes)
        heap_drop(nodes, tally)
        tally.work += _WORK_PER_NODE + _WORK_PER_CELL * len(board.step)

        # 3. Cut it if its state has been reached by a better path.
        if nodes[nodes[index].first].queued < nodes[index].depth:
            continue
        unpack(keys, index, position.blocked, position.boxes)
        if not problem.count_moves and _is_repeat(board, position, table, index):
            continue

        # 4. The bound never overestimates, so without weights the first goal is a best one.
        tally.expansions += 1
        tally.focus = index
        if _is_goal(board, position):
            return SOLVED

        # 5. Queue its children.
        _expand(problem, table, index, tally.work + SLICE_WORK)
    return EXHAUSTED


@kernel
def _is_goal(board: Board, position: Position) -> bool:
    misplaced = 0
    for number in range(board.box_count):
        if not board.goal[position.boxes[number]]:
            misplaced += 1
    return misplaced == 0


@kernel
def _state_of_row(table: Table) -> int:
    """The first node with the key in the free row, which becomes that node if there is none."""
    row = table.tally.nodes
    first = look_up(table.keys, table.slots, row, True)
    if first:
        return first
    table.nodes[row].queued = table.nodes[row].expanded = _NEVER
    return row


@kernel
def _is_repeat(board: Board, position: Position, table: Table, index: int) -> bool:
    """When walking is free: were these boxes expanded with the player in the same region?"""
    label_regions(board.step, position.blocked, position.region, position.size, position.queue)
    region = position.region[player_of(table.keys, index)]
    derive(table.keys, table.tally.nodes, index, WALL, WALL, region)
    first = _state_of_row(table)
    if first == table.tally.nodes:  # The row stays, to stand for the region; it is never queued.
        table.tally.nodes += 1
    if table.nodes[first].expanded <= table.nodes[index].depth:
        return True
    table.nodes[first].expanded = table.nodes[index].depth
    return False


@kernel
def _expand(problem: _Problem, table: Table, index: int, most_work: int) -> None:
    board, position, routes, matching, count_moves, weights = problem
    step, blocked, boxes, walk = board.step, position.blocked, position.boxes, position.size
    player = player_of(table.keys, index)

    # 1. A lost position has no children.
    if count_moves:
        label_regions(step, blocked, position.region, position.size, position.queue)
    if find_freeze(step, position, player, matching.live, board.goal, False, routes):
        return

    # 2. When walking is free, a PI-corral's fence is all that needs to be pushed.
    fence = 0 if count_moves else choose_corral(step, position, position.region[player], board.goal)
    if fence < 0:
        return

    # 3. Try each push that the player can walk to.
    measure_walks(step, blocked, player, WALL, walk, position.queue)
    for number in range(len(boxes)):
        box = boxes[number]
        if fence and not _is_among(position.movable, fence, box):
            continue
        for side in range(4):
            moves = walk[step[box, side]]  # The push is included.
            if not moves or not can_move(step, blocked, position.allowed, box, side, False):
                continue
            direction = side ^ 1
            target = step[box, direction]
            bound = _bound_after(board, position, matching, number, target, table.tally, most_work)
            if bound != IMPOSSIBLE:
                derive(table.keys, table.tally.nodes, index, box, target, box)
                made = table.nodes[index].moves + moves
                depth = made if count_moves else table.nodes[index].depth + 1
                # The fraction breaks ties toward the goal.
                priority = depth + bound + bound / (bound + 1)
                priority += weights.per_push_left * bound + weights.per_move_made * made
                _insert(table, index, 4 * box + direction, depth, made, priority)


@kernel
def _is_among(cells: Array, count: int, cell: Cell) -> bool:
    index = 0
    while index < count and cells[index] != cell:
        index += 1
    return index < count


@kernel
def _bound_after(
    board: Board,
    position: Position,
    matching: Matching,
    number: int,
    target: Cell,
    tally: Record,
    most_work: int,
) -> int:
    """The fewest pushes that remain once a box is on `target`, or IMPOSSIBLE."""
    blocked, boxes = position.blocked, position.boxes
    box, bound = boxes[number], IMPOSSIBLE
    blocked[box] = 0
    if not closes_square(board.step, blocked, board.goal, target):
        blocked[target], boxes[number] = 1, target
        tally.work += _WORK_PER_PUSH + len(boxes)
        bound = match(matching, blocked, boxes, tally, most_work)
        blocked[target], boxes[number] = 0, box
    blocked[box] = 1
    return 0 if bound == UNKNOWN else bound


@kernel
def _insert(table: Table, parent: int, push: int, depth: int, moves: int, priority: float) -> None:
    """Make a node of the key in the free row, unless its state is queued with no more depth."""
    nodes, tally = table.nodes, table.tally
    first = _state_of_row(table)
    if nodes[first].queued > depth:
        nodes[first].queued = depth
        node = nodes[tally.nodes]
        node.first, node.parent, node.depth, node.push = first, parent, depth, push
        node.moves = moves
        heap_push(nodes, tally, priority, tally.nodes)
        tally.nodes += 1
