"""LevinTS with the uniform policy, compiled. It expands the same nodes as the generic search."""

import math
from functools import partial
from typing import Any

import numpy as np

from ...levels.level import Level
from ..options import SolveOptions
from ..result import Answer
from ..search.monitor import Monitor
from .board.cells import WALL, WARM_UP_LEVEL, Board, Cell
from .board.growth import Search, load_growth
from .board.heap import HEAP_FIELDS, heap_drop, heap_first, heap_push
from .board.table import Table, derive, expect, has_box, look_up, pack, player_of
from .runtime.arrays import Array, record_type
from .runtime.instructions.intrinsics import prefetch
from .runtime.jit import in_place, kernel, prepare
from .runtime.slices import EXHAUSTED, FULL, PAUSED, SOLVED

_NODE = record_type(
    log_prob=np.float64,
    expanded=np.float64,  # the best log_prob that the state was expanded with
    **HEAP_FIELDS,
    first=np.int32,  # the state's first node, which holds `expanded`
    parent=np.int32,
    depth=np.int32,
    misplaced=np.int32,
    direction=np.uint8,
)
_WORK_PER_NODE = 30


def solve_uniform(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    prepare(warm_up, monitor)
    return _solve(level, monitor)


def warm_up() -> None:
    load_growth()
    _solve(WARM_UP_LEVEL, Monitor())


def _solve(level: Level, monitor: Monitor) -> Answer:
    board = Board.of(level)
    search = Search(board, _NODE, monitor)
    if not search.run(partial(_advance, board), _log_cost):
        return Answer(None)
    nodes = search.table.nodes
    goal = node = nodes[search.table.tally["focus"]]
    directions = []
    while node["parent"]:
        directions.append(int(node["direction"]))
        node = nodes[node["parent"]]
    return Answer(directions[::-1], _log_cost(goal))


def _log_cost(node: Any) -> float:
    return math.log(node["depth"] + 1) - float(node["log_prob"])


@in_place
def _advance(board: Board, table: Table, quota: int, most_work: int) -> int:
    keys, nodes, _, tally = table
    if tally.nodes == 1:
        _plant_root(board, table)
    while tally.fringe:
        tally.work += _WORK_PER_NODE + keys.shape[1]
        index = heap_first(nodes)
        node = nodes[index]
        for rival in range(3):
            prefetch(nodes, nodes[rival].heap_node)
            prefetch(keys, nodes[rival].heap_node)

        # 1. Cut a node whose state was expanded with at least its probability. This comes before
        #    the quota, so that a fringe of only such nodes still proves there is no solution.
        if nodes[node.first].expanded >= node.log_prob:
            heap_drop(nodes, tally)
            if tally.work > 2 * most_work:
                return PAUSED
            continue

        # 2. End the slice while the node is still on the fringe.
        if tally.expansions == quota or tally.work > most_work:
            return PAUSED
        if tally.nodes + 4 > len(nodes):
            return FULL

        # 3. Take it: the goal counts as an expansion too.
        heap_drop(nodes, tally)
        tally.expansions += 1
        tally.focus = index
        if not node.misplaced:
            return SOLVED

        # 4. Queue its children.
        nodes[node.first].expanded = node.log_prob
        _expand(board.step, board.goal, table, index)
    return EXHAUSTED


@kernel
def _plant_root(board: Board, table: Table) -> None:
    pack(table.keys, table.tally.nodes, board.start, board.player)
    misplaced = 0
    for cell in range(len(board.start)):
        if board.start[cell] and not board.goal[cell]:
            misplaced += 1
    _insert(table, 0, 0, 0, 0.0, misplaced)


@kernel
def _expand(step: Array, goal: Array, table: Table, index: int) -> None:
    """The legal steps share the node's probability equally."""
    keys, node = table.keys, table.nodes[index]
    player, legal_steps = player_of(keys, index), 0
    for direction in range(4):
        if _is_legal(step, keys, index, player, direction):
            legal_steps += 1
            _derive_child(step, table, index, player, direction)
            expect(keys, table.slots, table.tally.nodes)
    for direction in range(4):
        if _is_legal(step, keys, index, player, direction):
            cell, target = _derive_child(step, table, index, player, direction)
            misplaced = node.misplaced + goal[cell] - goal[target]
            log_prob = node.log_prob - math.log(legal_steps)
            _insert(table, index, direction, node.depth + 1, log_prob, misplaced)


@kernel
def _derive_child(
    step: Array, table: Table, index: int, player: Cell, direction: int
) -> tuple[Cell, Cell]:
    """Write its key in the free row. Returns the player's cell, and the box's if one moved."""
    cell = step[player, direction]
    target = step[cell, direction] if has_box(table.keys, index, cell) else cell
    derive(table.keys, table.tally.nodes, index, cell, target, cell)
    return cell, target


@kernel
def _is_legal(step: Array, keys: Array, index: int, player: Cell, direction: int) -> bool:
    cell = step[player, direction]
    if not has_box(keys, index, cell):
        return cell != WALL
    beyond = step[cell, direction]
    return beyond != WALL and not has_box(keys, index, beyond)


@kernel
def _insert(
    table: Table, parent: int, direction: int, depth: int, log_prob: float, misplaced: int
) -> None:
    """Make a node of the key in the free row, unless it would be cut anyway."""
    keys, nodes, slots, tally = table
    index = tally.nodes
    first = look_up(keys, slots, index, True)
    if first and nodes[first].expanded >= log_prob:
        return
    node = nodes[index]
    node.first, node.parent, node.direction = first or index, parent, direction
    node.depth, node.log_prob, node.misplaced = depth, log_prob, misplaced
    node.expanded = -math.inf
    tally.nodes += 1
    heap_push(nodes, tally, math.log(depth + 1) - log_prob, index)
