"""A search's tree, put together from the branches that it reports.

Nodes are only ever added, so the window may read the tree while the search's thread writes it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from operator import attrgetter
from typing import Any, cast

from ....levels.level import State
from ....solver.search.branch import Branch

_ROOMY, _FULL = 30_000, 60_000
"""Nodes kept. Between the two, a branch adds only a few: the busiest parts still gain detail."""
_FEW = 2


@dataclass(slots=True, eq=False, repr=False)
class Node:
    key: Hashable
    parent: Node | None
    index: int
    """Actions from its root."""
    depth: int
    """In what the solver counts."""
    log_prob: float | None = None
    unpack: Callable[[Any], State] | None = None
    backward: bool = False
    children: list[Node] = field(default_factory=list)
    work: int = 0
    """Expansions of this node and of all below it."""
    log_cost: float | None = None

    @property
    def state(self) -> State:
        return _unpacked(self.unpack, self.key) if self.unpack else cast(State, self.key)

    @property
    def busiest(self) -> Node | None:
        return max(self.children, key=attrgetter("work"), default=None)

    def line(self) -> list[Node]:
        """From its root to itself."""
        line = [self]
        while (parent := line[-1].parent) and parent.index >= 0:
            line.append(parent)
        return line[::-1]


@lru_cache(maxsize=512)
def _unpacked(unpack: Callable[[Any], State], key: Hashable) -> State:
    return unpack(key)


class Tree:
    def __init__(self) -> None:
        self.top = Node(None, None, -1, -1)
        """Above the roots: a search that also pulls from the goal has several."""
        self.size = 0
        self.sampled = False
        """Whether some branches stand for several expansions, so that `work` is an estimate."""

    @property
    def two_sided(self) -> bool:
        return any(root.backward for root in self.top.children)

    def add(self, branch: Branch, expansions: int) -> Node:
        """Credit a branch with the expansions since the last one, and return its end.

        A node that there is no room for knows its parent, but is not among its children.
        """
        room = math.inf if self.size < _ROOMY else _FEW if self.size < _FULL else 0
        self.sampled |= expansions > 1 or room < math.inf
        keys, log_probs, depths, unpack, backward, _ = branch
        node = self.top
        node.work += expansions
        for index, key in enumerate(keys):
            for child in node.children:
                if child.key == key and child.backward == backward:
                    break
            else:
                depth = depths[index] if depths else index
                log_prob = log_probs[index] if log_probs else None
                child = Node(key, node, index, depth, log_prob, unpack, backward)
                if (room := room - 1) >= 0:
                    node.children.append(child)
                    self.size += 1
            node = child
            node.work += expansions
        return node

    def keep(self, end: Node) -> Node:
        """Make room for a branch that must not be lost."""
        for node in end.line():
            if node.parent and node not in node.parent.children:
                node.parent.children.append(node)
        return end

    def graft(self, states: Iterable[State]) -> Node:
        """Follow a line of box moves from the start, adding what the search never reached."""
        node = self.top
        for index, state in enumerate(states):
            same = (each for each in node.children if each.state.boxes == state.boxes)
            child = next((each for each in same if not each.backward), None)
            if child is None:
                child = Node(state, node, index, index)
                node.children.append(child)
            node = child
        return node
