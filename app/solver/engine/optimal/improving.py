"""Shorter solutions near the known ones."""

import heapq
import itertools
from collections import defaultdict
from collections.abc import Sequence

from ....levels.level import Direction, State
from ....levels.lurd import length, play
from ..runtime.slices import check_clock
from ..shorten.draft import FAR, NEAR, Draft, Reach
from .bracket import Bracket, Worker

_IDLE_WORK = 1e6


def polished(bracket: Bracket, draft: Draft, reaches: Sequence[Reach]) -> Worker:
    """Search ever farther from the draft, and offer each gain."""
    least, tried = bracket.measure(draft.directions), 0
    while tried < len(reaches) and not draft.is_optimal:
        try:
            yield from draft.improve(reaches[tried])
        finally:
            bracket.offer(draft.directions)
        found, tried = bracket.measure(draft.directions), tried + 1
        if found < least:
            # A gain far from the old solution may open new ones near the new.
            least, tried = found, 0


def pooled(bracket: Bracket, solutions: Sequence[Sequence[Direction]]) -> list[Direction]:
    """The best way along the solutions, changing between them wherever they meet."""
    level, known = bracket.level, defaultdict(set)
    for steps in solutions:
        check_clock(bracket.monitor)
        states = (level.start, *(state for _, state in play(level, steps)))
        for state, direction in zip(states, steps, strict=False):
            known[state].add(direction)
    came: dict[State, tuple[State, Direction]] = {}
    fringe, ages = [((0, 0), 0, level.start, (level.start, 0))], itertools.count(1)
    while True:
        (first, second), _, state, link = heapq.heappop(fringe)
        if state in came:
            continue
        check_clock(bracket.monitor)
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
        draft = bracket.draft()
        for work in polished(bracket, draft, NEAR + FAR):
            before = bracket.length
            yield work
            if bracket.length != before:
                break
        else:
            done = bracket.length
            if draft.is_optimal:
                bracket.prove(bracket.length[0])
                bracket.is_settled = True
