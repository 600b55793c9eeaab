"""What to solve with, and within which limits."""

import math
import os
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from random import Random

from ..errors import PushwiseError
from ..levels.level import Level
from .search.monitor import Monitor, Progress
from .search.protocols import Policy

SOLVERS = {
    "auto": "Picks the solver that suits the level.",
    "levin": "LevinTS: best first by depth over probability, with a bound on its work.",
    "phs": "PHS*: LevinTS that also uses the predicted distance to the goal.",
    "luby": "LubyTS: samples the policy, restarting at lengths 1, 2, 1, 4, 1, 2, 1, 8…",
    "multi": "multiTS: samples the policy, restarting at one fixed length.",
    "classic": "Compiled search over pushes with deadlock pruning, for large levels.",
    "optimal": "Compiled search for the fewest moves or pushes.",
    "lama": "The paper's baseline: the Fast Downward planner.",
}
SAMPLERS = ("luby", "multi")
POLICY_SOLVERS = ("levin", "phs", *SAMPLERS)
MIXES = ("bayes", "local", "varying")
METRICS = ("moves", "pushes")
ACTIONS = ("steps", "pushes")
POLICY_OPTIONS = ("policy", "mix", "weights", "gamma")
"""Together they say what the policy is."""
MOST_THREADS = 64
_TINY_BOXES, _TINY_FLOOR, _TINY_SIDE = 4, 63, 18
"""The most that engine/tiny has room for."""

PolicySource = str | os.PathLike[str] | Callable[[Level], Policy]

_PUSH_SOLVERS = ("auto", "classic", "optimal")
_DEFAULT_SIMS = {"luby": 256, "multi": 200}
_DEFAULT_DEPTH = {"luby": 32, "multi": 200}


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    """Plain values, so that they can be stored and sent to workers; only a policy may be code."""

    solver: str = "auto"
    policy: PolicySource | tuple[PolicySource, ...] = "default"
    """A shipped policy, `uniform`, an ONNX file, `mine.py:make`, or a function from a level to a
    policy. Several are mixed as `mix` says."""
    mix: str = "bayes"
    weights: tuple[float, ...] | None = None
    """One for each policy: the prior α of `bayes`, the rates of `local`. Equal by default."""
    gamma: float = 1.0
    """γ of `varying`, which moves from the first of two policies to the second with depth."""
    noise: float = 0.0
    """ε: the share of the uniform policy mixed into every step."""
    sims: int | None = None
    depth: int | None = None
    """multiTS's depth, LubyTS's d_min."""
    seed: int = 0
    metric: str = "moves"
    """What `optimal` minimises."""
    max_expansions: int | None = None
    time_limit: float | None = None
    """Seconds."""
    max_memory: int = 2048
    """Megabytes of search data."""
    actions: str = "steps"
    """One action of the policy solvers: a step of the player, or any pushes of one box."""
    push_policy: str = "default"
    """What guides `classic` and actions that are pushes: `default`, or a file from training."""
    threads: int = 1
    """For `classic`. With more than one, its result may differ from run to run."""

    def __post_init__(self) -> None:
        if isinstance(given := self.policy, tuple | list):
            object.__setattr__(self, "policy", tuple(map(plain_source, given)))
        else:
            object.__setattr__(self, "policy", plain_source(given))
        for name, choices in (
            ("solver", SOLVERS),
            ("mix", MIXES),
            ("metric", METRICS),
            ("actions", ACTIONS),
        ):
            if (value := getattr(self, name)) not in choices:
                raise PushwiseError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
        for name in ("gamma", "sims", "depth", "max_expansions", "time_limit", "max_memory"):
            if (value := getattr(self, name)) is not None and not 0 < value < math.inf:
                raise PushwiseError(f"{name.replace('_', '-')} must be above 0, not {value}")
        if not 0 <= self.noise <= 1:
            raise PushwiseError(f"noise must be from 0 to 1, not {self.noise}")
        if self.threads not in range(1, MOST_THREADS + 1):
            raise PushwiseError(f"threads must be from 1 to {MOST_THREADS}, not {self.threads}")
        if self.over_pushes and self.policies not in (("default",), ("uniform",)):
            raise PushwiseError(
                "with pushes as actions, policy is default or uniform; give your own as push-policy"
            )
        if not self.policies:
            raise PushwiseError("give at least one policy")
        if self.mix == "varying" and (len(self.policies) != 2 or self.weights is not None):
            raise PushwiseError("varying-rate mixing takes exactly two policies and no weights")
        if self.weights is not None and (
            len(self.weights) != len(self.policies)
            or not all(0 < weight < math.inf for weight in self.weights)
        ):
            raise PushwiseError("give one weight above 0 for each policy")

    @property
    def sources(self) -> tuple[PolicySource, ...]:
        return self.policy if isinstance(self.policy, tuple) else (self.policy,)

    @property
    def policies(self) -> tuple[str, ...]:
        """Their names."""
        return tuple(map(name_of, self.sources))

    @property
    def is_informed(self) -> bool:
        return set(self.policies) != {"uniform"}

    @property
    def resolved(self) -> "SolveOptions":
        """A named policy makes `auto` choose a search that uses it, whatever the level."""
        if self.solver == "auto" and self.policy != "default":
            is_ours = self.policies in (("default",), ("uniform",))
            return replace(self, solver="levin", actions=self.actions if is_ours else "steps")
        if self.solver == "auto" and self.push_policy != "default" and self.metric == "moves":
            return replace(self, solver="classic")
        return self

    def uses(self, name: str) -> bool:
        """Can this option make any difference to the solver's result?"""
        own, solver = self.resolved, self.resolved.solver
        has_policy = solver in POLICY_SOLVERS
        is_informed = has_policy and own.is_informed
        is_mixed = has_policy and len(own.policies) > 1
        is_engine = solver in ("auto", "classic")
        return {
            "policy": has_policy,
            "mix": is_mixed,
            "weights": is_mixed,
            "gamma": is_mixed and own.mix == "varying",
            "noise": is_informed,
            **dict.fromkeys(("sims", "depth", "seed"), solver in SAMPLERS),
            "metric": solver in ("auto", "optimal"),
            "actions": has_policy and own.actions == self.actions,
            "push_policy": is_engine
            or (own.over_pushes and (is_informed or solver == "phs"))
            or (solver == "optimal" and own.metric == "pushes"),
            "threads": is_engine,
            "max_memory": solver not in SAMPLERS or own.over_pushes,
        }.get(name, True)

    def ignored(self, picked: Iterable[str] = ()) -> list[str]:
        """The options that are not at their defaults, and have no effect.

        `picked` has the solvers that `auto` has picked, once that is known.
        """
        picks = {"classic", "optimal"} & set(picked) if self.resolved.solver == "auto" else ()
        ran = [replace(self, solver=solver) for solver in picks] or [self]
        changed = (each.name for each in fields(self) if getattr(self, each.name) != each.default)
        return [name for name in changed if not any(each.uses(name) for each in ran)]

    def without(self, *names: str) -> "SolveOptions":
        """With these options at their defaults."""
        return replace(self, **{name: getattr(SolveOptions, name) for name in names})

    @property
    def over_pushes(self) -> bool:
        """Whether this is one of the paper's searches with the moves of boxes as its actions."""
        return self.actions == "pushes" and self.solver in POLICY_SOLVERS

    @property
    def unit(self) -> str:
        """What this solver's expansions count."""
        own = self.resolved
        return "pushes" if own.over_pushes or own.solver in _PUSH_SOLVERS else "steps"

    def monitor(
        self,
        cancel: threading.Event | None = None,
        on_progress: Callable[[Progress], None] | None = None,
        progress_interval: float = 0.1,
    ) -> Monitor:
        """With these limits."""
        return Monitor(
            max_expansions=self.max_expansions or math.inf,
            time_limit=self.time_limit or math.inf,
            max_bytes=self.max_memory * 2**20,
            cancel=cancel,
            on_progress=on_progress,
            progress_interval=progress_interval,
        )

    def random(self, level: Level) -> Random:
        """Seeded by content, so that a sampler's result is the same at any place in any run."""
        return Random("\n".join([str(self.seed), *level.rows()]))

    @property
    def sample_count(self) -> int:
        """`sims`, or this sampler's default."""
        return self.sims or _DEFAULT_SIMS[self.solver]

    @property
    def sample_depth(self) -> int:
        """`depth`, or this sampler's default."""
        return self.depth or _DEFAULT_DEPTH[self.solver]


def name_of(source: PolicySource) -> str:
    return getattr(source, "__qualname__", repr(source)) if callable(source) else os.fspath(source)


def plain_source(source: PolicySource) -> PolicySource:
    """A path as text that can't be taken for a name."""
    if isinstance(source, os.PathLike):
        path = os.fspath(source)
        return path if "." in path or os.sep in path else f".{os.sep}{path}"
    if not (isinstance(source, str) or callable(source)):
        raise PushwiseError(
            f"policy must be a name, a path or a function of a level, not {source!r}"
        )
    return source


def is_tiny(level: Level) -> bool:
    """Does `classic` try weighted A* on it first?"""
    is_compact = max(level.width, level.height) <= _TINY_SIDE
    return is_compact and len(level.goals) <= _TINY_BOXES and len(level.floor) <= _TINY_FLOOR
