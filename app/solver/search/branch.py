"""How a search shows its tree: one branch at a time, and only when it is asked."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

from .protocols import State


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


Trace = Callable[[], Branch]
