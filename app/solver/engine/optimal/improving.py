"""Workers that find shorter solutions."""

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import replace
from random import Random

from ....levels.floor import walk
from ....levels.level import Direction, State
from ....levels.lurd import length, play, replay
from ..board.cells import Board
from ..board.growth import OutOfRoom, OutOfWork
from ..board.walks import walk_moves
from ..classic.attempt import Attempt, level_ends
from ..classic.portfolio import Portfolio
from ..classic.strategies import MAIN, QUEUES
from ..guidance.weights import Networks
from ..shorten.draft import FAR, NEAR, Draft, Reach
from .bracket import Bracket, Worker

_IDLE_WORK = 1e6
_WORK_PER_STEP = 100
"""Of replaying a solution."""
_MEMORY = 0.15
_FIRST_WORK = 1e6
_SLACK = 0.04
"""The share by which a new way may be longer than the old one, and still be polished further."""


def polished(
    bracket: Bracket, steps: Sequence[Direction], reaches: Sequence[Reach], solved: bool = True
) -> Generator[float, None, list[Direction]]:
    """Search ever farther from the steps, and offer each gain."""
    draft = Draft(bracket.board, steps, bracket.metric, solved, bracket.monitor)
    least, tried = bracket.measure(steps), 0
    while tried < len(reaches) and not draft.is_optimal:
        try:
            yield from draft.improve(reaches[tried])
        finally:
            bracket.offer(draft.directions)
        found, tried = bracket.measure(draft.directions), tried + 1
        if found < least:
            # A gain far from the old solution may open new ones near the new.
            least, tried = found, 0
    if draft.is_optimal and solved:
        bracket.prove(least[0])
        bracket.is_settled = True
    return draft.directions


def pooled(bracket: Bracket, solutions: Sequence[Sequence[Direction]]) -> list[Direction]:
    """The best way along the solutions, changing between them wherever they meet."""
    level, known = bracket.level, defaultdict(set)
    for steps in solutions:
        states = (level.start, *(state for _, state in play(level, steps)))
        for state, direction in zip(states, steps, strict=False):
            known[state].add(direction)
    came: dict[State, tuple[State, Direction]] = {}
    fringe, ages = [((0, 0), 0, level.start, (level.start, 0))], itertools.count(1)
    while True:
        (first, second), _, state, link = heapq.heappop(fringe)
        if state in came:
            continue
        came[state] = link
        if level.is_solved(state):
            break
        for direction in sorted(known[state]):
            ((letter, after),) = play(level.starting_at(state), [direction])
            more = length(letter, bracket.metric)
            cost = first + more[0], second + more[1]
            heapq.heappush(fringe, (cost, next(ages), after, (state, direction)))
    backward = []
    while state != level.start:
        state, direction = came[state]
        backward.append(direction)
    return backward[::-1]


def by_vicinity(bracket: Bracket) -> Worker:
    """Keeps to the best solution, whoever finds it."""
    done = None
    while True:
        if bracket.best is None or bracket.length == done:
            yield _IDLE_WORK
            continue
        for work in polished(bracket, bracket.best, NEAR + FAR):
            before = bracket.length
            yield work
            if bracket.length != before:
                break
        else:
            done = bracket.length


def by_planning(bracket: Bracket, networks: Networks) -> Worker:
    """The guided search finds a solution, and then other ways through stretches of the best."""
    board, monitor, random = bracket.board, bracket.monitor, Random(0)
    portfolio = Portfolio(board, networks)
    with suppress(OutOfRoom):
        while bracket.best is None:
            if verdict := portfolio.take_turn(monitor):
                if verdict.moves is None:
                    bracket.is_settled = True
                    return
                bracket.offer(walk_moves(board, verdict.moves, monitor))
            yield MAIN.work
        del portfolio
        for number in itertools.count(1):
            yield from _replan(bracket, networks, _FIRST_WORK * (number & -number) ** 0.5, random)


def _replan(bracket: Bracket, networks: Networks, work: float, random: Random) -> Worker:
    level, monitor, steps = bracket.level, bracket.monitor, bracket.best or []
    played = list(play(level, steps))
    moments = [0] + [made for made, (letter, _) in enumerate(played, 1) if letter.isupper()]
    states = [level.start, *(state for _, state in played)]

    # 1. Choose a stretch, which often begins or ends with the solution.
    pushes = len(moments) - 1
    size = pushes * 8 ** -random.random() * 1.5
    start = random.uniform(-size / 2, pushes - size / 2)
    first, last = max(int(start), 0), min(math.ceil(start + size), pushes)
    before, after = states[moments[first]], states[moments[last]]
    if before.boxes == after.boxes:
        yield _WORK_PER_STEP * len(steps)
        return
    part = replace(level, start=before, goals=after.boxes)
    board = Board.of(part, after.player if last < pushes else None)

    # 2. Search it afresh, with a price on pushes and a little chance.
    queues = QUEUES.copy()
    queues["waste"] = random.choice((0.3, 1, 3) if bracket.metric == "pushes" else (0, 0.3, 1))
    settings = MAIN._replace(queues=queues, spread=0.4).settings(board, networks, random)
    if bracket.metric == "pushes":
        settings = settings._replace(
            most_pushes=int((last - first) * random.choice((1, 1, 1.1))) - 1
        )
    attempt, moves = Attempt(board, level_ends(board), settings, monitor, _MEMORY), None
    with suppress(OutOfWork):
        moves = attempt.run(work, monitor)
    yield attempt.search.work + _WORK_PER_STEP * len(steps) + 30 * len(board.step) * board.box_count
    if not moves:
        return

    # 3. Polish the whole. The new way may gain only then.
    middle = walk_moves(board, moves, monitor)
    if last < pushes:
        middle += walk(part, replay(part, middle)[1], after.player) or []
    candidate = steps[: moments[first]] + middle + steps[moments[last] :]
    for reaches, slack in ((NEAR[:1], 3 * _SLACK), (NEAR[1:2], _SLACK), (NEAR[2:], _SLACK / 3)):
        candidate = yield from polished(bracket, candidate, reaches)
        if (
            bracket.measure(candidate)[0]
            > bracket.length[0] + slack * bracket.length[0] * (last - first) / pushes
        ):
            return
