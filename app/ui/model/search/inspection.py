"""Which node of a search is in view: the one being expanded, or one that the user has chosen."""

from functools import partial

from ..jobs import Jobs
from .actions import Sight, takes_steps
from .search import Search
from .tree import Node

_WALK_SECONDS = {True: 1 / 7, False: 1 / 3}
"""For each step, or each move of a box."""


class Inspection:
    def __init__(self, search: Search, jobs: Jobs, lane: str) -> None:
        self.search, self._jobs, self._lane = search, jobs, lane
        self.chosen: Node | None = None
        self.top = search.tree.top
        """The tree is drawn from here down."""
        self._ready: Sight | None = None
        self._walk_wait: float | None = None

    @property
    def sight(self) -> Sight | None:
        """A chosen node comes into view once its numbers are known, so that they don't flicker."""
        return self._ready or self.search.sight

    @property
    def node(self) -> Node | None:
        return sight.node if (sight := self.sight) else None

    def choose(self, node: Node | None) -> None:
        """None follows the search again."""
        self.chosen, self._walk_wait = node, None
        if node is None or self.top not in node.line():
            self.top = self.search.tree.top
        if node is None:
            self._jobs.cancel(self._lane)
            self._ready = None
        else:
            show = partial(setattr, self, "_ready")
            self._jobs.start(self._lane, lambda _: self.search.look_at(node), show)

    @property
    def is_walking(self) -> bool:
        return self._walk_wait is not None and self.chosen is not None

    def stop_walking(self) -> None:
        self._walk_wait = None

    @property
    def next_on_solution(self) -> Node | None:
        """After the chosen node, if that lies on the solution."""
        solution, node = self.search.solution, self.chosen
        return solution[node.index + 1] if node and node in solution[:-1] else None

    def walk_solution(self) -> None:
        """On from the chosen node, or else from the start."""
        if self.search.solution:
            self.choose(self.next_on_solution or self.search.solution[0])
            self._walk_wait = 0.5

    def step_along_solution(self) -> None:
        if node := self.next_on_solution:
            self.choose(node)

    def climb(self) -> None:
        if (node := self.chosen or self.node) and node.index:
            self.choose(node.parent)

    def descend(self) -> None:
        """Along the solution or toward the node being expanded, or else the busiest way."""
        if node := self.chosen or self.node:
            current = self.search.current
            marked = (*self.search.solution, *(current.line() if current else ()))
            child = next((each for each in marked if each.parent is node), node.busiest)
            self.choose(child or node)

    def sidestep(self, by: int) -> None:
        """To the next or previous branch at the nearest fork above."""
        node = self.chosen or self.node
        for each in reversed(node.line() if node else []):
            siblings = each.parent.children if each.parent else []
            if each in siblings and len(siblings) > 1:
                self.choose(siblings[(siblings.index(each) + by) % len(siblings)])
                return

    def zoom(self, toward: Node, inward: bool) -> None:
        """Move the top of the drawn tree a part of the way to a node, or back to the roots."""
        line = [self.search.tree.top, *(toward if inward else self.top).line()]
        start, self._walk_wait = self.top.index + 1, None
        if inward and self.top in line[:-1]:
            self.top = line[start + max((len(line) - 1 - start) // 3, 1)]
        elif not inward:
            self.top = line[start * 2 // 3]

    def advance(self, seconds: float) -> None:
        if self._walk_wait is None or self.chosen is None:
            return
        self._walk_wait -= seconds
        if self._walk_wait <= 0 and self.chosen is self.node:
            ahead = self.search.solution[self.chosen.index + 1 :]
            self.choose(ahead[0] if ahead else None)
            self._walk_wait = _WALK_SECONDS[takes_steps(self.search.options)]
