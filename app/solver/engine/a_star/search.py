"""A* over single pushes. Costs are pairs: the metric, and then the other one."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ....levels.level import Direction
from ...search.monitor import Monitor
from ..board.cells import WALL, Board, Cell
from ..board.growth import Search, limited
from ..board.heap import HEAP_FIELDS, heap_drop, heap_first, heap_push
from ..board.matching import IMPOSSIBLE, UNKNOWN, Matching, match, matching_bytes
from ..board.position import Position, can_move, new_position
from ..board.regions import label_regions
from ..board.routes import Routes
from ..board.table import Table, derive, look_up, pack, player_of, unpack
from ..board.walks import PUSH_FIELDS, measure_walks, walk_to_node
from ..deadlocks.freeze import find_freeze
from ..deadlocks.pi_corrals import choose_corral
from ..deadlocks.squares import closes_square
from ..runtime.arrays import Array, Record, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.slices import EXHAUSTED, FULL, PAUSED, SLICE_WORK, SOLVED
from .subsets import Subsets, bound_moves, move_in_order

_NODE = record_type(
    best=np.float64,  # in a state's first node: the least cost that it was queued with
    **HEAP_FIELDS,
    **PUSH_FIELDS,
    first=np.int32,
    depth=np.int32,  # in the metric
    pushes=np.int32,
    moves=np.int32,
)
_WORK_PER_NODE, _WORK_PER_CELL, _WORK_PER_PUSH = 30, 3, 20
_TIE = 2.0**-21


class Order(NamedTuple):
    """What a path costs, and what is added for the rest of it."""

    per_move: float
    per_push: float
    per_move_left: float
    per_push_left: float
    walks_are_free: bool
    """Then a position is the boxes and the player's region, and PI-corrals apply."""


BY_MOVES = Order(1.0, _TIE, 1 + _TIE**2, _TIE, False)
BY_PUSHES = Order(0.0, 1.0, 0.0, 1 + _TIE, True)
BY_PUSHES_THEN_MOVES = Order(_TIE, 1.0, _TIE + _TIE**2, 1.0, False)
"""In all three, the smallest term breaks ties toward the goal."""


class _Problem(NamedTuple):
    board: Board
    position: Position
    routes: Routes
    matching: Matching
    subsets: Subsets
    subsets_suffice: bool
    order: Order


class AStar:
    def __init__(
        self,
        board: Board,
        matching: Matching,
        routes: Routes,
        order: Order,
        monitor: Monitor,
        subsets: Subsets,
        memory_share: float,
    ) -> None:
        size, other_bytes = len(subsets.terms), matching_bytes(board) + subsets.moves.nbytes
        self._search = Search(board, _NODE, monitor, other_bytes=other_bytes, share=memory_share)
        self._is_solved = False
        suffice = order is BY_MOVES and size > 1 and 2 * size >= board.box_count
        self._problem = _Problem(
            board, new_position(board), routes, matching, subsets, suffice, order
        )

    @property
    def lower_bound(self) -> int:
        """By the metric, in one of the three exact orders."""
        table = self._search.table
        if self._is_solved:  # The goal has left the fringe, but a stop may come before its steps.
            return int(table.nodes["depth"][table.tally["focus"]])
        return int(table.nodes["heap_priority"][0]) if table.tally["fringe"] else 0

    def run(self, work: float) -> list[Direction] | None:
        """A solution, or None as a proof that there is none. Raises OutOfWork after `work`."""
        search = self._search
        if not search.run(limited(partial(_advance, self._problem), work)):
            return None
        self._is_solved = True
        return walk_to_node(self._problem.board, search.table, search.monitor)


@in_place
def _advance(problem: _Problem, table: Table, quota: int, most_work: int) -> int:
    board, position, order = problem.board, problem.position, problem.order
    keys, nodes, _, tally = table
    if tally.nodes == 1:
        pack(keys, tally.nodes, board.start, board.player)
        _insert(table, _improved_state(table, 0.0), 0, 0, 0, 0, 0.0)
    while tally.fringe:
        # 1. End the slice, or have the table grown: a node has up to four pushes a box.
        if tally.expansions == quota or tally.work >= most_work:
            return PAUSED
        if tally.nodes + 4 * board.box_count + 1 > len(nodes):
            return FULL

        # 2. Take the node with the least cost plus bound.
        index = heap_first(nodes)
        heap_drop(nodes, tally)
        tally.work += _WORK_PER_NODE + _WORK_PER_CELL * len(board.step)

        # 3. Cut it if its state has been reached by a better path.
        node = nodes[index]
        cost = _cost(order, node.moves, node.pushes)
        if nodes[node.first].best < cost:
            continue
        unpack(keys, index, position.blocked, position.boxes)
        if not problem.subsets_suffice:
            label_regions(
                board.step, position.blocked, position.region, position.size, position.queue
            )
        if order.walks_are_free and _is_repeat(position, table, index, cost):
            continue

        # 4. Where the bound never overestimates, the first goal is a best one.
        tally.expansions += 1
        tally.focus = index
        if _is_goal(board, position):
            return SOLVED

        # 5. Queue its children.
        _expand(problem, table, index, tally.work + SLICE_WORK)
    return EXHAUSTED


@kernel
def _cost(order: Order, moves: int, pushes: int) -> float:
    return order.per_push * pushes + (0.0 if order.walks_are_free else order.per_move * moves)


@kernel
def _is_goal(board: Board, position: Position) -> bool:
    misplaced = 0
    for number in range(board.box_count):
        if not board.goal[position.boxes[number]]:
            misplaced += 1
    return misplaced == 0


@kernel
def _improved_state(table: Table, cost: float) -> int:
    """The first node with the key in the free row; 0 if that state is known at no more cost.

    For a new state it is the free row, which the caller must then keep.
    """
    row = table.tally.nodes
    first = look_up(table.keys, table.slots, row, True) or row
    if first != row and table.nodes[first].best <= cost:
        return 0
    table.nodes[first].best = cost
    return first


@kernel
def _is_repeat(position: Position, table: Table, index: int, cost: float) -> bool:
    """Were these boxes expanded with the player in the same region?"""
    region = position.region[player_of(table.keys, index)]
    derive(table.keys, table.tally.nodes, index, WALL, WALL, region)
    # The wall's bit tells the row that stands for a region from a node with the player there.
    table.keys[table.tally.nodes, 0] |= 1
    first = _improved_state(table, cost)
    table.tally.nodes += first == table.tally.nodes
    return not first


@kernel
def _expand(problem: _Problem, table: Table, index: int, most_work: int) -> None:
    board, position, routes, matching, _, subsets_suffice, order = problem
    step, blocked, boxes, walk = board.step, position.blocked, position.boxes, position.size
    player, node, allowed = player_of(table.keys, index), table.nodes[index], matching.live

    # 1. A lost position has no children.
    if not subsets_suffice:
        if find_freeze(step, position, player, matching.live, board.goal, False, routes):
            return
        allowed = position.allowed

    # 2. When walking is free, a PI-corral's fence is all that needs to be pushed.
    fence = 0
    if order.walks_are_free:
        fence = choose_corral(step, position, position.region[player], board.goal)
        if fence < 0:
            return

    # 3. Try each push that the player can walk to.
    measure_walks(step, blocked, player, WALL, walk, position.queue)
    for number in range(len(boxes)):
        box = boxes[number]
        if fence and not _is_among(position.movable, fence, box):
            continue
        blocked[box] = 0
        for side in range(4):
            moves, target = walk[step[box, side]], step[box, side ^ 1]  # The push is included.
            if not moves or not can_move(step, blocked, allowed, box, side, False):
                continue
            if closes_square(step, blocked, board.goal, target):
                continue
            moves, pushes = node.moves + moves, node.pushes + 1
            derive(table.keys, table.tally.nodes, index, box, target, box)
            first = _improved_state(table, _cost(order, moves, pushes))
            if first:
                left = _bound_after(problem, box, target, table.tally, most_work)
                priority = order.per_move * moves + order.per_push * pushes + left
                _insert(table, first, index, 4 * box + (side ^ 1), pushes, moves, priority)
                if order.per_move > order.per_push:
                    table.nodes[table.tally.nodes - 1].depth = moves
        blocked[box] = 1


@kernel
def _is_among(cells: Array, count: int, cell: Cell) -> bool:
    index = 0
    while index < count and cells[index] != cell:
        index += 1
    return index < count


@kernel
def _bound_after(
    problem: _Problem, box: Cell, target: Cell, tally: Record, most_work: int
) -> float:
    """What the rest costs at least, once the lifted box is on `target`; infinite if it is lost."""
    blocked, boxes, subsets = problem.position.blocked, problem.position.boxes, problem.subsets
    moves = pushes = 0
    move_in_order(boxes, box, target)
    tally.work += _WORK_PER_PUSH + len(boxes) + len(subsets.members) * len(subsets.terms) // 4
    if len(subsets.members):
        moves, pushes = bound_moves(subsets, boxes, box)
    if not problem.subsets_suffice and pushes != IMPOSSIBLE:
        blocked[target] = 1
        pushes = match(problem.matching, blocked, boxes, tally, most_work)
        blocked[target] = 0
    move_in_order(boxes, target, box)
    if pushes == IMPOSSIBLE:
        return math.inf
    pushes = 0 if pushes == UNKNOWN else pushes
    return problem.order.per_move_left * max(moves, pushes) + problem.order.per_push_left * pushes


@kernel
def _insert(
    table: Table, first: int, parent: int, push: int, pushes: int, moves: int, priority: float
) -> None:
    """Make a node of the key in the free row. A lost one stays only to be recognised."""
    nodes, tally = table.nodes, table.tally
    node = nodes[tally.nodes]
    node.first, node.parent, node.push = first, parent, push
    node.moves, node.pushes, node.depth = moves, pushes, pushes
    if priority < math.inf:
        heap_push(nodes, tally, priority, tally.nodes)
    tally.nodes += 1
