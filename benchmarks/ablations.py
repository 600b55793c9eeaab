"""Ways to switch off one idea of the engine at a time, for compare.py and the signature's test."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any
from unittest.mock import patch

from pushwise.solver.engine.classic import portfolio, search, strategies
from pushwise.solver.engine.classic.agenda import DIRECT, EXPLORING, PACKING, PLANNING
from pushwise.solver.engine.deadlocks import patterns, proof, rules
from pushwise.solver.engine.guidance.weights import DOUBT, ROWS, SCORE, load_weights, networks_of
from pushwise.solver.engine.optimal import proving, replanning
from pushwise.solver.engine.optimal import search as optimal
from pushwise.solver.engine.pushes import actions

Switch = Callable[[], AbstractContextManager[Any]]


def _replaced(owner: Any, name: str, value: Any) -> Switch:
    return lambda: patch.object(owner, name, value)


def _zeroed(owner: Any, rows: slice) -> Switch:
    weights = load_weights()
    array = weights.array.copy()
    array[:, -ROWS:][:, rows] = 0
    networks = networks_of(weights._replace(array=array))
    return _replaced(owner, "load_networks", lambda name="default": networks)


def _each_strategy(change: Callable[[strategies.Strategy], strategies.Strategy | None]) -> Switch:
    return _replaced(strategies, "ROTATION", tuple(filter(None, map(change, strategies.ROTATION))))


def _without_strategy(name: str) -> Switch:
    return _each_strategy(lambda each: None if each.name == name else each)


def _without_queue(queue: int) -> Switch:
    def change(strategy: strategies.Strategy) -> strategies.Strategy:
        queues = strategy.queues.copy()
        queues["share"][queue] = 0
        # With no queue at all an attempt would take the level for unsolvable.
        return strategy._replace(queues=queues) if queues["share"].any() else strategy

    return _each_strategy(change)


_QUEUES = {"direct": DIRECT, "packing": PACKING, "planning": PLANNING, "exploring": EXPLORING}
_RULES = ("FREEZE", "MATCHING", "PI_CORRAL", "SHUT_CORRAL", "SQUARE")
ABLATIONS: dict[str, Switch] = {
    "the network's choice of moves": _zeroed(search, slice(SCORE, DOUBT)),
    "the network's doubt": _zeroed(search, slice(DOUBT, DOUBT + 1)),
    "the network in the push searches": _zeroed(actions, slice(SCORE, DOUBT)),
    "the plan": _each_strategy(lambda each: each._replace(patience=0)),
    **{f"the {name} queue": _without_queue(queue) for name, queue in _QUEUES.items()},
    **{
        f"strategy {each.name}": _without_strategy(each.name)
        for each in strategies.ROTATION
        if not each.is_main
    },
    **{
        f"rule {name}": _replaced(proof, "ALL_RULES", rules.ALL_RULES & ~getattr(rules, name))
        for name in _RULES
    },
    "learnt deadlocks": _replaced(patterns, "LEARNING_SHARE", 0),
    "the blind search": _replaced(portfolio, "fits_grid", lambda board: False),
    "the greedy plan": _replaced(search, "solve_greedily", lambda *arguments: None),
    "parts": _replaced(search, "solve_by_parts", lambda *arguments: None),
    "tables of subsets": _replaced(proving, "_SUBSETS_MEMORY", 0),
    "penalties": _replaced(proving, "_LARGEST_BOARD", 0),
    "the limit on pushes": _replaced(replanning, "_with_limit", lambda settings, *rest: settings),
    "planning in optimal": _replaced(optimal, "by_planning", lambda *arguments: iter(())),
}
