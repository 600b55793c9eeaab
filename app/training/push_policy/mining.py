"""Solves a training level, and samples the positions on which the search wasted its time."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from ...levels.level import Level, State
from ...solver.engine.board.cells import Board
from ...solver.engine.board.table import position_of
from ...solver.engine.classic.attempt import Attempt
from ...solver.engine.classic.portfolio import Portfolio
from ...solver.engine.classic.search import decide
from ...solver.engine.classic.waypoints import best_waypoint, progress
from ...solver.engine.guidance.weights import load_networks
from ...solver.options import SolveOptions
from ...solver.result import Result
from ...solver.search.monitor import Progress, Stopped
from .examples import Stray
from .reordering import tidy

_SAMPLE = 80
_WASTED_PER_STRAY = 12
"""In a search that wasted little, what it left aside was mostly just as good."""
_KEPT_BOXES = 0.7
_HARD_WON, _STRETCHES, _MOST_CUT = 1000, 2, 0.25
"""After so many wasted expansions, so many stretches of a solution become levels of their own.
Each loses up to that share at either end. The waypoints of `classic` pose just such problems."""


@dataclass(frozen=True, kw_only=True)
class Mined(Result):
    box_moves: Sequence[Sequence[int]] = ()
    """A tidy solution."""
    strays: Sequence[Stray] = ()
    easier: Sequence[Sequence[str]] = ()
    """The rows of easier versions of a level that was hard, or too hard."""


def mine(
    level: Level,
    options: SolveOptions,
    *,
    cancel: threading.Event | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Mined:
    """A job for the batch runner."""
    board, random = Board.of(level), options.random(level)
    monitor = options.monitor(cancel, on_progress)
    sample: list[Stray] = []
    whole: list[Attempt] = []

    def on_turn(attempt: Attempt) -> None:
        sample.extend(_sample(attempt, random))
        whole[:] = whole or [attempt]

    portfolio = Portfolio(
        board, load_networks(options.push_policy), on_turn=on_turn, guided_only=True
    )
    try:
        found = decide(portfolio, monitor).moves
    except Stopped as stop:
        if stop.status == "cancelled":
            return Mined(solver="classic", status=stop.status)
        easier = [_with_fewer_boxes(level, random)]
        # It has a solution where the pulls got farthest.
        if whole and (pulled := best_waypoint(whole[0], 1, True, progress)):
            easier.append(level.starting_at(board.state(pulled.blocked, pulled.player)))
        return Mined(solver="classic", status="budget", easier=_rows(easier, level))
    if found is None:
        return Mined(solver="classic", status="unsolvable")
    moves = tidy(board, np.array(found)).tolist()
    used = {frozenset(layout) for each in (found, moves) for layout in _layouts(board, each)}
    strays = [stray for stray in sample if frozenset(stray.boxes) not in used]
    wasted = max(monitor.expansions - 3 * len(found), 0)
    strays = random.sample(strays, min(len(strays), 2 * len(moves), wasted // _WASTED_PER_STRAY))
    count = _STRETCHES if wasted > _HARD_WON else 0
    stretches = _rows([_stretch(level, board, moves, random) for _ in range(count)], level)
    return Mined(
        solver="classic", status="solved", box_moves=moves, strays=strays, easier=stretches
    )


def _rows(versions: list[Level], original: Level) -> list[Sequence[str]]:
    return [each.rows() for each in versions if each != original and not each.is_solved(each.start)]


def _stretch(level: Level, board: Board, moves: list, random: Random) -> Level:
    first, cut = (int(len(moves) * random.uniform(0, _MOST_CUT)) for _ in range(2))
    layouts, players = _layouts(board, moves), [board.player, *(move[2] for move in moves)]
    begins, ends = (frozenset(board.squares[[*layouts[at]]].tolist()) for at in (first, -1 - cut))
    return replace(level, start=State(board.squares.item(players[first]), begins), goals=ends)


def _with_fewer_boxes(level: Level, random: Random) -> Level:
    """A box that starts on a goal stays or goes with it."""

    def some(squares: frozenset[int]) -> frozenset[int]:
        return frozenset(random.sample(sorted(squares), int(_KEPT_BOXES * len(squares))))

    boxes, goals = level.start.boxes, level.goals
    placed = some(boxes & goals)
    start = State(level.start.player, placed | some(boxes - goals))
    return replace(level, start=start, goals=placed | some(goals - boxes))


def _sample(attempt: Attempt, random: Random) -> list[Stray]:
    table, strays = attempt.search.table, []
    expanded = np.flatnonzero(table.nodes["visits"][1 : table.tally["nodes"]]) + 1
    for place in random.sample(range(len(expanded)), min(_SAMPLE, len(expanded) // 4)):
        node = table.nodes[expanded[place]]
        blocked, player = position_of(attempt.board, table.keys[expanded[place]].tobytes())
        boxes = blocked.nonzero()[0][1:].tolist()
        strays.append(
            Stray(bool(node["pulls"]), boxes, player, int(node["box"]), int(node["target"]))
        )
    return strays


def _layouts(board: Board, moves: list) -> list[set[int]]:
    layouts = [set(board.start.nonzero()[0][1:].tolist())]
    for box, target, _ in moves:
        layouts.append(layouts[-1] - {box} | {target})
    return layouts
