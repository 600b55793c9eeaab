"""The policy that knows nothing."""

import math
from collections.abc import Sequence

from ..search.protocols import Action, MarkovPolicy, State


class UniformPolicy(MarkovPolicy):
    def log_probabilities(self, state: State, actions: Sequence[Action]) -> Sequence[float]:
        return [-math.log(len(actions))] * len(actions)
