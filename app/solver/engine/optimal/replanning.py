"""The guided search finds a solution, and then other ways through stretches of the best one."""

import itertools
import math
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import NamedTuple

from ....levels.floor import walk
from ....levels.level import Direction, Level, Square
from ....levels.lurd import length, replay
from ..board.cells import Board
from ..board.growth import OutOfRoom, OutOfWork
from ..board.walks import walk_moves
from ..classic.attempt import Attempt, Settings, level_ends
from ..classic.portfolio import Portfolio
from ..classic.strategies import MAIN, QUEUES
from ..guidance.weights import Networks
from ..shorten.draft import NEAR
from .bracket import Bracket, Worker
from .improving import polished

_FIRST_WORK = 1e6
_SHORTEST, _TO_THE_END, _TIGHT = 24, 0.3, 0.6
"""A stretch is from the whole solution down to about one part in `_SHORTEST`. The others are the
shares of the stretches that go on to the end, and of those whose limit is near the bound."""
_SLACK = {"moves": 0.12, "pushes": 0.04}
"""The share by which a new way may be longer than the old one, and still be polished further."""
_WORK_PER_STEP = 40
"""Of replaying a solution."""
_FIRST_MEMORY, _MEMORY = 0.3, 0.1


class _Stretch(NamedTuple):
    before: list[Direction]
    lurd: str
    after: list[Direction]
    level: Level
    """From the position where it begins to the boxes where it ends."""
    finish: Square | None
    """Where the player must then be; None at the end of the solution."""


def by_planning(bracket: Bracket, networks: Networks) -> Worker:
    board, monitor, random = bracket.board, bracket.monitor, Random(0)
    portfolio = Portfolio(board, networks, memory_share=_FIRST_MEMORY)
    with suppress(OutOfRoom):
        while bracket.best is None:
            work = monitor.work
            if verdict := portfolio.take_turn(monitor):
                if verdict.moves is None:
                    bracket.is_settled = True
                    return
                bracket.offer(walk_moves(board, verdict.moves, monitor))
            yield monitor.work - work
        del portfolio
        for number in itertools.count(1):
            stretch = _choose_stretch(bracket, random)
            yield _WORK_PER_STEP * len(bracket.best)
            if not stretch.level.is_solved(stretch.level.start):
                most_work = _FIRST_WORK * (number & -number) ** 0.5
                yield from _replan(bracket, stretch, networks, most_work, random)


def _choose_stretch(bracket: Bracket, random: Random) -> _Stretch:
    """Of any length, and often at the start or the end."""
    level, steps = bracket.level, bracket.best or []
    lurd = replay(level, steps)[0]
    moments = [0] + [made for made, letter in enumerate(lurd, 1) if letter.isupper()]
    pushes = len(moments) - 1
    size = pushes * _SHORTEST ** -random.random() * 1.5
    start = random.uniform(-size / 2, pushes - size / 2)
    first, last = moments[max(int(start), 0)], moments[min(math.ceil(start + size), pushes)]
    if bracket.penalties and random.random() < _TO_THE_END:
        first, last = moments[int(pushes * max(random.uniform(-1, 1), 0))], len(steps)
    begins, ends = (replay(level, steps[:moment])[1] for moment in (first, last))
    part = replace(level, start=begins, goals=ends.boxes)
    finish = ends.player if last < len(steps) else None
    return _Stretch(steps[:first], lurd[first:last], steps[last:], part, finish)


def _replan(
    bracket: Bracket, stretch: _Stretch, networks: Networks, work: float, random: Random
) -> Worker:
    part, metric, monitor = stretch.level, bracket.metric, bracket.monitor
    board, old = Board.of(part, stretch.finish), length(stretch.lurd, metric)

    # 1. Search it afresh, with a price on pushes and a little chance.
    queues = QUEUES.copy()
    queues["waste"] = random.choice((0, 0.3, 1)) if metric == "moves" else 0
    settings = MAIN._replace(queues=queues, spread=0.4).settings(board, networks, random)
    if metric == "pushes":
        settings = _with_limit(settings, bracket, stretch, old[0], random)
    if settings.penalty and settings.penalty.bound > settings.most_pushes:
        return
    attempt, moves = Attempt(board, level_ends(board), settings, monitor, _MEMORY), None
    with suppress(OutOfWork):
        moves = attempt.run(work, monitor)
    yield attempt.search.work + 30 * len(board.step) * board.box_count
    if not moves:
        return

    # 2. Polish the new way for as long as it comes near the old one.
    steps = walk_moves(board, moves, monitor)
    if stretch.finish:
        steps += walk(part, replay(part, steps)[1], stretch.finish) or []
    local = Bracket(part, metric, monitor)
    local.offer(steps)
    for reach, patience in zip(NEAR, (3, 1, 1 / 3), strict=True):
        if local.length[0] < old[0]:
            break
        yield from polished(local, local.draft(solved=not stretch.finish), [reach])
        if local.length[0] > (1 + patience * _SLACK[metric]) * old[0]:
            return
    bracket.offer(stretch.before + (local.best or []) + stretch.after)


def _with_limit(
    settings: Settings, bracket: Bracket, stretch: _Stretch, pushes: int, random: Random
) -> Settings:
    """The nearer the limit is to the bound, the more it cuts, and the less often it can be met."""
    most, penalty = int(pushes * random.choice((1, 1, 1.1))) - 1, None
    if bracket.penalties and not stretch.after:
        penalty = bracket.penalties.after(stretch.before)
        if most > penalty.bound and random.random() < _TIGHT:
            most = penalty.bound + int((most - penalty.bound) * random.random() ** 2)
    price = random.choice((0.3, 1, 3))
    return settings._replace(most_pushes=most, push_price=price, penalty=penalty)
