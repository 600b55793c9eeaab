"""Ways to switch off one idea of `classic` at a time, for designed.py."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any
from unittest.mock import patch

from pushwise.solver.engine.classic import search, strategies
from pushwise.solver.engine.classic.agenda import DIRECT
from pushwise.solver.engine.deadlocks import patterns
from pushwise.solver.engine.guidance.weights import DOUBT, ROWS, SCORE, load_weights, networks_of

Switch = Callable[[], AbstractContextManager[Any]]


def _zeroed(rows: slice) -> Switch:
    weights = load_weights()
    array = weights.array.copy()
    array[:, -ROWS:][:, rows] = 0
    networks = networks_of(weights._replace(array=array))
    return lambda: patch.object(search, "load_networks", lambda name: networks)


def _rotation(*rotation: strategies.Strategy) -> Switch:
    return lambda: patch.object(strategies, "ROTATION", rotation)


def _without_dives(strategy: strategies.Strategy) -> Any:
    queues = strategy.queues.copy()
    queues["share"][DIRECT] = 0
    return queues


ABLATIONS: dict[str, Switch] = {
    "nothing": nullcontext,
    "the network's choice of moves": _zeroed(slice(SCORE, DOUBT)),
    "the network's doubt": _zeroed(slice(DOUBT, DOUBT + 1)),
    "the plan": _rotation(*(each._replace(patience=0) for each in strategies.ROTATION)),
    "the dives by depth": _rotation(
        *(each._replace(queues=_without_dives(each)) for each in strategies.ROTATION)
    ),
    "all strategies but the main one": _rotation(strategies.MAIN),
    "learnt deadlocks": lambda: patch.object(patterns, "LEARNING_SHARE", 0),
}
