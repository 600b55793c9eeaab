"""LevinTS with the uniform policy, compiled. It expands the same nodes as the generic search."""

import math
from functools import partial
from typing import Any

import numpy as np

from app.levels.level import Level
from app.solver.engine.board.cells import REHEARSAL, WALL, Board
from app.solver.engine.board.growth import Search, load_growth
from app.solver.engine.board.heap import HEAP_FIELDS, heap_drop, heap_push
from app.solver.engine.board.table import Table, derive, has_box, look_up, pack, player_of
from app.solver.engine.runtime.arrays import Array, record_type
from app.solver.engine.runtime.jit import in_place, kernel, prepare
from app.solver.engine.runtime.slices import EXHAUSTED, FULL, PAUSED, SOLVED
from app.solver.options import SolveOptions
from app.solver.result import Answer
from app.solver.search.monitor import Monitor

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
    prepare(rehearse, monitor)
    return _solve(level, monitor)


def rehearse() -> None:
    load_growth()
    _solve(REHEARSAL, Monitor())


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
        pack(keys, 1, board.start, board.player)
        misplaced = 0
        for cell in range(len(board.start)):
            misplaced += board.start[cell] > board.goal[cell]
        _insert(table, 0, 0, 0, 0.0, misplaced)
    while tally.fringe:
        tally.work += _WORK_PER_NODE + keys.shape[1]
        index = nodes[0].heap_node
        node = nodes[index]
        if nodes[node.first].expanded >= node.log_prob:
            heap_drop(nodes, tally)
            if tally.work > 2 * most_work:
                return PAUSED
            continue
        if tally.expansions == quota or tally.work > most_work:
            return PAUSED
        if tally.nodes + 4 > len(nodes):
            return FULL
        heap_drop(nodes, tally)
        tally.expansions += 1
        tally.focus = index
        if not node.misplaced:
            return SOLVED
        nodes[node.first].expanded = node.log_prob
        _expand(board.step, board.goal, table, index)
    return EXHAUSTED


@kernel
def _expand(step: Array, goal: Array, table: Table, index: int) -> None:
    keys, node = table.keys, table.nodes[index]
    player = player_of(keys, index)
    legal = count = 0
    for direction in range(4):
        cell = step[player, direction]
        beyond = step[cell, direction]
        stuck = has_box(keys, index, cell) and (beyond == WALL or has_box(keys, index, beyond))
        if cell != WALL and not stuck:
            legal |= 1 << direction
            count += 1
    for direction in range(4):
        if legal >> direction & 1:
            cell = step[player, direction]
            target = step[cell, direction] if has_box(keys, index, cell) else cell
            derive(keys, table.tally.nodes, index, cell, target, cell)
            misplaced = node.misplaced + goal[cell] - goal[target]
            log_prob = node.log_prob - math.log(count)
            _insert(table, index, direction, node.depth + 1, log_prob, misplaced)


@kernel
def _insert(
    table: Table, parent: int, direction: int, depth: int, log_prob: float, misplaced: int
) -> None:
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
