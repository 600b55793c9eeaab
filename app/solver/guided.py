"""The policy-guided solvers on a Sokoban level."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from ..errors import PolicyError
from ..levels.level import Direction, Level, State
from .options import SAMPLERS, SolveOptions
from .policies.mixtures import BayesMixture, LocalMixture, VaryingMixture, with_noise
from .policies.model import PushModel, StepModel, load_model
from .policies.uniform import UniformPolicy
from .problem import SokobanProblem
from .result import Answer
from .search.best_first import levin_ts, phs_star
from .search.bounds import levin_log_bound
from .search.monitor import Monitor, Stopped
from .search.protocols import Policy, Solution
from .search.sampling import luby_ts, multi_ts

if TYPE_CHECKING:
    from .policies.network import NetworkPolicy


class Guide:
    """The policy that `options` describe for one level, and the networks inside it."""

    def __init__(self, level: Level, options: SolveOptions, monitor: Monitor | None = None) -> None:
        self._level = level
        models = [load_model(name) for name in options.policies]
        networks = [_network(model, level) if model else None for model in models]
        self.networks = [network for network in networks if network]
        members = [network or UniformPolicy() for network in networks]
        self.policy = with_noise(_mix(members, options), options.noise)
        self._heuristics = [each.distance for each in self.networks if each.has_distance]
        if options.solver == "phs" and self.networks and not self._heuristics:
            raise PolicyError(f"{', '.join(options.policies)}: phs needs an output named distance")

    def distance(self, state: State) -> float:
        """The mean of the networks' estimates; 0 without a network."""
        if not self._heuristics or self._level.is_solved(state):
            return 0.0
        return sum([heuristic(state) for heuristic in self._heuristics]) / len(self._heuristics)


def _network(model: StepModel | PushModel, level: Level) -> "NetworkPolicy":
    # It imports NumPy, which the window's first frame must not wait for.
    from .policies.network import NetworkPolicy

    return NetworkPolicy(model, level)


def _mix(members: Sequence[Policy], options: SolveOptions) -> Policy:
    if len(members) == 1:
        return members[0]
    if options.mix == "varying":
        return VaryingMixture(members[0], members[1], options.gamma)
    mixture = BayesMixture if options.mix == "bayes" else LocalMixture
    return mixture(members, options.weights)


def solve_guided(level: Level, options: SolveOptions, monitor: Monitor, guide: Guide) -> Answer:
    problem = SokobanProblem(level)
    monitor.state_bytes = sys.getsizeof(level.start) + sys.getsizeof(level.start.boxes)
    solution: Solution | None
    if options.solver in SAMPLERS:
        sampler = luby_ts if options.solver == "luby" else multi_ts
        random = options.random(level)
        solution = sampler(
            problem, guide.policy, options.sample_count, options.sample_depth, random, monitor
        )
        if solution is None:
            raise Stopped("budget", "used all its samples")
    elif options.solver == "phs":
        solution = phs_star(problem, guide.policy, guide.distance, monitor)
    else:
        solution = levin_ts(problem, guide.policy, monitor)
    if solution is None:
        # Every legal step has a probability above zero, so an empty fringe is a proof.
        return Answer(None)
    directions = cast(list[Direction], solution.actions)
    if options.solver == "levin":
        return Answer(directions, levin_log_bound(len(directions), solution.log_prob))
    return Answer(directions)
