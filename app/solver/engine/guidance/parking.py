"""Finds where boxes must be parked, by undoing the finished position in a simpler game.

There a box that is moved back to a free starting cell, a sink, leaves the board. When none can,
boxes are moved aside until one can; played forward, those moves are the parking. The idea is Yaron
Shoham's, from the Festival solver. It only guides the real search, so it may cut as it likes.
"""

from typing import NamedTuple

import numpy as np

from ...search.monitor import Monitor
from ..board.cells import WALL, Board, Cell
from ..board.matching import FAR, Matching
from ..board.position import Position, is_movable
from ..board.regions import label_regions
from ..board.routes import Routes, explore_box, map_regions
from ..board.skew_heap import next_heap, put, skew_heap_fields, take
from ..board.table import (
    Table,
    derive,
    key_words,
    look_up,
    new_table,
    node_bytes,
    pack,
    player_of,
    unpack,
)
from ..deadlocks.freeze import count_stuck
from ..runtime.arrays import Array, Record, copy, fill, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.random import next_random
from ..runtime.slices import SLICE_WORK, check_clock

_NODE = record_type(
    **skew_heap_fields(1),
    detour=np.float32,  # the price of the parking since a box last left
    parent=np.int32,
    gone=np.int32,  # boxes that have left
    box=np.uint16,
    target=np.uint16,  # WALL if the box left
    sink=np.uint16,
)
_SITE = record_type(
    remoteness=np.int32,  # moves from the nearest target, up to _REMOTE
    suppliers=np.int32,  # targets whose box could be moved back here
    group=np.int32,  # the name of the cells between which a box can move both ways
    sinks=np.int32,  # in the group of this name
    usable=np.bool_,  # a sink that the position being expanded may use
)
_STATE = record_type(
    pulls=np.bool_,
    any_sink=np.bool_,
    player=np.int64,  # WALL if they may stand anywhere
    patience=np.int64,  # the work to spend without getting rid of a box
    idle=np.int64,  # the work since then
    turn=np.int64,
    heap=np.int64,  # the last that was served in rotation
    best=np.int64,
    noise=np.float64,
    seed=np.int64,
)
_REMOTE = 10
_GREEDY_TURNS = 8
_MOST_BYTES, _MEMORY_SHARE = 1 << 22, 0.02
# What a position pays, against 1 for each move aside.
_REGION, _ON_TARGET, _FARTHER = 2.5, 2.5, -0.3


class PlanEffort(NamedTuple):
    """How hard to look, and how much to stray from the usual order."""

    patience: int
    noise: float = 0.0
    seed: int = 0


class _Game(NamedTuple):
    step: Array
    finished: Array
    starts: Array
    live: Array
    spare: Array
    """[cell]: 1 at a starting cell that no box has used yet."""
    sites: Array
    tops: Array
    """[0, boxes gone]"""
    state: Record


def undo(
    board: Board,
    pulls: bool,
    matchings: tuple[Matching, Matching],
    position: Position,
    routes: Routes,
    effort: PlanEffort,
    monitor: Monitor,
) -> list[tuple[Cell, Cell]]:
    """Moves that lead to the end of the search that `pulls` or not; from WALL for a new box."""
    cells, state = len(board.step), np.zeros(1, _STATE)[0]
    state["pulls"], state["player"] = not pulls, board.player if pulls else WALL
    state["patience"], state["noise"], state["seed"] = effort
    starts, finished = board.ends(pulls)
    tops = np.zeros((1, board.box_count + 1), np.int32)
    live = matchings[not pulls].live
    game = _Game(
        board.step, finished, starts, live, starts.copy(), np.empty(cells, _SITE), tops, state
    )
    room = min(monitor.max_bytes * _MEMORY_SHARE, _MOST_BYTES) / node_bytes(board, _NODE)
    capacity = int(min(effort.patience // 8 + 8 * cells, room)) + (board.box_count + 2) ** 2
    table = new_table(capacity, key_words(board), _NODE)
    while not _advance(game, matchings[pulls].distance, position, routes, table):
        check_clock(monitor)
    moves, nodes, index = [], table.nodes, state["best"]
    parent, box, target = nodes["parent"].item, nodes["box"].item, nodes["target"].item
    while index and parent(index):
        moves.append((target(index), box(index)))
        index = parent(index)
    return moves


@in_place
def _advance(
    game: _Game, distance: Array, position: Position, routes: Routes, table: Table
) -> bool:
    """One slice. True when the search is over."""
    step, state, tally, heaps = game.step, game.state, table.tally, game.tops.shape[1]
    if tally.nodes == 1:
        _add_roots(game, distance, position, table)
    tally.work = 0
    while tally.work < SLICE_WORK:
        # 1. Take the position with the fewest boxes; once that stalls, the others get turns too.
        state.turn += 1
        if state.turn < _GREEDY_TURNS or state.turn % 2:
            heap = next_heap(game.tops, 0, 0, heaps)
        else:
            heap = state.heap = next_heap(game.tops, 0, state.heap, heaps)
        if heap < 0 or state.idle > state.patience:
            # Short of a way to the main sinks, go on from the best position with any.
            if state.any_sink or not state.best:
                return True
            fill(game.tops[0], 0)
            state.any_sink, state.heap, state.idle = True, 0, state.patience // 2
            put(game.tops, table.nodes, 0, table.nodes[state.best].gone, state.best, 0.0)
            continue
        index, work = take(game.tops, table.nodes, 0, heap), tally.work
        tally.work += 6 * len(step) + 2 * heaps

        # 2. Drop it if a box is stuck where none starts.
        boxes = unpack(table.keys, index, position.blocked, position.boxes)
        player = player_of(table.keys, index)
        _list_spare(game, table.nodes, index)
        regions = map_regions(step, position, routes.cuts)
        stuck = count_stuck(step, position, boxes, player, game.live, state.pulls)
        lost = False
        for number in range(stuck):
            lost |= not game.spare[position.pending[number]]
        if not lost:
            # 3. Keep the first position to get this far.
            if not state.best or heap > table.nodes[state.best].gone:
                state.best, state.idle, state.turn = index, 0, 0
            if stuck == boxes:
                return True

            # 4. Take boxes off the board if any can go, and else move them aside.
            _choose_sinks(game, position, boxes)
            if not _branch(game, position, routes, table, index, boxes, regions, False):
                _branch(game, position, routes, table, index, boxes, regions, True)
        state.idle += tally.work - work
    return False


@kernel
def _add_roots(game: _Game, distance: Array, position: Position, table: Table) -> None:
    """Measure the sites, and make a root for each region that the player may be in."""
    step, region = game.step, position.region
    for cell in range(len(step)):
        site = game.sites[cell]
        site.remoteness, site.suppliers = _REMOTE, 0
        for target in range(len(distance)):
            site.remoteness = min(site.remoteness, distance[target, cell])
            site.suppliers += distance[target, cell] != FAR
    label_regions(step, game.finished, region, position.size, position.queue)
    for cell in range(1, len(step)):
        if cell == region[game.state.player or cell]:
            pack(table.keys, table.tally.nodes, game.finished, cell)
            _keep(game, table, 0, WALL, WALL, WALL, 0.0, 0.0)


@kernel
def _list_spare(game: _Game, nodes: Array, index: int) -> None:
    copy(game.starts, game.spare)
    while index:
        game.spare[nodes[index].sink] = 0
        index = nodes[index].parent


@kernel
def _choose_sinks(game: _Game, position: Position, boxes: int) -> None:
    """Mark the usable sinks: those of the largest group, if it is large enough to matter.

    A starting cell among the targets is easily reached, but says nothing of the way out.
    """
    step, sites, blocked, queue = game.step, game.sites, position.blocked, position.queue
    for cell in range(len(step)):
        sites[cell].group = sites[cell].sinks = 0
    largest = 0
    for seed in range(1, len(step)):
        if not game.spare[seed] or blocked[seed] or sites[seed].group:
            continue
        sites[seed].group, queue[0] = seed, seed
        head, tail = 0, 1
        while head < tail:
            cell = queue[head]
            head += 1
            sites[seed].sinks += game.spare[cell]
            for side in range(4):
                other = step[cell, side]
                in_the_way = blocked[other] | blocked[step[other, side]]
                if not (in_the_way or blocked[step[cell, side ^ 1]] or sites[other].group):
                    sites[other].group, queue[tail] = seed, other
                    tail += 1
        largest = max(largest, sites[seed].sinks)
    any_sink = game.state.any_sink or largest < 2 or 5 * largest < boxes
    for cell in range(len(step)):
        site = sites[cell]
        site.usable = game.spare[cell] != 0 and (any_sink or 2 * sites[site.group].sinks > largest)


@kernel
def _branch(
    game: _Game,
    position: Position,
    routes: Routes,
    table: Table,
    index: int,
    boxes: int,
    regions: int,
    aside: bool,
) -> bool:
    """Make a node for each box that can leave, or for each move `aside`. True if there was one."""
    step, sites, blocked, pulls = game.step, game.sites, position.blocked, game.state.pulls
    keys, node, player, found = table.keys, table.nodes[index], player_of(table.keys, index), False
    reserve = game.tops.shape[1] ** 2  # Moves aside leave room for the rest of the boxes to go.
    for number in range(boxes):
        box = position.boxes[number]
        if (aside and box == node.target) or not is_movable(
            step, position, game.live, box, player, pulls
        ):
            continue
        stops = explore_box(step, routes, box, player, game.live, pulls)
        table.tally.work += 2 * len(step) + 8 * stops
        others, blocked[box] = regions - routes.stops[0].parts, 0
        sink = _best_sink(sites, routes.stops, stops)
        if aside:
            for place in range(1, min(stops, len(table.nodes) - table.tally.nodes - reserve)):
                stop = routes.stops[place]
                target, price = stop.cell, _REGION * (others + stop.parts)
                detour = node.detour + 1
                detour += _ON_TARGET * (np.int64(game.finished[target]) - game.finished[box])
                detour += _FARTHER * (sites[target].remoteness - sites[box].remoteness)
                derive(keys, table.tally.nodes, index, box, target, stop.player)
                _keep(game, table, index, box, target, WALL, detour, price)
        elif sink:
            found = True
            pack(keys, table.tally.nodes, blocked, routes.lifted.root)
            price = _REGION * others + _leaving_price(game, blocked, box, sink, node.box)
            _keep(game, table, index, box, WALL, sink, 0.0, price)
        blocked[box] = 1
    return found


@kernel
def _best_sink(sites: Array, stops: Array, count: int) -> Cell:
    """The usable one that the fewest other boxes could use; of those, the farthest."""
    best = WALL
    for place in range(count):
        site = sites[stops[place].cell]
        if site.usable and (best == WALL or site.suppliers <= sites[best].suppliers):
            best = stops[place].cell
    return best


@kernel
def _leaving_price(game: _Game, blocked: Array, box: Cell, sink: Cell, previous: Cell) -> float:
    """What leaves first is filled last: parked boxes, then those that stand in the open."""
    price = 2.0 * game.finished[box] + 3.0 * (sink == box)
    for side in range(4):
        neighbour = game.step[box, side]
        price += 0.4 * (neighbour == WALL) + 0.2 * blocked[neighbour]
        if neighbour != WALL and neighbour == previous:
            price -= 0.3
    return price


@kernel
def _keep(
    game: _Game,
    table: Table,
    parent: int,
    box: Cell,
    target: Cell,
    sink: Cell,
    detour: float,
    price: float,
) -> None:
    """Make a node of the key in the free row, if it is new and there is room."""
    keys, nodes, slots, tally = table
    index, state = tally.nodes, game.state
    if index + 1 >= len(nodes) or look_up(keys, slots, index, True):
        return
    tally.nodes += 1
    node = nodes[index]
    node.parent, node.box, node.target, node.sink, node.detour = parent, box, target, sink, detour
    node.gone = nodes[parent].gone + (sink != WALL) if parent else 0
    state.seed, chance = next_random(state.seed)
    put(game.tops, nodes, 0, node.gone, index, detour + price + state.noise * chance)
