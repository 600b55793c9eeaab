"""LevinTS and PHS* over moves of boxes.

A position may have hundreds of moves, so its children are made a few at a time, likeliest first.
It then waits in the fringe at the cost of its next child, so nodes still leave in order of cost.
"""

import math

import numpy as np

from ...search.best_first import MAX_EXPONENT
from ..board.cells import WALL
from ..board.heap import HEAP_FIELDS, heap_drop, heap_first, heap_push
from ..board.paths import PATH_FIELDS
from ..board.table import Table, derive, look_up, player_of
from ..guidance.moves import cheapest
from ..runtime.arrays import Array, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.slices import EXHAUSTED, FULL, PAUSED, SOLVED
from .actions import LOG_HALF, PushPolicy, is_goal, list_actions

NODE = record_type(
    log_prob=np.float64,
    log_cost=np.float64,
    expanded=np.float64,  # the best log_prob that the state was expanded with
    **HEAP_FIELDS,
    first=np.int32,  # the state's first node, which holds `expanded`
    **PATH_FIELDS,
    cursor=np.uint16,  # above 0 in a copy of a node that stands for a later window of its boxes
    made=np.int32,  # of its children, in order
)
_FIRST_CHILDREN, _MOST_CHILDREN = 6, 256


@in_place
def advance(policy: PushPolicy, informed: bool, table: Table, quota: int, most_work: int) -> int:
    """PHS* if `informed`. The start's key must be in the free row at first."""
    keys, nodes, _, tally = table
    space = policy.space
    if tally.nodes == 1:
        _insert(table, 0, WALL, WALL, 0, 0.0, 0.0, 0)
    while tally.fringe:
        if tally.expansions == quota or tally.work > most_work:
            return PAUSED
        if tally.nodes + _MOST_CHILDREN + 2 > len(nodes):
            return FULL

        # 1. Take the cheapest node.
        index = heap_first(nodes)
        node = nodes[index]
        heap_drop(nodes, tally)
        tally.work += 30

        # 2. If it is new: cut it if its state was expanded with as much probability, or expand it.
        if not node.made and not node.cursor:
            if nodes[node.first].expanded >= node.log_prob:
                continue
            nodes[node.first].expanded = node.log_prob
            tally.expansions += 1
            tally.focus = index
            if is_goal(space.prover.position, policy.direction.end, keys, index):
                return SOLVED

        # 3. On a huge board, leave the later boxes to a copy of the node.
        later, log_prob = list_actions(policy, keys, tally, index, node.cursor), node.log_prob
        moves_left = (
            max(space.analysis.moves_left - 1, 0) if informed and space.analysis.count else 0.0
        )
        if later:
            log_prob += LOG_HALF
        if later and not node.made:
            derive(keys, tally.nodes, index, WALL, WALL, player_of(keys, index))
            _insert(
                table, node.parent, node.box, node.target, node.depth, log_prob, moves_left, later
            )

        # 4. Make its next few children.
        _branch(table, index, space.moves, space.analysis.count, log_prob, moves_left)
    return EXHAUSTED


@kernel
def _branch(
    table: Table, index: int, moves: Array, count: int, log_prob: float, moves_left: float
) -> None:
    node = table.nodes[index]
    wanted = min(count, node.made + min(max(_FIRST_CHILDREN, 2 * node.made), _MOST_CHILDREN))
    table.tally.work += count * wanted // 16
    for place in range(wanted):
        move = moves[cheapest(moves, count)]
        if place >= node.made:
            derive(table.keys, table.tally.nodes, index, move.box, move.target, move.player)
            child_log_prob = log_prob - move.cost
            _insert(
                table, index, move.box, move.target, node.depth + 1, child_log_prob, moves_left, 0
            )
        move.cost = math.inf
    node.made = wanted
    if wanted < count:
        next_log_prob = log_prob - moves[cheapest(moves, count)].cost
        heap_push(
            table.nodes, table.tally, _log_cost(node.depth + 1, next_log_prob, moves_left), index
        )


@kernel
def _log_cost(depth: int, log_prob: float, moves_left: float) -> float:
    """PHS*'s, which with no moves left is LevinTS's d0/π."""
    d0 = depth + 1
    return math.log(d0 + moves_left) - min(1 + moves_left / d0, MAX_EXPONENT) * log_prob


@kernel
def _insert(
    table: Table,
    parent: int,
    box: int,
    target: int,
    depth: int,
    log_prob: float,
    moves_left: float,
    cursor: int,
) -> None:
    """Make a node of the key in the free row, unless it is sure to be cut."""
    keys, nodes, slots, tally = table
    index = tally.nodes
    first = look_up(keys, slots, index, True)
    if first and not cursor and nodes[first].expanded >= log_prob:
        return
    node = nodes[index]
    node.first, node.parent, node.box, node.target = first or index, parent, box, target
    node.depth, node.log_prob, node.expanded = depth, log_prob, -math.inf
    node.pulls, node.cursor, node.made = False, cursor, 0
    node.log_cost = _log_cost(depth, log_prob, moves_left)
    tally.nodes += 1
    heap_push(nodes, tally, node.log_cost, index)
