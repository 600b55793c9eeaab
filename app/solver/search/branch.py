"""How a search shows its tree: one branch at a time, and only when it is asked."""

import heapq
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from .protocols import State


class Waiting(NamedTuple):
    """A node in the fringe."""

    state: State
    d0: int
    log_prob: float
    log_cost: float
    is_new: bool = False
    """The latest expansion made it."""
    is_parent: bool = False
    """It has been expanded, and waits at the cost of its next child."""


class Cut(NamedTuple):
    """A node that was dropped, as its state had been expanded with at least its probability."""

    state: State
    d0: int
    log_prob: float
    by_expansion: int
    by_d0: int
    by_log_prob: float


class Fringe(NamedTuple):
    first: Sequence[Waiting]
    """In order, from the one that is about to be expanded."""
    cuts: Sequence[Cut] = ()
    """Since the latest expansion, if the search keeps account of them."""
    later: Sequence[tuple[int | None, Waiting]] = ()
    """The latest expansion's children that come after `first`, each with its place from 0, or
    None if it is far back."""


class Branch(NamedTuple):
    """The nodes from a root to the one being expanded. Each sequence has an item for each."""

    keys: Sequence[Hashable]
    """States, or a packed form of them. Branches share nodes as far as their keys are equal, so
    restarts, samples and threads all add to one tree."""
    log_probs: Sequence[float] | None = None
    """log π of the path to each node, if the search has a policy."""
    depths: Sequence[int] | None = None
    """Where the search counts something other than actions."""
    unpack: Callable[[Any], State] | None = None
    """From a packed key to its state. It outlives the search, so it must not hold the table."""
    backward: bool = False
    """The root is a goal, and each action is undone."""
    fringe: Callable[[int], Fringe] | None = None
    """Gives so many nodes of a best-first search. It expires with the trace."""


Trace = Callable[[], Branch]


def in_heap_order(size: int, key: Callable[[int], Any]) -> Iterator[int]:
    """The places of a binary heap, least first, without changing it."""
    pending = [(key(0), 0)] if size else []
    while pending:
        place = heapq.heappop(pending)[1]
        yield place
        for child in range(2 * place + 1, min(2 * place + 3, size)):
            heapq.heappush(pending, (key(child), child))
