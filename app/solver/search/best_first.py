"""LevinTS (Algorithm 1 of the paper) and PHS*: one best-first search, two costs."""

from __future__ import annotations

import heapq
import itertools
import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from .branch import Branch, Cut, Fringe, Waiting, in_heap_order
from .monitor import Focus, Monitor
from .protocols import Action, Context, Policy, Problem, Solution, State

MAX_EXPONENT = 2.0
"""The usual cap on the exponent of PHS*."""

Cost = Callable[[int, float, float], float]
"""From a node's d0, log π and heuristic h to the log of its cost. It must not fall as h grows."""
Heuristic = Callable[[State], float]

_CUTS_SHOWN, _MOST_LOOKED_AT = 8, 1000
NODE_BYTES = 450
"""A node with its fringe and visited entries, without its state."""


class Node(NamedTuple):
    state: State
    parent: Node | None = None
    action: Action = None
    d0: int = 1
    """The number of actions plus one, so that the root counts toward the bound."""
    log_prob: float = 0.0
    context: Context = None

    def children(self, problem: Problem, policy: Policy) -> list[Node]:
        if not (successors := list(problem.successors(self.state))):
            return []
        steps = policy.extend(self.state, [action for action, _ in successors], self.context)
        return [
            Node(state, self, action, self.d0 + 1, self.log_prob + log_prob, context)
            for (action, state), (log_prob, context) in zip(successors, steps, strict=True)
        ]

    def path(self) -> list[Action]:
        node, actions = self, []
        while node.parent is not None:
            actions.append(node.action)
            node = node.parent
        return actions[::-1]

    def branch(self) -> Branch:
        line = [self]
        while parent := line[-1].parent:
            line.append(parent)
        line.reverse()
        return Branch([node.state for node in line], [node.log_prob for node in line])


def levin_cost(d0: int, log_prob: float, h: float = 0.0) -> float:
    """d0 / π"""
    return math.log(d0) - log_prob


def phs_star_cost(d0: int, log_prob: float, h: float, max_exponent: float = math.inf) -> float:
    """(d0 + h) / π^(1 + h/d0)"""
    return math.log(d0 + h) - min(1 + h / d0, max_exponent) * log_prob


def levin_ts(problem: Problem, policy: Policy, monitor: Monitor | None = None) -> Solution | None:
    """Expands at most d0/π nodes before it finds any given solution."""
    return best_first_search(problem, policy, levin_cost, monitor=monitor)


def phs_star(
    problem: Problem,
    policy: Policy,
    heuristic: Heuristic,
    monitor: Monitor | None = None,
    max_exponent: float = MAX_EXPONENT,
) -> Solution | None:
    """PHS* (Orseau and Lelis, 2021); `max_exponent=math.inf` gives it as published.

    Its exponent assumes that the rest of a path is as unlikely as its start, so one early step
    that the policy wrongly doubts can bury the only solution. The cap bounds that harm.
    """

    def cost(d0: int, log_prob: float, h: float) -> float:
        return phs_star_cost(d0, log_prob, h, max_exponent)

    return best_first_search(problem, policy, cost, heuristic, monitor)


def best_first_search(
    problem: Problem,
    policy: Policy,
    cost: Cost,
    heuristic: Heuristic | None = None,
    monitor: Monitor | None = None,
) -> Solution | None:
    """A solution, or None if no path of positive probability has one. Ties go to the older node.

    Raises Stopped at the monitor's limits.
    """
    monitor = monitor or Monitor()
    visited: dict[State, tuple[Node, int]] = {}
    cuts: deque[tuple[Node, Node, int]] = deque(maxlen=_CUTS_SHOWN)
    children: list[Node] = []
    order = itertools.count()
    # A node enters with h = 0, its lowest cost; most never reach the front and need no real h.
    fringe = [(cost(1, 0.0, 0.0), next(order), heuristic, Node(problem.start))]

    def is_cut(node: Node) -> bool:
        earlier = visited.get(node.state)
        if earlier and earlier[0].log_prob >= node.log_prob:
            cuts.append((node, *earlier))
            return True
        return node.log_prob == -math.inf

    def trace() -> Branch:
        view = partial(_fringe_view, node, log_cost, children, cost, fringe, visited, cuts)
        return node.branch()._replace(fringe=view)

    with _freed_gradually(fringe, visited):
        while fringe:
            log_cost, age, pending_heuristic, node = heapq.heappop(fringe)
            state, d0, log_prob = node.state, node.d0, node.log_prob
            if is_cut(node):
                continue
            if pending_heuristic:
                monitor.check()
                true_cost = cost(d0, log_prob, pending_heuristic(state))
                heapq.heappush(fringe, (true_cost, age, None, node))
                continue
            monitor.expand(Focus(state, d0 - 1, len(fringe), log_cost), trace)
            if problem.is_goal(state):
                return Solution(node.path(), log_prob, monitor.expansions)
            if policy.is_markovian:
                visited[state] = node, monitor.expansions
            cuts.clear()
            children = node.children(problem, policy)
            for child in children:
                if not is_cut(child):
                    lowest_cost = cost(child.d0, child.log_prob, 0.0)
                    heapq.heappush(fringe, (lowest_cost, next(order), heuristic, child))
            nodes = len(fringe) + monitor.expansions
            monitor.check_memory(nodes * (NODE_BYTES + monitor.state_bytes))
    return None


def _fringe_view(
    taken: Node,
    log_cost: float,
    children: Sequence[Node],
    cost: Cost,
    fringe: list[Any],
    visited: dict[State, tuple[Node, int]],
    cuts: Iterable[tuple[Node, Node, int]],
    count: int,
) -> Fringe:
    """For a watcher. Nodes that will be cut when their turn comes are left out."""

    def waits(node: Node) -> bool:
        earlier = visited.get(node.state)
        return node.log_prob > (earlier[0].log_prob if earlier else -math.inf)

    entries = (fringe[place] for place in in_heap_order(len(fringe), lambda at: fringe[at][:2]))
    queue = ((node, each) for each, _, _, node in itertools.islice(entries, _MOST_LOOKED_AT))
    unplaced = {id(child): child for child in children if waits(child)}
    first: list[Waiting] = []
    later: list[tuple[int | None, Waiting]] = []
    in_order = itertools.chain([(taken, log_cost)], (each for each in queue if waits(each[0])))
    for place, (node, each) in enumerate(in_order):
        is_new = unplaced.pop(id(node), None) is not None
        waiting = Waiting(node.state, node.d0, node.log_prob, each, is_new)
        if place < count:
            first.append(waiting)
        elif is_new:
            later.append((place, waiting))
        elif not unplaced:
            break
    for node in unplaced.values():
        lowest_cost = cost(node.d0, node.log_prob, 0.0)
        later.append((None, Waiting(node.state, node.d0, node.log_prob, lowest_cost, True)))
    dropped = [
        Cut(node.state, node.d0, node.log_prob, number, by.d0, by.log_prob)
        for node, by, number in cuts
    ]
    return Fringe(first, dropped, later)


@contextmanager
def _freed_gradually(fringe: list[Any], visited: dict[State, Any]) -> Iterator[None]:
    """Dropping a large container at once would hold up every other thread, such as a window's."""
    try:
        yield
    finally:
        while fringe:
            fringe.pop()
        while visited:
            visited.popitem()
