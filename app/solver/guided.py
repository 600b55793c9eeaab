"""The policy-guided solvers on a Sokoban level."""

import sys
from collections.abc import Sequence
from typing import Any, cast

from ..errors import PolicyError
from ..levels.level import Direction, Level, State
from .options import SAMPLERS, PolicySource, SolveOptions, name_of, plain_source
from .policies.mixtures import BayesMixture, LocalMixture, VaryingMixture, with_noise
from .policies.model import load_model
from .policies.uniform import UniformPolicy
from .policies.users import CheckedPolicy, Code
from .problem import SokobanProblem
from .result import Answer
from .search.best_first import levin_ts, phs_star
from .search.bounds import levin_log_bound
from .search.monitor import Monitor, Stopped
from .search.protocols import Policy, Solution
from .search.sampling import luby_ts, multi_ts


def load_policy(policy: PolicySource, level: Level) -> Policy:
    """`default`, `self-taught`, `uniform`, an ONNX file or `mine.py:make`, for one level.

    Its actions are those of SokobanProblem. A network also has `distance(state)`, for PHS*.
    """
    source = plain_source(policy)
    name = name_of(source)
    if callable(source):
        return CheckedPolicy(source, name, level)
    if code := Code.named(name):
        return CheckedPolicy(code.factory(), name, level)
    if (model := load_model(name)) is None:
        return UniformPolicy()
    # It imports NumPy, which the window's first frame must not wait for.
    from .policies.network import NetworkPolicy

    return NetworkPolicy(model, level)


class Guide:
    """The policy that `options` describe for one level, and the networks inside it."""

    def __init__(self, level: Level, options: SolveOptions) -> None:
        self._level, self._noise = level, options.noise
        self._members: list[Any] = [load_policy(each, level) for each in options.sources]
        self.networks = [each for each in self._members if hasattr(each, "evaluations")]
        self.policy = with_noise(_mix(self._members, options), options.noise)
        self._heuristics = [
            each.distance for each in self._members if getattr(each, "has_distance", False)
        ]
        if options.solver == "phs" and options.is_informed and not self._heuristics:
            needed = "an output named distance" if self.networks else "a method distance(state)"
            raise PolicyError(f"{', '.join(options.policies)}: phs needs {needed}")

    @property
    def has_excluded(self) -> bool:
        """May it have given some path probability 0? Ours never do."""
        excluded = (getattr(each, "has_excluded", False) for each in self._members)
        return not self._noise and all(excluded)

    def distance(self, state: State) -> float:
        """The mean of the policies' estimates; 0 without one."""
        if not self._heuristics or self._level.is_solved(state):
            return 0.0
        return sum([heuristic(state) for heuristic in self._heuristics]) / len(self._heuristics)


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
        if guide.has_excluded:
            raise Stopped("budget", "the policy gives every path that is left probability 0")
        # Every legal step has a probability above zero, so an empty fringe is a proof.
        return Answer(None)
    directions = cast(list[Direction], solution.actions)
    if options.solver == "levin":
        return Answer(directions, levin_log_bound(len(directions), solution.log_prob))
    return Answer(directions)
