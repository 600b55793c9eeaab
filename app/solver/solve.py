"""solve(): the one door to every solver."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ..errors import MoveError
from ..levels.first_push import needs_push
from ..levels.level import DIRECTIONS, Level, Square, State
from ..levels.lurd import count_pushes, replay
from .guided import Guide, solve_guided
from .options import SolveOptions
from .policies.mixtures import log_sum_exp
from .problem import SokobanProblem
from .result import Answer, Result
from .round_trip import OnProgress, Search, solve_round_trip
from .search.monitor import Monitor, Progress, Stopped

_MOST_STATES_FOR_OPTIMAL = 20_000_000


def solve(
    level: Level,
    options: SolveOptions | None = None,
    *,
    cancel: threading.Event | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    progress_interval: float = 0.1,
) -> Result:
    """Search from the level's start. Raises PushwiseError if a policy or an extra is unusable.

    `on_progress` is called in this thread about every `progress_interval` seconds (0: at every
    expansion), and may block to pace the search. Set `cancel` from any thread to stop.
    A level that starts solved is undone and solved again, if it can be.
    """
    search = partial(_search, cancel=cancel, progress_interval=progress_interval)
    return _solve(level, options or SolveOptions(), search, on_progress)


def solve_within(
    level: Level, options: SolveOptions, work: float, cancel: threading.Event | None
) -> Result:
    """With a limit on the compiled searches that is reached at the same node on every machine."""
    search = partial(_search, cancel=cancel, progress_interval=math.inf, work=work)
    return _solve(level, options, search, None)


def _solve(level: Level, options: SolveOptions, search: Search, on_progress: OnProgress) -> Result:
    options = options.resolved
    if options.solver == "auto":
        options = replace(options, solver=choose_solver(level))
    if needs_push(level):
        return solve_round_trip(level, options, search, on_progress)
    return search(level, options, on_progress)


def _search(
    level: Level,
    options: SolveOptions,
    on_progress: Callable[[Progress], None] | None,
    *,
    cancel: threading.Event | None,
    progress_interval: float,
    work: float = math.inf,
) -> Result:
    """One run of one solver."""
    monitor = options.monitor(cancel, on_progress, progress_interval)
    monitor.max_work, networks = work, []
    try:
        if (backend := _backend(options, getattr(on_progress, "wants_cuts", False))) is None:
            guide = Guide(level, options)
            backend, networks = partial(solve_guided, guide=guide), guide.networks
        monitor.restart_clock()
        outcome = _checked(level, backend(level, options, monitor))
    except Stopped as stop:
        outcome = {"status": stop.status, "detail": str(stop)}
    except MemoryError:
        outcome = {"status": "budget", "detail": "the machine ran out of memory"}
    return Result(
        solver=options.solver,
        seed=options.seed,
        actions=options.unit,
        expansions=monitor.expansions,
        evaluations=sum(network.evaluations for network in networks),
        seconds=monitor.seconds,
        lower_bound=None if outcome["status"] == "unsolvable" else monitor.lower_bound,
        network_seconds=sum(network.network_seconds for network in networks),
        **outcome,
    )


def choose_solver(level: Level) -> str:
    """`optimal` where even the whole state space is small, else `classic`."""
    states = math.comb(len(level.floor), len(level.goals)) * len(level.floor)
    return "optimal" if states <= _MOST_STATES_FOR_OPTIMAL else "classic"


def step_probabilities(level: Level, state: State, options: SolveOptions) -> tuple[float, ...]:
    """The policy's probability of each Direction from `state`; 0 where it is blocked."""
    legal = [direction for direction, _ in SokobanProblem(level).successors(state)]
    probabilities = dict.fromkeys(DIRECTIONS, 0.0)
    if legal:
        policy = Guide(level, replace(options, solver="levin")).policy
        log_probs = [log_prob for log_prob, _ in policy.extend(state, legal, None)]
        for direction, log_prob in zip(legal, log_probs, strict=True):
            probabilities[direction] = math.exp(log_prob - log_sum_exp(log_probs))
    return tuple(probabilities.values())


def push_probabilities(
    level: Level, state: State, options: SolveOptions
) -> list[tuple[Square, Square, float]]:
    """The push policy's actions from `state`: a box, its target, and the probability."""
    from .engine.pushes import search

    return search.push_probabilities(level, state, options)


def _backend(
    options: SolveOptions, wants_cuts: bool
) -> Callable[[Level, SolveOptions, Monitor], Answer] | None:
    """A solver that needs no policy object. Each is imported late, as Numba is slow to load."""
    if options.solver == "classic":
        from .engine.classic.search import solve_classic

        return solve_classic
    if options.solver == "optimal":
        from .engine.optimal.search import solve_optimal

        return solve_optimal
    if options.solver == "lama":
        from .lama.planner import solve_lama

        return solve_lama
    if options.over_pushes:
        from .engine.pushes.search import solve_pushes

        return solve_pushes
    if options.solver == "levin" and options.sources == ("uniform",) and not wants_cuts:
        from .engine.uniform import solve_uniform

        return solve_uniform
    return None


def _checked(level: Level, answer: Answer) -> dict[str, Any]:
    """The result's fields for an answer, once the rules have replayed it."""
    if answer.directions is None:
        return {"status": "unsolvable", "detail": "proved that there is no solution"}
    try:
        lurd, end = replay(level, answer.directions)
    except MoveError as error:
        return {"status": "error", "detail": f"the solver's answer breaks the rules: {error}"}
    if not level.is_solved(end):
        return {"status": "error", "detail": "the solver's answer does not solve the level"}
    return {
        "status": "solved",
        "solution": lurd,
        "moves": len(lurd),
        "pushes": count_pushes(lurd),
        "log_bound": answer.log_bound,
    }
