"""Workers that raise the lower bound."""

import numpy as np

from ...search.monitor import Stopped
from ..a_star.search import BY_MOVES, BY_PUSHES, BY_PUSHES_THEN_MOVES, AStar, Order
from ..a_star.subsets import BYTES_PER_STATE, NO_SUBSETS, count_states, new_subsets
from ..board.growth import OutOfWork
from ..board.matching import (
    IMPOSSIBLE,
    UNKNOWN,
    match,
    matching_bytes,
    new_matching,
    potential_of,
)
from ..board.routes import new_routes
from ..board.table import TALLY
from ..runtime.slices import SLICE_WORK, check_clock
from .bracket import Bracket, Worker
from .penalties import Penalties
from .waste import NO_SOLUTION

_FIRST_TURN, _LONGEST_TURN = 5000, 2_000_000
_STATES_PER_WORK, _FIRST_STATES = 2, 1_000_000
"""A table of subsets is made once the search has cost about as much as it will."""
_SUBSETS_MEMORY = 0.5
_LARGEST_BOARD = 20_000
"""Cells × boxes, for penalties."""


class Proofs:
    def __init__(self, bracket: Bracket, memory_share: float) -> None:
        board, monitor = bracket.board, bracket.monitor
        self._bracket, self._memory_share = bracket, memory_share
        monitor.check_memory(matching_bytes(board))
        self._routes = new_routes(len(board.step))
        self._matching = new_matching(board, board.goal, False, self._routes, monitor)
        boxes, bound = np.flatnonzero(board.start)[1:].astype(np.uint32), UNKNOWN
        while bound == UNKNOWN:
            check_clock(monitor)
            bound = match(self._matching, board.start, boxes, np.zeros(1, TALLY)[0], SLICE_WORK)
        bracket.is_settled |= bound == IMPOSSIBLE
        bracket.prove(bound)
        self._potential = potential_of(self._matching)

    def by_search(self) -> Worker:
        """Raises OutOfRoom in the end, unless it closes the bracket."""
        return self._search(BY_MOVES if self._bracket.metric == "moves" else BY_PUSHES)

    def of_ties(self) -> Worker:
        """Finds the fewest moves among the solutions with the fewest pushes."""
        return self._search(BY_PUSHES_THEN_MOVES)

    def by_penalties(self) -> Worker:
        bracket, board = self._bracket, self._bracket.board
        if len(board.step) * board.box_count > _LARGEST_BOARD:
            return
        penalties = Penalties(board, self._matching.live, self._potential, bracket.monitor)
        bracket.penalties = penalties
        for work in penalties.improve():
            if penalties.bound >= NO_SOLUTION:
                bracket.is_settled = True
            else:
                bracket.prove(penalties.bound)
            yield work

    def _search(self, order: Order) -> Worker:
        """A*, begun again whenever it has earned a table of larger subsets."""
        bracket, board, live = self._bracket, self._bracket.board, self._matching.live
        subsets, search, spent = NO_SUBSETS, None, 0.0
        while True:
            size = 0 if order is BY_PUSHES else self._subset_size(spent)
            if size > len(subsets.terms):
                search, subsets = None, NO_SUBSETS  # To free their memory.
                subsets = new_subsets(board, live, self._potential, size, bracket.monitor)
                yield subsets.moves.size / _STATES_PER_WORK
            search = search or AStar(
                board,
                self._matching,
                self._routes,
                order,
                bracket.monitor,
                subsets,
                self._memory_share,
            )
            work = min(max(spent / 4, _FIRST_TURN), _LONGEST_TURN)
            try:
                steps = search.run(work)
                break
            except OutOfWork:
                spent += work
                bracket.prove(search.lower_bound)
            except Stopped:
                bracket.prove(search.lower_bound)
                raise
            yield work
        bracket.is_settled = steps is None or order is not BY_PUSHES
        if steps is not None:
            bracket.offer(steps)
            bracket.prove(bracket.length[0])

    def _subset_size(self, spent: float) -> int:
        board, live, monitor = self._bracket.board, self._matching.live, self._bracket.monitor
        room = _SUBSETS_MEMORY * self._memory_share * monitor.max_bytes / BYTES_PER_STATE
        most = min(_FIRST_STATES + _STATES_PER_WORK * spent, room) if spent else 0
        sizes = range(1, min(board.box_count, 8) + 1)
        return max((size for size in sizes if count_states(board, live, size) <= most), default=0)
