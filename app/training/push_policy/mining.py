"""Solves a training level, and samples the positions on which the search wasted its time."""

from random import Random

import numpy as np

from ...solver.engine.board.cells import Board
from ...solver.engine.board.table import position_of
from ...solver.engine.classic.attempt import Attempt
from ...solver.engine.classic.portfolio import Portfolio
from ...solver.engine.classic.search import decide
from ...solver.engine.guidance.weights import Networks
from ...solver.search.monitor import Monitor, Stopped
from .examples import Stray
from .reordering import tidy

_MOST_BYTES = 2**31
_SAMPLE = 80
_WASTED_PER_STRAY = 12
"""In a search that wasted little, what it left aside was mostly just as good."""


def mine(
    board: Board, networks: Networks, max_expansions: int, random: Random
) -> tuple[list[list[int]], list[Stray]]:
    """A tidy solution and its strays; neither if none was found."""
    monitor = Monitor(max_expansions=max_expansions, max_bytes=_MOST_BYTES)
    sample: list[Stray] = []
    portfolio = Portfolio(
        board, networks, on_turn=lambda each: sample.extend(_sample(each, random))
    )
    try:
        found = decide(portfolio, monitor).moves
    except Stopped:
        found = None
    if found is None:
        return [], []
    moves = tidy(board, np.array(found)).tolist()
    used = {frozenset(layout) for each in (found, moves) for layout in _layouts(board, each)}
    strays = [stray for stray in sample if frozenset(stray.boxes) not in used]
    wasted = max(monitor.expansions - 3 * len(found), 0)
    return moves, random.sample(
        strays, min(len(strays), 2 * len(moves), wasted // _WASTED_PER_STRAY)
    )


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
