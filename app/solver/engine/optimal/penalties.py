"""A bound on pushes: the matching, plus what disjoint groups of the start's boxes must waste."""

import itertools
from collections.abc import Iterable, Iterator
from functools import partial
from random import Random

import numpy as np

from ....levels.level import Direction
from ...search.monitor import Monitor
from ..board.cells import WALL, Board, Cell
from ..board.growth import OutOfRoom, OutOfWork, Search, limited
from ..board.matching import Potential
from ..classic.push_limit import SITE, Penalty
from ..runtime.arrays import Array
from . import waste
from .waste import NO_SOLUTION

Boxes = frozenset[Cell]
_FIRST_WORK, _SET_UP_WORK = 30_000, 5000
_MEMORY, _REMEMBERED = 0.1, 200


class Penalties:
    def __init__(self, board: Board, live: Array, potential: Potential, monitor: Monitor) -> None:
        self._board, self._monitor, self._random = board, monitor, Random(0)
        self._group = waste.new_group(board, live, potential.of_cell)
        self._boxes = np.flatnonzero(board.start)[1:]
        self._matched = int(potential.of_cell[self._boxes].sum()) - potential.of_goal
        self._wastes: dict[Boxes, int] = {}
        self._enough: list[tuple[Boxes, int]] = []
        """Groups that can do with so much waste."""
        self._spent = 0

    @property
    def bound(self) -> int:
        """NO_SOLUTION or more if there is none."""
        extra = sum(self._wastes.values())
        # Every push changes the colour of a box's square, so all solutions have one parity.
        return self._matched + extra + extra % 2

    def after(self, steps: Iterable[Direction]) -> Penalty:
        """What is left of the penalties after these steps from the start."""
        sites, potential = np.zeros(len(self._board.step), SITE), self._group.potential.tolist()
        group_of = dict.fromkeys(self._boxes.tolist(), 0)
        group_of |= {box: group for group, boxes in enumerate(self._wastes, 1) for box in boxes}
        due, matched = [0, *self._wastes.values()], self._matched
        player, step = self._board.player, self._board.step.tolist()
        for direction in steps:
            if (player := step[player][direction]) in group_of:
                target = step[player][direction]
                group_of[target] = group = group_of.pop(player)
                due[group] -= 1 + potential[target] - potential[player]
                matched += potential[target] - potential[player]
        sites["potential"], sites["group"][list(group_of)] = potential, list(group_of.values())
        left = np.maximum(due, 0)
        return Penalty(sites, left, matched + int(left.sum()))

    def improve(self) -> Iterator[int]:
        """Try ever more groups, ever harder. Yields the work of each, and ends if none is left."""
        for box in self._boxes.tolist():
            self._try(frozenset([box]), _FIRST_WORK)
            yield self._take_work()
        for number in itertools.count(1):
            # Luby's sequence: as much work goes to each size of search.
            self._try(self._cluster(), _FIRST_WORK * (number & -number))
            yield self._take_work()
            if self._is_enough(frozenset(self._boxes.tolist()), sum(self._wastes.values())):
                return

    def _take_work(self) -> int:
        spent, self._spent = self._spent, 0
        return spent + _SET_UP_WORK

    def _cluster(self) -> Boxes:
        """The boxes near one of them, with the whole of each group that they touch."""
        random, board = self._random, self._board
        rows, columns = divmod(board.squares[self._boxes], board.width)
        centre, blur = random.randrange(len(rows)), random.choice((1, 4, 12))
        distances = abs(rows - rows[centre]) + abs(columns - columns[centre])
        order = (distances + [random.uniform(0, blur) for _ in rows]).argsort()
        near = frozenset(self._boxes[order[: round((len(rows) + 1) ** random.random())]].tolist())
        if random.random() < 0.5:
            return near.difference(*self._wastes)
        return near.union(*(group for group in self._wastes if group & near))

    def _try(self, boxes: Boxes, work: int) -> None:
        """Make a group of the fewest of these boxes that waste more than their groups do now."""
        replaced = [group for group in self._wastes if group <= boxes]
        known = least = sum(map(self._wastes.__getitem__, replaced))
        while least < NO_SOLUTION and (more := self._raised(boxes, least, work)):
            least = more
        if least == known:
            return
        for box in self._random.sample(sorted(boxes), len(boxes)):
            if self._raised(boxes - {box}, least - 1, work):
                boxes -= {box}
        for group in replaced:
            if group & boxes:
                del self._wastes[group]
        self._wastes[boxes] = least

    def _is_enough(self, boxes: Boxes, most: int) -> bool:
        return not boxes or any(boxes <= group and each <= most for group, each in self._enough)

    def _raised(self, boxes: Boxes, most: int, work: int) -> int:
        """The boxes' least waste if it is proved to be more than `most`, else 0."""
        if self._is_enough(boxes, most):
            return 0
        group, board = self._group, self._group.board
        board.start[:] = 0
        board.start[[WALL, *boxes]] = 1
        group.limits["most"], group.limits["next"] = most, NO_SOLUTION

        search = None
        try:
            room = 4 * len(board.step) * board.box_count
            search = Search(board, waste.NODE, self._monitor, roots=room, share=_MEMORY)
            if not search.run(limited(partial(waste.advance, group), work)):
                return int(group.limits["next"])
            self._enough = [(boxes, most), *self._enough[:_REMEMBERED]]
        except (OutOfWork, OutOfRoom):
            pass
        finally:
            self._spent += _SET_UP_WORK + (search.work if search else 0)
        return 0
