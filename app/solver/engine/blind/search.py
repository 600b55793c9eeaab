"""The blind search of one level, which takes its turns between the guided ones."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from ...search.monitor import Monitor
from ..board.cells import Board
from ..board.grid import new_grid
from ..board.growth import OutOfWork, Search, limited
from ..board.paths import Move, joined_moves
from ..board.table import Table
from ..deadlocks.patterns import Patterns, index_patterns
from ..runtime.slices import chunks
from .breadth_first import MEETING, NODE, QUEUE, Frontier, adopt, advance

_WORK_TO_ADOPT = 10
_PIECES = 4
_EVEN_GROWTH, _STEEPNESS, _MOST_SHARE = 0.6, 3.5, 10


class BlindSearch:
    """The companion of a guided search, whose roots, positions and deadlocks it takes over."""

    def __init__(
        self, board: Board, patterns: Sequence[Patterns], monitor: Monitor, memory_share: float
    ) -> None:
        self._grid, self._patterns = new_grid(board, [each.live for each in patterns]), patterns
        self._frontier = Frontier(np.zeros(2, QUEUE), np.zeros(1, MEETING)[0])
        self._search = Search(board, NODE, monitor, share=memory_share)
        self._adopted = 1

    def run(self, guided: Table, work: float, monitor: Monitor) -> list[Move] | None:
        """A solution, or None as a proof that there is none.

        Raises OutOfWork after a multiple of `work` that depends on how well it is doing.
        """
        self._search.monitor = monitor
        if self._adopt(guided):
            return self._solution()
        indices = tuple(map(index_patterns, self._patterns))
        step, spent = partial(advance, self._grid, indices, self._frontier), 0.0
        while spent < (share := self._share()):
            spent += (piece := min(share, 1 / _PIECES))
            with suppress(OutOfWork):
                return self._solution() if self._search.run(limited(step, piece * work)) else None
        raise OutOfWork

    def _share(self) -> float:
        """The fewer of a side's nodes still wait, the deeper it gets, and the nearer its end."""
        queues = self._frontier.queues
        growth = float((queues["waiting"] / (queues["waiting"] + queues["taken"])).min())
        return min(10 ** (_STEEPNESS * (_EVEN_GROWTH - growth)), _MOST_SHARE)

    def _adopt(self, guided: Table) -> bool:
        search, first = self._search, self._adopted
        self._adopted = last = int(guided.tally["nodes"])
        while len(search.table.nodes) - search.table.tally["nodes"] <= last - first:
            search.grow()
        for part in chunks(last - first, _WORK_TO_ADOPT, search.monitor):
            rows = first + part.start, first + part.stop
            if adopt(self._frontier, search.table, guided.keys, guided.nodes, *rows):
                return True
        return False

    def _solution(self) -> list[Move]:
        return joined_moves(self._search.table, *self._frontier.meeting.item())
