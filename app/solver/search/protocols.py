"""What a search needs from a problem and from a policy."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

State = Any
"""Any hashable value."""
Action = Hashable
Context = Any
"""What a policy remembers of the path to a node. A Markovian policy remembers nothing."""


class Problem(Protocol):
    """A deterministic single-agent problem."""

    @property
    def start(self) -> State: ...

    def is_goal(self, state: State, /) -> bool: ...

    def successors(self, state: State, /) -> Iterable[tuple[Action, State]]:
        """The legal actions and where each leads, always in the same order."""


class Policy(Protocol):
    """π. Its probabilities at a node may sum to less than one, never to more."""

    @property
    def is_markovian(self) -> bool:
        """Whether π(a | n) depends on the node's state alone, which allows state cuts."""

    def extend(
        self, state: State, actions: Sequence[Action], context: Context, /
    ) -> Sequence[tuple[float, Context]]:
        """For each action, log π(a | n) and the child's context. The root's context is None."""


class MarkovPolicy:
    """The base of a policy that looks only at the state: override `log_probabilities`."""

    is_markovian = True

    def log_probabilities(self, state: State, actions: Sequence[Action]) -> Sequence[float]:
        raise NotImplementedError(f"{type(self).__name__} must define log_probabilities")

    def extend(
        self, state: State, actions: Sequence[Action], context: Context
    ) -> Sequence[tuple[float, Context]]:
        return [(log_prob, None) for log_prob in self.log_probabilities(state, actions)]


class Solution(NamedTuple):
    actions: list[Action]
    log_prob: float
    """log π of the whole path."""
    expansions: int
