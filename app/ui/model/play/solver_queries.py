"""Questions for the solver about a game. They take time, so they run as jobs."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from threading import Event
from typing import NamedTuple

from ....cores import available_cores
from ....levels.level import Direction, Level, Square, State
from ....levels.lurd import play, to_directions
from ....solver.options import SolveOptions
from ....solver.policies.shipped import SHIPPED_POLICIES
from ....solver.problem import SokobanProblem
from ....solver.result import Result
from ....solver.search.monitor import Progress
from ....solver.search.protocols import Context
from .game import Position
from .stuck import stuck_boxes

# The solver is imported inside the jobs: the first frame must not wait for it.

CORES = available_cores()
SPARE_CORES = CORES if CORES <= 2 else min(CORES - 1, 8)
"""Threads for `classic`. The window needs only part of a core; more would each lack memory."""
HINT = SolveOptions(solver="auto", time_limit=20, max_memory=1024, threads=SPARE_CORES)
OPTIMAL = SolveOptions(solver="optimal", time_limit=3, max_memory=512)
_FIRST_HINT = SolveOptions(solver="phs", time_limit=1.5)
_SAFETY = SolveOptions(time_limit=2, max_memory=512)
_engine_has_answered = Event()


Odds = Sequence[tuple[Square, Square, float]]
"""For each action: where it takes the player or a box from and to, and its probability."""


class Push(NamedTuple):
    box: Square
    direction: Direction


Plan = dict[frozenset[Square], Push]


class Note:
    """A progress callback that keeps what the solver says it is doing, such as compiling."""

    def __init__(self) -> None:
        self.text = self._seen = ""

    def __call__(self, progress: Progress) -> None:
        self.text = progress.note

    def changed(self) -> bool:
        seen, self._seen = self._seen, self.text
        return seen != self._seen


def ask(
    level: Level,
    options: SolveOptions,
    cancel: Event,
    on_progress: Callable[[Progress], None] | None = None,
    progress_interval: float = 0.1,
) -> Result:
    from ....solver.solve import solve

    return solve(
        level, options, cancel=cancel, on_progress=on_progress, progress_interval=progress_interval
    )


def quick_hint(level: Level, cancel: Event) -> str | None:
    """A solution from the step network, which needs no compiling."""
    if len(level.floor) > SHIPPED_POLICIES["default"].most_floor_squares:
        return None
    return ask(level, _FIRST_HINT, cancel).solution


def hint(level: Level, cancel: Event, note: Note) -> Result:
    """Until the engine is known to be ready, the step network goes first."""
    if not _engine_has_answered.is_set() and (lurd := quick_hint(level, cancel)) is not None:
        return Result(solver=_FIRST_HINT.solver, status="solved", solution=lurd)
    result = ask(level, HINT, cancel, note)
    if result.status != "cancelled":
        _engine_has_answered.set()
    return result


def trace_back(level: Level, dead: Position, cancel: Event) -> tuple[Position, bool]:
    """The first position on the way to `dead` that is proved lost; and is the one before it won?"""
    while (
        previous := (dead := first_dead(level, dead, provably_dead)).previous
    ) and not cancel.is_set():
        before = last_push(previous)
        status = ask(level.starting_at(before.state, before.pushes > 0), _SAFETY, cancel).status
        if status != "unsolvable":
            return dead, status == "solved"
        dead = before
    return dead, False


def last_push(position: Position) -> Position:
    """Walking can't change whether a position can be won."""
    while position.previous and position.letter.islower():
        position = position.previous
    return position


def probabilities(level: Level, state: State, options: SolveOptions) -> tuple[float, ...]:
    from ....solver.solve import step_probabilities

    return step_probabilities(level, state, options)


def check_push_policy(path: str) -> None:
    """Raises PolicyError."""
    from ....solver.engine.guidance.weights import load_weights

    load_weights(path)


def odds(level: Level, path: Sequence[State], options: SolveOptions) -> Odds:
    """The actions at the path's end, with the probabilities that the search gives them there."""
    from ....solver.guided import Guide
    from ....solver.solve import push_probabilities

    if options.over_pushes:
        return push_probabilities(level, path[-1], options)
    problem, policy = SokobanProblem(level), Guide(level, options).policy
    steps: dict[State, tuple[float, Context]] = {}
    for state in path:
        context = steps[state][1] if steps else None
        if not (successors := dict(problem.successors(state))):
            return []
        extended = policy.extend(state, list(successors), context)
        steps = dict(zip(successors.values(), extended, strict=True))
    return [(state.player, to.player, math.exp(log_prob)) for to, (log_prob, _) in steps.items()]


def suited(level: Level) -> str:
    from ....solver.solve import choose_solver

    return choose_solver(level)


def plainly_dead(level: Level, state: State) -> bool:
    return bool(stuck_boxes(level, state))


def provably_dead(level: Level, state: State) -> bool:
    from ....solver.engine.dead_position import is_dead

    return plainly_dead(level, state) or is_dead(level, state)


def first_dead(level: Level, dead: Position, proof: Callable[[Level, State], bool]) -> Position:
    """The start, or the push on the way to `dead` after which it was provably lost."""
    line = [step for step in dead.line() if not step.letter.islower()]
    return line[bisect_left(line, True, hi=len(line) - 1, key=lambda at: proof(level, at.state))]


def plan(level: Level, lurd: str) -> Plan:
    """A solution's next push from each arrangement of boxes that it passes."""
    pushes, boxes = {}, level.start.boxes
    for letter, state in play(level, to_directions(lurd)):
        if letter.isupper():
            pushes[boxes] = Push(state.player, to_directions(letter)[0])
            boxes = state.boxes
    return pushes
