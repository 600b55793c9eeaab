"""The solver's options as the window offers them."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import filterfalse
from pathlib import Path
from typing import Any, NamedTuple

from ....levels.level import Level
from ....solver.options import (
    ACTIONS,
    METRICS,
    MIXES,
    MOST_THREADS,
    POLICY_SOLVERS,
    SAMPLERS,
    SOLVERS,
    SolveOptions,
    is_tiny,
)
from ....solver.policies.shipped import SHIPPED_POLICIES
from ....solver.policies.users import Code
from ....wording import counted
from ..play.solver_queries import CORES
from .actions import action_noun, action_nouns
from .setup import Setup, built_in_policies, is_push_policy

_NAMES = {"levin": "LevinTS", "phs": "PHS*", "luby": "LubyTS", "multi": "multiTS", "lama": "LAMA"}
_COUNTS = (1, 2, 4, 8, 16, 32, 64, 128, 200, 256, 512, 1024, 4096)
_NOISES = (0.0, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75)
_LIMITS = (None, *(10**power for power in range(2, 8)))
_ACTING = (
    "steps: one step of the player, as in the paper. pushes: one box moved any distance, under the "
    "push policy. auto: pushes where the level is beyond the step network."
)
_MIXING = (
    "bayes: the mean of the two probabilities of the whole path. local: the mean at each step. "
    "varying: from the first policy to the second with depth."
)


def solver_name(solver: str) -> str:
    return _NAMES.get(solver, solver.capitalize())


def short_name(policy: str) -> str:
    if code := Code.named(policy):
        source = Path(code.source).stem if code.is_file else code.source.rpartition(".")[2]
        return source if code.function == "make" else f"{source}:{code.function}"
    return Path(policy).stem


def policy_name(options: SolveOptions) -> str:
    first, *others = _in_use(options) or ("",)
    return f"{options.mix} mix" if others else short_name(first)


def _in_use(options: SolveOptions) -> tuple[str, ...]:
    if options.solver == "classic" or (options.over_pushes and options.policies == ("default",)):
        return (options.push_policy,)
    return options.policies if options.solver in POLICY_SOLVERS else ()


def solver_summary(options: SolveOptions) -> str:
    if options.solver == "luby":
        factor = "" if options.sample_depth == 1 else f"{options.sample_depth:,} × "
        lengths = f"{factor}(1, 2, 1, 4, 1, 2, 1, 8, …) {action_nouns(options)}"
        return f"Samples the policy in runs of {lengths}."
    if options.solver == "multi":
        length = counted(options.sample_depth, action_noun(options))
        return f"Samples the policy in runs of {length}."
    summary = SOLVERS[options.solver].removeprefix(f"{solver_name(options.solver)}: ")
    return summary[0].upper() + summary[1:]


def setup_summary(options: SolveOptions, level: Level) -> str:
    """What tells this search from others by the same solver."""
    if options.solver == "optimal":
        return f"For the fewest {options.metric}."
    if options.solver == "classic":
        own = "" if options.push_policy == "default" else f"Policy {policy_name(options)}. "
        if is_tiny(level):
            return f"{own}A level this small is first tried push by push, with no policy."
        return f"{own}Over box moves, from both ends, on {counted(options.threads, 'thread')}."
    if options.solver not in POLICY_SOLVERS:
        return solver_summary(options)
    names = " and ".join(short_name(name) for name in _in_use(options))
    parts = [f"Policy {names}" if len(options.policies) == 1 else f"{options.mix} mix of {names}"]
    if options.noise:
        parts.append(f"noise {options.noise:.0%}")
    if options.solver in SAMPLERS:
        parts.append(f"seed {options.seed}")
    text = ", ".join([*parts, f"over {action_nouns(options)}"])
    return f"{text[0].upper()}{text[1:]}."


class Parameter(NamedTuple):
    label: str
    explanation: str
    values: Sequence[Any]
    value: Any
    changed: Callable[[Any], Setup]

    @property
    def shown(self) -> str:
        if isinstance(self.value, str):
            return short_name(self.value)
        if isinstance(self.value, float):
            return f"{self.value:.0%}"
        return "none" if self.value is None else f"{self.value:,}"

    def stepped(self, by: int) -> Setup:
        """The setup with the next or previous value, wrapping round."""
        index = self.values.index(self.value) + by if self.value in self.values else 0
        return self.changed(self.values[index % len(self.values)])


def parameters(setup: Setup, level: Level, own_policies: Sequence[str] = ()) -> list[Parameter]:
    """Those that apply on this level, the most used first."""
    options = setup.on(level)
    solver, nouns = options.solver, action_nouns(options)

    def plain(field: str, label: str, why: str, values: Sequence[Any], value: Any = None) -> None:
        def changed(new: Any) -> Setup:
            return setup.changed(**{field: new})

        offered.append(Parameter(label, why, values, value or getattr(options, field), changed))

    offered: list[Parameter] = []
    if solver in POLICY_SOLVERS:
        first, *mixing = _policies(setup, options, own_policies)
        choices, choose = ("auto", *ACTIONS), partial(Setup, setup.options)
        offered += [first, Parameter("Actions", _ACTING, choices, setup.actions, choose)]
        if solver == "luby":
            why = f"d_min: the {nouns} in each run are a multiple of it."
            plain("depth", "Shortest run", why, _COUNTS, options.sample_depth)
        if solver == "multi":
            why = f"The most {nouns} in one run."
            plain("depth", "Run length", why, _COUNTS, options.sample_depth)
        plain("noise", "Noise ε", "The share of equal odds mixed into every choice.", _NOISES)
        offered += mixing
        if len(options.policies) > 1:
            plain("mix", "Mixing", _MIXING, MIXES)
    if solver in SAMPLERS:
        why = "How many runs to try before giving up."
        plain("sims", "Samples", why, _COUNTS, options.sample_count)
        plain("seed", "Seed", "The same seed gives the same runs.", range(100))
    if solver == "optimal":
        plain("metric", "Fewest", "What the solution has the fewest of.", METRICS)
    if solver in ("auto", "classic"):
        if own := list(filter(is_push_policy, own_policies)):
            plain(
                "push_policy", "Policy", "The push policy that guides Classic.", ["default", *own]
            )
        why = "Classic's strategies run side by side. With one thread, every run is the same."
        plain("threads", "Threads", why, range(1, min(CORES, MOST_THREADS) + 1))
    plain("max_expansions", "Node limit", "Give up after this many expansions.", _LIMITS)
    return offered


def _policies(setup: Setup, options: SolveOptions, own: Sequence[str]) -> list[Parameter]:
    """The policy, and the one that it is mixed with where that is possible."""

    def mixed(first: str, second: str | None = None) -> Setup:
        if second is None:
            return setup.changed(policy=first, mix=MIXES[0])
        return setup.changed(policy=(first, second))

    def for_pushes(name: str) -> Setup:
        return mixed(name) if name == "uniform" else setup.with_push_policy(name)

    if options.over_pushes:
        why = (
            "default: The learnt push policy, which also guides Classic. uniform: Equal odds. "
            "Open an .npz file to use your own."
        )
        names = ["default", "uniform", *filter(is_push_policy, own)]
        return [Parameter("Policy", why, names, _in_use(options)[0], for_pushes)]
    names = [*built_in_policies(), *filterfalse(is_push_policy, own)]
    first, second = (*options.policies, None)[:2]
    described = [f"{name}: {policy.description}" for name, policy in SHIPPED_POLICIES.items()]
    why = " ".join([*described, "uniform: Equal odds. Open an .onnx file to use your own."])
    weighing = "A second policy, with the same weight as the first."
    return [
        Parameter("Policy", why, names, first, partial(mixed, second=second)),
        Parameter(
            "Mixed with", weighing, [None, *names], second, partial(mixed, options.policies[0])
        ),
    ]
