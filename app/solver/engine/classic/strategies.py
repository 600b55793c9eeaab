"""The kinds of attempt that `classic` makes, and in which order.

Solving times are heavy-tailed: an early mistake can trap a search that slightly different guidance
finishes at once. So one main attempt, which alone is complete, takes turns with short, varied ones.
"""

import itertools
from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from ..board.cells import Board
from ..guidance.direction import usual_effort
from ..guidance.features import MOVE_FEATURES, ONE
from ..guidance.parking import PlanEffort
from ..guidance.weights import LINEAR, Network, Networks
from ..runtime.arrays import Array
from .agenda import QUEUE
from .attempt import Settings
from .waypoints import MERITS, Merit


def new_queues(**columns: tuple[float, float, float, float]) -> Array:
    """Each column has a value for the direct, packing, planning and exploring queues."""
    queues = np.zeros(4, QUEUE)
    for name, values in columns.items():
        queues[name] = values
    return queues


QUEUES = new_queues(
    share=(1, 1, 1, 1),
    pushes=(0.3, 0.2, 0.0, 0.0),
    moves=(0.8, 0.4, 0.2, 0.2),
    doubt=(2, 2, 2, 2),
    novelty=(0, 0, 0, 1.5),
    kept=(1, 1, 0.5, 0.5),
    greed=(0, 0, 2, 0),
)


class Strategy(NamedTuple):
    name: str
    work: float = 1.5e6
    """For its first turn. Work, not time, so that every run gives the same result."""
    queues: Array = QUEUES
    spread: float = 0.0
    """How far the scores of all kinds of move are shifted at random."""
    patience: float = 1.0
    """For the plan, against the usual."""
    merits: Sequence[Merit | None] = (None,)
    """For the waypoints that may be its ends."""

    @property
    def is_main(self) -> bool:
        return self.name == "main"

    @property
    def is_guided(self) -> bool:
        return self.name != "walking"

    def settings(self, board: Board, networks: Networks, random: Random | None) -> Settings:
        effort = PlanEffort(int(self.patience * usual_effort(board).patience))
        if random:
            effort = effort._replace(noise=random.uniform(0, 3), seed=random.getrandbits(62))
            networks = tuple(_shifted(each, self.spread, random) for each in networks)
        return Settings(networks, self.queues, effort)


def _shifted(network: Network, spread: float, random: Random) -> Network:
    rows = network.rows.copy()
    shifts = [random.uniform(-spread, spread) for _ in MOVE_FEATURES]
    rows[len(network.embed) * LINEAR, : len(shifts)] += np.divide(shifts, ONE)
    return network._replace(rows=rows)


_HURRIED = QUEUES.copy()
_HURRIED["moves"] *= 3  # A short attempt must make for its end.
_DIVES = new_queues(share=(1, 0, 0, 0), doubt=(0.7, 0, 0, 0), freedom=(-3.2, 0, 0, 0))
"""Toward layouts with many moves, where the two sides easily meet."""

MAIN = Strategy("main", work=4e6)
_OPENING = Strategy("opening", queues=_DIVES, spread=0.1, patience=0, merits=(None, *MERITS))
_BRIDGING = Strategy("bridging", queues=_HURRIED, merits=(None, *MERITS))
_WALKING = Strategy("walking", work=2e6)
"""Not an attempt, but the search of walking.py."""
ROTATION = (
    *(MAIN, _OPENING, _BRIDGING, _OPENING, _BRIDGING, _BRIDGING),
    *(MAIN, _OPENING, _BRIDGING, _OPENING, _BRIDGING, _WALKING),
)
_GROWTH = 0.5


def schedule() -> Iterator[Strategy]:
    """Turns grow longer, since nobody knows how long an attempt needs on this level."""
    for lap in itertools.count():
        for strategy in ROTATION:
            yield strategy._replace(work=strategy.work * (1 + _GROWTH * lap))
