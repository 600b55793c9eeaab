"""Questions for the solver about a game. They take time, so they run as jobs."""

from bisect import bisect_left
from collections.abc import Callable
from threading import Event
from typing import NamedTuple

from app.levels.level import Direction, Level, Square, State
from app.levels.lurd import play, replay, to_directions
from app.solver.options import SolveOptions
from app.solver.result import Result
from app.solver.search.monitor import Progress
from app.ui.model.game import Position

# The solver is imported inside the jobs: the first frame must not wait for it.

_PROOF = SolveOptions(solver="classic", max_expansions=5_000, time_limit=0.25, max_memory=256)
HINT = SolveOptions(solver="auto", time_limit=20, max_memory=1024)
OPTIMAL = SolveOptions(solver="optimal", time_limit=3, max_memory=512)


class Push(NamedTuple):
    box: Square
    direction: Direction


def ask(
    level: Level,
    options: SolveOptions,
    cancel: Event,
    on_progress: Callable[[Progress], None] | None = None,
    progress_interval: float = 0.1,
) -> Result:
    from app.solver.solve import solve

    return solve(
        level, options, cancel=cancel, on_progress=on_progress, progress_interval=progress_interval
    )


def probabilities(level: Level, state: State, options: SolveOptions) -> tuple[float, ...]:
    from app.solver.solve import step_probabilities

    return step_probabilities(level, state, options)


def shortened(level: Level, lurd: str, cancel: Event) -> str:
    from app.solver.engine.shorten import shorten

    return replay(level, shorten(level, to_directions(lurd), time_limit=2.0, cancel=cancel))[0]


def plainly_dead(level: Level, state: State, cancel: Event) -> bool:
    from app.solver.engine.deadlock import is_dead

    return is_dead(level, state)


def searched_dead(level: Level, state: State, cancel: Event) -> bool:
    """A short search proves what the quick rules miss."""
    if plainly_dead(level, state, cancel):
        return True
    return ask(level.starting_at(state), _PROOF, cancel).status == "unsolvable"


Proof = Callable[[Level, State, Event], bool]


def first_dead(level: Level, dead: Position, proof: Proof, cancel: Event) -> Position:
    """The start, or the push on the way to `dead` after which it was provably lost."""
    line = [step for step in dead.line() if not step.letter.islower()]
    last = len(line) - 1
    return line[bisect_left(line, True, hi=last, key=lambda at: proof(level, at.state, cancel))]


def plan(level: Level, lurd: str) -> dict[frozenset[Square], Push]:
    """A solution's next push from each arrangement of boxes that it passes."""
    pushes, boxes = {}, level.start.boxes
    for letter, state in play(level, to_directions(lurd)):
        if letter.isupper():
            pushes[boxes] = Push(state.player, to_directions(letter)[0])
            boxes = state.boxes
    return pushes
