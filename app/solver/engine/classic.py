"""Finds some solution quickly: pushes from the start and pulls from the goal, until they meet."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from app.levels.level import Level
from app.solver.engine.agenda import AGENDA_FIELDS, dequeue, enqueue, new_agenda, rank_of
from app.solver.engine.board import (
    REHEARSAL,
    WALL,
    Array,
    Board,
    Record,
    label_regions,
    record_type,
)
from app.solver.engine.corrals import Corrals, is_shut, new_corrals
from app.solver.engine.jit import compiled, kernel, prepare
from app.solver.engine.matching import IMPOSSIBLE, match, matching_bytes
from app.solver.engine.moves import Heading, Moves, list_moves, new_heading, new_moves, survey
from app.solver.engine.pruning import Position, choose_corral, is_frozen, new_position
from app.solver.engine.push_policy import load_weights, set_costs
from app.solver.engine.routes import Routes, new_routes
from app.solver.engine.shorten import polish
from app.solver.engine.slices import EXHAUSTED, FULL, PAUSED, SOLVED, Search, load_growth
from app.solver.engine.table import Table, derive, look_up, pack, player_of, unpack
from app.solver.engine.walks import walk_moves
from app.solver.options import SolveOptions
from app.solver.result import Answer
from app.solver.search.monitor import Monitor

KNOBS = np.array([1, 1, 1, 0, 0, 1, 1, 0, 0, 0, 0, 0.0])

_NODE = record_type(
    **AGENDA_FIELDS,
    cost=np.float32,  # -log of the path's probability
    parent=np.int32,
    depth=np.int32,
    box=np.int32,  # moved from here
    target=np.int32,
    cursor=np.int32,  # the first box of the next expansion
    visits=np.uint8,
    leftover=np.bool_,  # a box before the cursor has moves that are not yet nodes
    pulls=np.bool_,
)
_CONTEST = record_type(lead=np.int64, meeting=np.int64, other=np.int64)
_FIRST_CHILDREN, _MOST_DOUBLINGS = 4, 5
_MOST_POLISH = 20_000_000


class _Side(NamedTuple):
    heading: Heading
    weights: Array
    agenda: Array


class _Shared(NamedTuple):
    board: Board
    position: Position
    routes: Routes
    moves: Moves
    corrals: Corrals
    contest: Record
    knobs: Array


def solve_classic(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    prepare(rehearse, monitor)
    return _solve(level, monitor)


def rehearse() -> None:
    load_growth()
    _solve(REHEARSAL, Monitor())


def _solve(level: Level, monitor: Monitor) -> Answer:
    if level.is_solved(level.start):
        return Answer([])
    board = Board.of(level)
    moves = find_moves(board, load_weights(), monitor)
    if moves is None:
        return Answer(None)
    steps = walk_moves(board, moves, monitor)
    # A long solution has more to gain, and a short one is not worth waiting for.
    return Answer(polish(board, steps, min(len(steps) ** 3 // 64, _MOST_POLISH), monitor))


def find_moves(board: Board, weights: Array, monitor: Monitor) -> Array | None:
    """A solution as rows of box, target and the name of the player's region afterwards."""
    roots = min(len(board.step), 3 * board.box_count + 2)
    search = Search(board, _NODE, monitor, roots=roots, other_bytes=2 * matching_bytes(board))
    routes, contest = new_routes(len(board.step)), np.zeros(1, _CONTEST)[0]
    shared = _Shared(
        board, new_position(board), routes, new_moves(board), new_corrals(board), contest, KNOBS
    )
    forward, backward = (
        _Side(new_heading(board, pulls, routes, monitor), rows, new_agenda(board.box_count))
        for pulls, rows in zip((False, True), weights, strict=True)
    )
    if not search.run(partial(_advance, shared, forward, backward)):
        return None
    table = search.table
    moves = np.empty((table.nodes["depth"][[contest["meeting"], contest["other"]]].sum(), 3), int)
    _trace(table, contest, moves)
    return moves


@compiled
def _trace(table: Table, contest: Record, moves: Array) -> None:
    for end in range(2):
        index = contest.meeting if end else contest.other
        while table.nodes[index].parent:
            node = table.nodes[index]
            row = len(moves) - node.depth if node.pulls else node.depth - 1
            moves[row, 0] = node.target if node.pulls else node.box
            moves[row, 1] = node.box if node.pulls else node.target
            moves[row, 2] = player_of(table.keys, node.parent if node.pulls else index)
            index = node.parent


@compiled
def _advance(
    shared: _Shared, forward: _Side, backward: _Side, table: Table, quota: int, most_work: int
) -> int:
    tally, contest = table.tally, shared.contest
    if tally.nodes == 1:
        _plant(shared, forward, table)
        _plant(shared, backward, table)
    while tally.expansions < quota and tally.work < most_work:
        if tally.nodes + (_FIRST_CHILDREN << _MOST_DOUBLINGS) >= len(table.nodes):
            return FULL
        side, work = backward if contest.lead > 0 else forward, tally.work
        index = dequeue(side.agenda, table.nodes, tally)
        if not index:
            return EXHAUSTED
        tally.expansions += 1
        tally.focus = index
        _expand(shared, side, table, index, work + most_work)
        if contest.meeting:
            return SOLVED
        contest.lead += (
            int((work - tally.work) * shared.knobs[0]) if side.heading.pulls else tally.work - work
        )
    return PAUSED


@kernel
def _plant(shared: _Shared, side: _Side, table: Table) -> None:
    """The start; or the goal, once for each region that the player may finish in."""
    board, position, pulls = shared.board, shared.position, side.heading.pulls
    label_regions(board.step, side.heading.origin, position.region, position.size, position.queue)
    for cell in range(1, len(board.step)):
        if cell == position.region[cell if pulls else board.player]:
            pack(table.keys, table.tally.nodes, side.heading.origin, cell)
            _insert(side, table, 0, WALL, WALL, 0.0, 0.0, 0)


@kernel
def _insert(
    side: _Side,
    table: Table,
    parent: int,
    box: int,
    target: int,
    cost: float,
    priority: float,
    rank: int,
) -> None:
    """Make a node of the key in the free row."""
    index = table.tally.nodes
    look_up(table.keys, table.slots, index, True)
    table.tally.nodes += 1
    node = table.nodes[index]
    node.parent, node.box, node.target, node.pulls = parent, box, target, side.heading.pulls
    node.depth = table.nodes[parent].depth + 1 if parent else 0
    node.cost, node.priority = cost, priority
    node.rank, node.cursor, node.visits, node.leftover = rank, 0, 0, False
    enqueue(side.agenda, table.nodes, index, table.tally)


@kernel
def examine(
    shared: _Shared, heading: Heading, table: Table, index: int, most_work: int
) -> tuple[int, int]:
    """Unpack a node and list the boxes to move. Returns their count: 0 if the node is lost."""
    board, position, routes, moves, corrals, _, knobs = shared
    step, node, tally, scene = board.step, table.nodes[index], table.tally, moves.scene
    player, live = player_of(table.keys, index), heading.matching.live
    unpack(table.keys, index, position.blocked, position.boxes)
    tally.work += 50 + 3 * len(step)
    if is_frozen(step, position, player, live, heading.end, heading.pulls, routes):
        return 0, 0
    bound = match(heading.matching, position.blocked, position.boxes, tally, most_work)
    if bound == IMPOSSIBLE:
        return 0, 0
    scene.player, scene.last_box, scene.last_target = player, node.box, node.target
    scene.regions = label_regions(
        step, position.blocked, position.region, position.size, position.queue
    )
    count = 0
    if scene.regions > 1 and not heading.pulls:
        count = choose_corral(step, position, player, heading.end)
        if count < 0:
            return 0, 0
        for side in range(0 if node.visits or knobs[1] == 0 else 4):
            corral = position.region[step[node.target, side]]
            if corral and corral != player:
                if is_shut(step, position, player, corral, live, heading.end, corrals, tally):
                    return 0, 0
    # Boxes off their targets come first, for boards too large to list all moves at once.
    for placed in range(0 if count else 2):
        for box in range(len(position.boxes)):
            if heading.end[position.boxes[box]] == placed:
                position.movable[count] = position.boxes[box]
                count += 1
    survey(step, position, heading, moves)
    return count, bound


@kernel
def _expand(shared: _Shared, side: _Side, table: Table, index: int, most_work: int) -> None:
    """Make nodes of the likeliest few new moves, and queue this node again for the others."""
    boxes, bound = examine(shared, side.heading, table, index, most_work)
    if not boxes:
        return
    keys, nodes, slots, tally = table
    knobs = shared.knobs
    node, moves, step = nodes[index], shared.moves.moves, shared.board.step
    count, cursor = list_moves(
        step, shared.position, side.heading, shared.routes, shared.moves, node.cursor, boxes, tally
    )
    set_costs(side.weights, shared.moves.features, moves, count)
    for number in range(count):
        move = moves[number]
        derive(keys, tally.nodes, index, move.box, move.target, move.player)
        known = look_up(keys, slots, tally.nodes, False)
        if known:
            move.cost = math.inf
            if nodes[known].pulls != node.pulls:
                shared.contest.meeting, shared.contest.other = tally.nodes, known
                _insert(side, table, index, move.box, move.target, 0.0, 0.0, 0)
                return
    children = _FIRST_CHILDREN << min(node.visits, _MOST_DOUBLINGS)
    node.visits = min(node.visits + 1, _MOST_DOUBLINGS)
    for child in range(children + 1):
        best, least = -1, math.inf
        for number in range(count):
            if moves[number].cost < least:
                best, least = number, moves[number].cost
        if best < 0:
            break
        move = moves[best]
        cost = node.cost * knobs[5] + least * knobs[6] + knobs[7]
        priority = cost + knobs[3] * (bound - move.gain)
        if child == children:
            node.leftover, node.priority = True, priority
            break
        move.cost = math.inf
        rank = rank_of(move.packed, move.regions)
        if knobs[2] == 1:
            rank = max(rank, node.rank)
        elif knobs[2] == 2:
            rank = 0
        elif knobs[2] == 3:
            rank = max(rank_of(move.packed, 1), node.rank)
        if knobs[4] and rank > node.rank:
            priority -= cost * knobs[4]
            cost -= cost * knobs[4]
        derive(keys, tally.nodes, index, move.box, move.target, move.player)
        _insert(side, table, index, move.box, move.target, cost, priority, rank)
    if cursor < boxes or node.leftover:
        node.cursor = cursor % boxes
        node.leftover &= cursor < boxes
        enqueue(side.agenda, nodes, index, tally)
