"""Finds some solution quickly: pushes from the start and pulls from the goal, until they meet."""

import math
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from app.levels.level import Level
from app.solver.engine.board.cells import REHEARSAL, Board
from app.solver.engine.board.growth import Search, load_growth
from app.solver.engine.board.matching import UNKNOWN, matching_bytes
from app.solver.engine.board.position import Position
from app.solver.engine.board.regions import label_regions
from app.solver.engine.board.table import Table, derive, look_up, pack, player_of, unpack
from app.solver.engine.board.walks import walk_moves
from app.solver.engine.classic.agenda import (
    AGENDA_FIELDS,
    Agenda,
    admit,
    dequeue,
    enqueue,
    new_agenda,
)
from app.solver.engine.classic.examine import Workspace, examine, new_workspace
from app.solver.engine.classic.moves import Heading, list_moves, new_heading
from app.solver.engine.classic.push_policy import load_weights, set_costs
from app.solver.engine.classic.restarts import Attempt, Spent, attempts, within
from app.solver.engine.runtime.arrays import Array, Record, fill, record_type
from app.solver.engine.runtime.jit import in_place, kernel, prepare
from app.solver.engine.runtime.slices import EXHAUSTED, FULL, PAUSED, SOLVED
from app.solver.engine.shorten import polish
from app.solver.options import SolveOptions
from app.solver.result import Answer
from app.solver.search.monitor import Monitor

_NODE = record_type(
    **AGENDA_FIELDS,
    next_cost=np.float32,  # of the likeliest move that is not yet a node; 0 until expanded
    estimate=np.int32,  # pushes still to make
    parent=np.int32,
    depth=np.int32,
    box=np.uint16,  # moved from here
    target=np.uint16,
    cursor=np.uint16,  # the first box of the next expansion
    visits=np.uint8,
    leftover=np.bool_,  # a box before the cursor has moves that are not yet nodes
    finished=np.bool_,
    pulls=np.bool_,
)
_CONTEST = record_type(
    lead=np.int64,  # the work done forward, less that done backward
    meeting=np.int64,  # the node that one side made of a position
    other=np.int64,  # and the other side's
)
_FIRST_CHILDREN, _MOST_DOUBLINGS = 4, 5
_MOST_POLISH = 20_000_000


class _Side(NamedTuple):
    heading: Heading
    weights: Array
    agenda: Agenda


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
    space = new_workspace(board)
    moves = find_moves(space, load_weights(), monitor)
    if moves is None:
        return Answer(None)
    steps = walk_moves(board, space.position, space.routes, moves, monitor)
    # A long solution has more to gain, and a short one is not worth waiting for.
    return Answer(polish(board, steps, min(len(steps) ** 3 // 200, _MOST_POLISH), monitor))


def find_moves(space: Workspace, weights: Array, monitor: Monitor) -> Array | None:
    """A solution as rows of box, target and the name of the player's region afterwards."""
    monitor.check_memory(2 * matching_bytes(space.board))
    headings = [new_heading(space.board, pulls, space.routes, monitor) for pulls in (False, True)]
    for attempt in attempts(weights):
        with suppress(Spent):
            return _try(space, headings, attempt, monitor)
    raise AssertionError("the last attempt has no limit")


def _try(
    space: Workspace, headings: list[Heading], attempt: Attempt, monitor: Monitor
) -> Array | None:
    board, contest = space.board, np.zeros(1, _CONTEST)[0]
    forward, backward = (
        _Side(heading, weights, new_agenda(board, attempt.strategies))
        for heading, weights in zip(headings, attempt.weights, strict=True)
    )
    large = (*forward.agenda, *backward.agenda, *space.corrals, space.moves.features)
    fixed_bytes = 2 * matching_bytes(board) + sum(array.nbytes for array in large)
    search = Search(board, _NODE, monitor, roots=3 * board.box_count + 2, other_bytes=fixed_bytes)
    if not search.run(
        within(attempt.allowance, partial(_advance, space, forward, backward, contest))
    ):
        return None
    depths = search.table.nodes["depth"]
    moves = np.empty((depths[contest["meeting"]] + depths[contest["other"]], 3), np.int64)
    _trace(search.table, contest, moves)
    return moves


@in_place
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


@in_place
def _advance(
    space: Workspace,
    forward: _Side,
    backward: _Side,
    contest: Record,
    table: Table,
    quota: int,
    most_work: int,
) -> int:
    keys, nodes, _, tally = table
    board, position, routes, moves, _ = space
    for pulls in range(2 if tally.nodes == 1 else 0):
        _plant(board, position, backward if pulls else forward, table, moves.moves[0])
    while tally.expansions < quota and tally.work < most_work:
        if tally.nodes + (_FIRST_CHILDREN << _MOST_DOUBLINGS) >= len(nodes):
            return FULL
        side, work = backward if contest.lead > 0 else forward, tally.work
        index, strategy = dequeue(side.agenda, nodes)
        if not index:
            return EXHAUSTED
        node = nodes[index]
        tally.work += 20
        if node.finished:
            continue
        unpack(keys, index, position.blocked, position.boxes)
        if not node.stale[strategy]:
            tally.expansions += 1
            tally.focus = index
            moves.scene.player = player_of(keys, index)
            moves.scene.last_box, moves.scene.last_target = node.box, node.target
            boxes, bound = examine(space, side.heading, node.visits == 0, tally)
            count, cursor = list_moves(
                board.step, position, side.heading, routes, moves, node.cursor, boxes, tally
            )
            set_costs(side.weights, moves.features, moves.moves, count)
            node.estimate = node.estimate if bound == UNKNOWN else bound
            if _branch(side, table, index, position, moves.moves, count, contest):
                return SOLVED
            node.finished = not boxes or (cursor == boxes and not node.leftover)
            node.leftover &= cursor < boxes
            node.cursor = cursor if cursor < boxes else 0
            tally.fringe -= node.finished
            contest.lead += work - tally.work if node.pulls else tally.work - work
        if not node.finished:
            enqueue(side.agenda, nodes, index, strategy, position.blocked)
    return PAUSED


@kernel
def _plant(board: Board, position: Position, side: _Side, table: Table, move: Record) -> None:
    """The start; or the goal, once for each region that the player may finish in."""
    origin, pulls, nobody = side.heading.origin, side.heading.pulls, table.nodes[0]
    fill(nobody.cost, 0)
    fill(nobody.rank, 0)
    nobody.depth, nobody.estimate = -1, 0
    move.cost = move.packed = move.gain = move.box = move.target = 0
    move.regions = label_regions(board.step, origin, position.region, position.size, position.queue)
    for cell in range(1, len(board.step)):
        if cell == position.region[cell if pulls else board.player]:
            pack(table.keys, table.tally.nodes, origin, cell)
            admit(side.agenda, table.nodes, _keep(table, 0, move, pulls), move, 0, origin)


@kernel
def _keep(table: Table, parent: int, move: Record, pulls: bool) -> int:
    """Make a node of the key in the free row."""
    keys, nodes, slots, tally = table
    index = tally.nodes
    look_up(keys, slots, index, True)
    tally.nodes += 1
    tally.fringe += 1
    node = nodes[index]
    node.parent, node.box, node.target, node.pulls = parent, move.box, move.target, pulls
    node.depth, node.estimate = nodes[parent].depth + 1, nodes[parent].estimate - move.gain
    node.next_cost = node.cursor = node.visits = 0
    node.leftover = node.finished = False
    return index


@kernel
def _branch(
    side: _Side,
    table: Table,
    index: int,
    position: Position,
    moves: Array,
    count: int,
    contest: Record,
) -> bool:
    """Make nodes of the likeliest few new moves. True if a move meets the other side."""
    keys, nodes, slots, tally = table
    node, blocked, end = nodes[index], position.blocked, side.heading.end
    for number in range(count):
        move = moves[number]
        derive(keys, tally.nodes, index, move.box, move.target, move.player)
        known = look_up(keys, slots, tally.nodes, False)
        if known and nodes[known].pulls != node.pulls:
            contest.meeting, contest.other = _keep(table, index, move, node.pulls), known
            return True
        move.cost = math.inf if known else move.cost
    on_targets = 0
    for number in range(len(position.boxes)):
        on_targets += end[position.boxes[number]]
    children = _FIRST_CHILDREN << node.visits
    node.visits = min(node.visits + 1, _MOST_DOUBLINGS)
    fill(node.stale, 1)
    for child in range(children + 1):
        best, least = -1, math.inf
        for number in range(count):
            if moves[number].cost < least:
                best, least = number, moves[number].cost
        if best < 0:
            break
        if child == children:
            node.leftover, node.next_cost = True, least
            break
        move = moves[best]
        derive(keys, tally.nodes, index, move.box, move.target, move.player)
        blocked[move.box], blocked[move.target] = 0, 1
        placed = on_targets + end[move.target] - end[move.box]
        admit(side.agenda, nodes, _keep(table, index, move, node.pulls), move, placed, blocked)
        blocked[move.target], blocked[move.box] = 0, 1
        move.cost = math.inf
    return False
