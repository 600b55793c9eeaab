"""`optimal`, and the shortening of given solutions. Both close a bracket, with other shares."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from ....levels.level import Direction, Level
from ...options import SolveOptions
from ...result import Answer
from ...search.monitor import Monitor, Stopped
from ..a_star import subsets
from ..board.cells import WARM_UP_LEVEL
from ..board.growth import OutOfRoom, load_growth
from ..classic import search as classic
from ..guidance.weights import load_networks
from ..runtime.jit import prepare
from ..shorten import draft
from ..shorten.draft import FAR, NEAR
from .bracket import Bracket, Worker
from .improving import by_vicinity, polished, pooled
from .proving import Proofs
from .replanning import by_planning

_HEAD_START = 3e6
"""Small levels fall to A* alone."""
_LEAST_TIE_WORK = 3e7
_MOST_POOLED = 1_000_000
"""Steps × boxes, since pooling keeps every position."""


def solve_optimal(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    prepare(warm_up_moves if options.metric == "moves" else warm_up, monitor)
    return _solve(level, options, monitor)


def _solve(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    monitor.lower_bound = 0
    if level.is_solved(level.start):
        return Answer([])
    bracket = Bracket(level, options.metric, monitor)
    if options.metric == "moves":
        bracket.close({Proofs(bracket, 1).by_search(): 1})
        return Answer(bracket.best)
    proofs, networks = Proofs(bracket, 0.6), load_networks(options.push_policy)
    shares = {proofs.by_search(): 1.0, proofs.by_penalties(): 1.0}
    shares |= {by_planning(bracket, networks): 2.0, by_vicinity(bracket): 0.5}
    bracket.close(shares, _HEAD_START)
    del shares
    _break_ties(bracket, proofs)
    return Answer(bracket.best)


def shorten(
    level: Level,
    solutions: Sequence[Sequence[Direction]],
    options: SolveOptions,
    monitor: Monitor,
    on_change: Callable[[Bracket], None],
) -> None:
    """Raises Stopped at the monitor's limits. What it finds goes to `on_change`."""
    prepare(warm_up, monitor)
    bracket = Bracket(level, options.metric, monitor, on_change)
    for steps in solutions:
        bracket.offer(steps)
    if level.is_solved(level.start):
        bracket.offer([])
        return
    if len(solutions) > 1 and sum(map(len, solutions)) * len(level.goals) <= _MOST_POOLED:
        bracket.offer(pooled(bracket, solutions))
    for steps in solutions:
        sum(polished(bracket, bracket.draft(steps), NEAR[:1]))
    proofs = Proofs(bracket, 0.5)
    networks = load_networks(options.push_policy)
    shares = {by_vicinity(bracket): 1.0, by_planning(bracket, networks): 4.0}
    shares[_while_there_is_room(proofs.by_search())] = 0.5 if options.metric == "pushes" else 0.2
    if options.metric == "pushes":
        shares[proofs.by_penalties()] = 0.5
    bracket.close(shares)
    del shares
    _break_ties(bracket, proofs)


def shorten_stretch(
    level: Level,
    steps: Sequence[Direction],
    metric: str,
    monitor: Monitor,
    on_change: Callable[[Bracket], None],
) -> None:
    """As `shorten`, for steps that must end where they do now."""
    prepare(warm_up, monitor)
    bracket = Bracket(level, metric, monitor, on_change)
    sum(polished(bracket, bracket.draft(steps, solved=False), NEAR + FAR))


def _break_ties(bracket: Bracket, proofs: Proofs) -> None:
    """For about as long again as the proof took. The solution stands, whatever stops this."""
    if bracket.best is None or bracket.is_settled:
        return
    allowance = max(bracket.work, _LEAST_TIE_WORK)
    with suppress(Stopped, MemoryError):
        sum(polished(bracket, bracket.draft(), NEAR))
        exact = proofs.of_ties() if bracket.metric == "pushes" else proofs.by_search()
        for worker in (exact, polished(bracket, bracket.draft(), FAR[:3])):
            spent = 0.0
            while not bracket.is_settled and spent < allowance:
                spent += next(worker, allowance)


def _while_there_is_room(worker: Worker) -> Worker:
    with suppress(OutOfRoom):
        yield from worker


def warm_up_moves() -> None:
    """All that `auto` needs on a small level."""
    load_growth()
    _solve(WARM_UP_LEVEL, SolveOptions(), Monitor())
    subsets.warm_up()


def warm_up() -> None:
    warm_up_moves()
    classic.warm_up()
    draft.warm_up()
    next(Proofs(Bracket(WARM_UP_LEVEL, "pushes", Monitor()), 1).by_penalties())
