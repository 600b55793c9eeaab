"""The solver options, defined once for every command that takes them."""

import functools
import inspect
import sys
from collections.abc import Callable, Collection
from typing import Annotated, Any

from typer import Option

from ...solver.options import ACTIONS, METRICS, MIXES, POLICY_SOLVERS, SOLVERS, SolveOptions
from ...solver.policies.shipped import SHIPPED_POLICIES

Command = Callable[..., None]
_DEFAULT = SolveOptions()


def _options(
    solver: Annotated[str, Option(metavar="NAME", help=f"One of {', '.join(SOLVERS)}.")],
    policy: Annotated[
        list[str] | None,
        Option(
            metavar="|".join([*SHIPPED_POLICIES, "uniform", "FILE", "CODE:make"]),
            help="A policy over steps: a name, an ONNX file, or a function in mine.py or in a "
            "module. Repeat it to mix several.",
        ),
    ] = None,
    mix: Annotated[
        str, Option(metavar="|".join(MIXES), help="How several policies are mixed.")
    ] = _DEFAULT.mix,
    weight: Annotated[
        list[float] | None,
        Option(metavar="W", help="Once for each policy: its prior (bayes) or its rate (local)."),
    ] = None,
    gamma: Annotated[
        float, Option(metavar="G", help="How fast varying moves to the second policy.")
    ] = _DEFAULT.gamma,
    noise: Annotated[
        float, Option(metavar="EPS", help="The share of the uniform policy in every step.")
    ] = _DEFAULT.noise,
    sims: Annotated[
        int | None, Option(metavar="N", help="The most trajectories luby or multi samples.")
    ] = None,
    depth: Annotated[int | None, Option(metavar="N", help="multi's depth, luby's d_min.")] = None,
    seed: Annotated[int, Option(metavar="N", help="The samplers' seed.")] = _DEFAULT.seed,
    metric: Annotated[
        str, Option(metavar="|".join(METRICS), help="What optimal minimises.")
    ] = _DEFAULT.metric,
    max_expansions: Annotated[
        int | None, Option(metavar="N", help="Give up on a level after this many expansions.")
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Give up on a level after this long.")
    ] = None,
    max_memory: Annotated[
        int, Option(metavar="MB", help="Give up on a level at this much search data.")
    ] = _DEFAULT.max_memory,
    actions: Annotated[
        str,
        Option(metavar="|".join(ACTIONS), help="One action of levin, phs, luby and multi."),
    ] = _DEFAULT.actions,
    push_policy: Annotated[
        str, Option(metavar="default|FILE", help="Guides classic, and actions that are pushes.")
    ] = _DEFAULT.push_policy,
    threads: Annotated[
        int, Option(metavar="N", help="Threads for classic. Above 1, results may vary.")
    ] = _DEFAULT.threads,
) -> SolveOptions:
    policy = policy or []
    # As a tuple, even `default` is a named policy to `auto`.
    is_single = len(policy) == 1 and (solver, policy) != ("auto", ["default"])
    return SolveOptions(
        solver=solver,
        policy=policy[0] if is_single else tuple(policy) or _DEFAULT.policy,
        mix=mix,
        weights=tuple(weight) if weight else None,
        gamma=gamma,
        noise=noise,
        sims=sims,
        depth=depth,
        seed=seed,
        metric=metric,
        max_expansions=max_expansions,
        time_limit=time_limit,
        max_memory=max_memory,
        actions=actions,
        push_policy=push_policy,
        threads=threads,
    )


def warn_ignored(name: str, solver: str) -> None:
    flag = "weight" if name == "weights" else name.replace("_", "-")
    print(f"pushwise: warning: --{flag} has no effect on {solver}", file=sys.stderr)


def warn_ignored_by_picks(options: SolveOptions, picked: Collection[str]) -> None:
    """After a run, of the options that `auto` might have used and did not."""
    for name in options.ignored(picked):
        if name not in options.ignored():
            warn_ignored(name, f"{' and '.join(sorted(set(picked) - {'auto'}))}, which auto chose")


def _described(options: SolveOptions, ignored: str) -> str:
    """The solver, and what makes it ignore an option that it can use otherwise."""
    solver = options.resolved.solver
    if solver in POLICY_SOLVERS:
        if ignored in ("mix", "weights", "gamma"):
            return (
                f"{solver} without {'--mix varying' if ignored == 'gamma' else 'a second --policy'}"
            )
        if ignored == "noise" or (ignored == "push_policy" and options.resolved.over_pushes):
            return f"{solver} with the uniform policy"
        if ignored in ("actions", "push_policy", "max_memory"):
            return f"{solver} over steps"
    return "optimal for moves" if (solver, ignored) == ("optimal", "push_policy") else solver


def takes_solver_options(default_solver: str) -> Callable[[Command], Command]:
    """Show Typer the solver options in place of a command's `options` parameter."""
    shared = dict(inspect.signature(_options).parameters)
    shared["solver"] = shared["solver"].replace(default=default_solver)

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def parse(**arguments: Any) -> None:
            options = _options(**{name: arguments.pop(name) for name in shared})
            for name in options.ignored():
                warn_ignored(name, _described(options, name))
            command(options=options, **arguments)

        parameters = {**inspect.signature(command).parameters, **shared}
        del parameters["options"]
        parse.__signature__ = inspect.Signature(list(parameters.values()))  # type: ignore[attr-defined]
        parse.__annotations__ = {name: each.annotation for name, each in parameters.items()}
        return parse

    return decorate
