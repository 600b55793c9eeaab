"""The main loop of `classic`: pushes from the start and pulls from the goal, until they meet."""

import math
from typing import NamedTuple

import numpy as np

from ..board.cells import WALL, Cell
from ..board.matching import UNKNOWN
from ..board.paths import PATH_FIELDS
from ..board.position import Position
from ..board.regions import label_regions
from ..board.table import Table, derive, expect, look_up, may_hold, pack, player_of, unpack
from ..deadlocks.patterns import Patterns, has_pattern, learn
from ..guidance.direction import SearchDirection
from ..guidance.evaluate import Workspace, evaluate
from ..guidance.moves import cheapest
from ..guidance.plan import count_stranded, stages_done
from ..guidance.weights import Network
from ..runtime.arrays import Array, Record, fill, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.slices import EXHAUSTED, FULL, PAUSED, SOLVED
from .agenda import (
    AGENDA_FIELDS,
    EXPLORING,
    MOST_STRANDED,
    PACKING,
    PLANNING,
    Agenda,
    admit,
    dequeue,
    enqueue,
)
from .push_limit import NO_LIMIT, PushLimit, price_pushes

NODE = record_type(
    **AGENDA_FIELDS,
    **PATH_FIELDS,
    twin=np.int32,  # its node in the blind search
    better=np.int32,  # under a limit on pushes: the position's node with the fewest
    cursor=np.uint16,  # the first box of the next expansion
    regions=np.uint8,
    visits=np.uint8,  # expansions that found a move
    leftover=np.bool_,  # a box before the cursor has moves that are not yet nodes
    finished=np.bool_,
)
SEARCH_STATE = record_type(
    first_player=np.int64,
    last_player=np.int64,  # WALL if they may finish anywhere
    lead=np.int64,  # how much more work the forward side has had
    meeting=np.int64,  # the node that one side made of a position
    other=np.int64,  # and the other side's
)
_FIRST_CHILDREN, _MOST_DOUBLINGS = 5, 5


class Side(NamedTuple):
    direction: SearchDirection
    network: Network
    agenda: Agenda
    patterns: Patterns
    limit: PushLimit


@in_place
def advance(
    space: Workspace,
    forward: Side,
    backward: Side,
    state: Record,
    table: Table,
    quota: int,
    most_work: int,
) -> int:
    keys, nodes, _, tally = table
    step, position, routes = space.prover.step, space.prover.position, space.prover.routes
    moves, analysis = space.moves, space.analysis
    if tally.nodes == 1:
        _add_roots(step, position, forward, state.first_player, table, moves[0])
        _add_roots(step, position, backward, state.last_player, table, moves[0])
    while tally.expansions < quota and tally.work < most_work:
        if tally.nodes + (_FIRST_CHILDREN << _MOST_DOUBLINGS) >= len(nodes):
            return FULL

        # 1. The side that is behind takes its best node. If it has none, there is no solution.
        side = backward if state.lead > 0 else forward
        index, queue = dequeue(side.agenda, nodes)
        if not index:
            return EXHAUSTED
        node = nodes[index]
        tally.work += 20
        if node.finished:
            continue

        # 2. Drop it if it has a known deadlock. Now and then, look for a new one.
        if has_pattern(side.patterns, keys, index):
            node.finished = True
            tally.fringe -= 1
            continue
        if side.patterns.state.credit > 0:
            tally.work += learn(step, side.patterns, position, routes, keys, index)
        work = tally.work
        unpack(keys, index, position.blocked, position.boxes)

        # A node that another queue has expanded meanwhile only goes back at its new price.
        if not node.stale[queue]:
            # 3. Prove it lost, or price its moves.
            tally.expansions += 1
            tally.focus = index
            _analyse(space, side, table, index)

            # 4. Done if a move leads to a position of the other side.
            if _meets(table, index, moves, analysis.count, side.limit.most, state):
                return SOLVED

            # 5. Make nodes of the likeliest few new moves; the rest wait for its next turn.
            if analysis.count:
                _branch(side, table, index, position, moves, analysis)
            more_boxes = analysis.boxes > 0 and analysis.cursor < analysis.boxes
            node.finished = not analysis.boxes or not (more_boxes or node.leftover)
            node.leftover &= more_boxes
            node.cursor = analysis.cursor if more_boxes else 0
            tally.fringe -= node.finished
            state.lead += work - tally.work if node.pulls else tally.work - work
            side.patterns.state.credit += side.patterns.state.share * (tally.work - work)
        if not node.finished:
            enqueue(side.agenda, nodes, index, queue, position.blocked)
    return PAUSED


@kernel
def _analyse(space: Workspace, side: Side, table: Table, index: int) -> None:
    """Evaluate the unpacked node, and give it its own estimates if it has moves."""
    node, analysis = table.nodes[index], space.analysis
    analysis.player, analysis.cursor = player_of(table.keys, index), node.cursor
    analysis.last_box, analysis.last_target = node.box, node.target
    evaluate(space, side.direction, side.network, table.tally)
    if not analysis.count:
        return
    if side.limit.most < NO_LIMIT:
        matching, boxes = side.direction.matching, space.prover.position.boxes
        price_pushes(side.limit, matching, boxes, table.nodes, index, space.moves, analysis)
    node.moves_left, node.doubt = analysis.moves_left, analysis.doubt
    node.freedom = math.log(analysis.count)
    if analysis.bound != UNKNOWN:
        node.pushes_left = analysis.bound


@kernel
def _add_roots(
    step: Array, position: Position, side: Side, player: Cell, table: Table, move: Record
) -> None:
    """A root with the player's region; with a player of WALL, one for each region."""
    origin, pulls, nobody = side.direction.origin, side.direction.pulls, table.nodes[0]
    fill(nobody.cost, 0)
    fill(nobody.rank, 0)
    fill(side.agenda.progress, 0)
    nobody.depth, nobody.pushes_left, nobody.moves_left, nobody.doubt = -1, 0, 0, 0
    nobody.freedom = nobody.least = nobody.pushes = move.pushes = 0
    move.cost, move.gain, move.box, move.target = 0, 0, WALL, WALL
    move.regions = label_regions(step, origin, position.region, position.size, position.queue)
    for cell in range(1, len(step)):
        if cell == position.region[player or cell]:
            pack(table.keys, table.tally.nodes, origin, cell)
            admit(side.agenda, table.nodes, _keep(table, 0, move, pulls), move, origin)


@kernel
def _keep(table: Table, parent: int, move: Record, pulls: bool) -> int:
    """Make a node of the key in the free row."""
    keys, nodes, slots, tally = table
    index = tally.nodes
    nodes[look_up(keys, slots, index, True) or index].better = index
    tally.nodes += 1
    tally.fringe += 1
    node, above = nodes[index], nodes[parent]
    node.parent, node.box, node.target, node.pulls = parent, move.box, move.target, pulls
    node.depth, node.pushes_left = above.depth + 1, above.pushes_left - move.gain
    node.moves_left, node.doubt, node.freedom = above.moves_left, above.doubt, above.freedom
    node.regions, node.pushes = min(move.regions, 255), above.pushes + move.pushes
    node.next_cost = node.cursor = node.visits = 0
    node.leftover = node.finished = False
    return index


@kernel
def _meets(table: Table, index: int, moves: Array, count: int, most: int, state: Record) -> bool:
    """Look every move up. One to a known position is priced out, unless it helps under a limit."""
    keys, nodes, slots, tally = table
    pulls = nodes[index].pulls
    for number in range(count):
        move = moves[number]
        derive(keys, tally.nodes, index, move.box, move.target, move.player)
        move.hashed = expect(keys, slots, tally.nodes)
    for number in range(count):
        move = moves[number]
        if not may_hold(slots, move.hashed):
            continue
        derive(keys, tally.nodes, index, move.box, move.target, move.player)
        known = look_up(keys, slots, tally.nodes, False)
        if known:
            known, pushes = nodes[known].better, nodes[index].pushes + move.pushes
            is_own = nodes[known].pulls == pulls
            if not is_own and pushes + nodes[known].pushes <= most:
                state.meeting, state.other = _keep(table, index, move, pulls), known
                return True
            if not (is_own and most < NO_LIMIT and pushes < nodes[known].pushes):
                move.cost = math.inf
    return False


@kernel
def _branch(
    side: Side, table: Table, index: int, position: Position, moves: Array, analysis: Record
) -> None:
    node, blocked = table.nodes[index], position.blocked
    end, plan = side.direction.end, side.direction.plan
    if not node.visits:
        # Many good moves share the probability, and that is no reason to leave this path.
        best = cheapest(moves, analysis.count)
        node.least = moves[best].cost if best >= 0 else 0
    children = _FIRST_CHILDREN << min(node.visits, _MOST_DOUBLINGS)
    node.visits = min(node.visits + 1, _MOST_DOUBLINGS)
    fill(node.stale, True)
    while True:
        best = cheapest(moves, analysis.count)
        if best < 0:
            return
        move = moves[best]
        if not children:
            node.leftover, node.next_cost = True, move.cost - node.least
            return
        children -= 1
        _move_box(position, move.box, move.target)
        stage, progress = stages_done(plan.stages, blocked), side.agenda.progress
        progress[PACKING] = move.packed
        progress[PLANNING] = stage + max(
            0, MOST_STRANDED - count_stranded(plan, position.boxes, stage)
        )
        progress[EXPLORING] = analysis.placed + end[move.target] - end[move.box]
        derive(table.keys, table.tally.nodes, index, move.box, move.target, move.player)
        admit(side.agenda, table.nodes, _keep(table, index, move, node.pulls), move, blocked)
        _move_box(position, move.target, move.box)
        move.cost = math.inf
        table.tally.work += 20 + len(blocked) // 2


@kernel
def _move_box(position: Position, source: Cell, target: Cell) -> None:
    position.blocked[source], position.blocked[target] = 0, 1
    for number in range(len(position.boxes)):
        position.boxes[number] = (
            target if position.boxes[number] == source else position.boxes[number]
        )
