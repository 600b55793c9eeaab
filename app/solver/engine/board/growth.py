"""Feeds a table to the slices of a search, growing it up to the memory cap."""

import math
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from ...search.branch import Branch, Fringe, Waiting, in_heap_order
from ...search.monitor import Focus, Monitor, Stopped
from ..runtime.arrays import Array
from ..runtime.slices import EXHAUSTED, FULL, SLICE_WORK, SOLVED, chunks
from .cells import Board
from .table import Table, key_words, new_table, node_bytes, rehash, state_of

_MAX_CAPACITY = 1 << 30
_MOST_LOOKED_AT = 100
Slice = Callable[[Table, int, int], int]
"""Given the table, the most expansions to make and the most work to do, says why it ended."""


class OutOfRoom(Stopped):
    def __init__(self, reason: str) -> None:
        super().__init__("budget", reason)


class OutOfWork(Exception):
    """The search has done the work that it was given."""


def limited(advance: Slice, work: float) -> Slice:
    """Raises OutOfWork after `work`, at the same node however that is cut into slices."""

    def advance_within(table: Table, quota: int, most_work: int) -> int:
        nonlocal work
        if work <= 0:
            raise OutOfWork
        outcome = advance(table, quota, math.ceil(min(most_work, work)))
        work -= int(table.tally["work"])
        return outcome

    return advance_within


class Search:
    """A table, and the loop that feeds it to slices."""

    def __init__(
        self,
        board: Board,
        node_type: np.dtype[Any],
        monitor: Monitor,
        *,
        roots: int = 1,
        first_capacity: int = 1024,
        other_bytes: int = 0,
        share: float = 1.0,
    ) -> None:
        """The search may take this `share` of the monitor's memory."""
        self._board, self.monitor, self.work = board, monitor, 0
        each = node_bytes(board, node_type)
        if other_bytes + (roots + 2) * each > share * monitor.max_bytes:
            raise OutOfRoom("reached the limit on memory")
        # Capacities are the limit halved again and again: the last doubling lands on the cap,
        # and the old table and its copy together never hold more than the new one will.
        self._limit = int(min((share * monitor.max_bytes - other_bytes) / each, _MAX_CAPACITY))
        self._halvings = max(0, (self._limit // (first_capacity + roots)).bit_length() - 1)
        self.table = new_table(self._limit >> self._halvings, key_words(board), node_type)

    def run(
        self,
        advance: Slice,
        log_cost: Callable[[Any], float] | None = None,
        trajectory: Callable[[], tuple[int, int]] | None = None,
    ) -> bool:
        """True when solved, False when no node is left. Raises Stopped at a limit.

        For reports, `log_cost` is of a node, and `trajectory` is a sampler's number and depth.
        """
        monitor, tally = self.monitor, self.table.tally
        while True:
            monitor.check()
            tally["expansions"] = tally["work"] = 0
            outcome = advance(self.table, int(min(monitor.stride, SLICE_WORK)), SLICE_WORK)
            self.work += int(tally["work"])
            monitor.work += int(tally["work"])
            if count := int(tally["expansions"]):
                focus = self._focus(log_cost) if monitor.on_progress else Focus()
                if trajectory:
                    sample, sample_depth = trajectory()
                    focus = focus._replace(sample=sample, sample_depth=sample_depth)
                monitor.record(count, focus, self._branch)
            if outcome in (SOLVED, EXHAUSTED):
                return outcome == SOLVED
            if outcome == FULL:
                self.grow()

    def _focus(self, log_cost: Callable[[Any], float] | None) -> Focus:
        tally = self.table.tally
        node = self.table.nodes[tally["focus"]]
        state = state_of(self._board, self.table.keys[tally["focus"]].tobytes())
        cost = log_cost(node) if log_cost else None
        return Focus(state, int(node["depth"]), int(tally["fringe"]), cost)

    def _branch(self) -> Branch:
        """From the nodes' `parent` and `depth`, and `log_prob` and `pulls` if they have them."""
        nodes, rows = self.table.nodes, [int(self.table.tally["focus"])]
        parent_of, fields = nodes["parent"].item, nodes.dtype.names or ()
        while parent := parent_of(rows[-1]):
            rows.append(parent)
        line = np.array(rows[::-1])
        return Branch(
            keys=[key.tobytes() for key in self.table.keys[line]],
            log_probs=nodes["log_prob"][line].tolist() if "log_prob" in fields else None,
            depths=nodes["depth"][line].tolist(),
            unpack=partial(state_of, self._board),
            backward="pulls" in fields and bool(nodes["pulls"][line[0]]),
            fringe=self._fringe if {"heap_node", "log_prob"} <= set(fields) else None,
        )

    def _fringe(self, count: int) -> Fringe:
        """Of LevinTS or PHS*, after an expansion."""
        keys, nodes, _, tally = self.table
        first: list[Waiting] = []
        places = in_heap_order(int(tally["fringe"]), nodes[["heap_priority", "heap_node"]].item)
        for entry in map(nodes.__getitem__, islice(places, _MOST_LOOKED_AT)):
            node = nodes[entry["heap_node"]]
            is_parent = "made" in (nodes.dtype.names or ()) and bool(node["made"])
            if len(first) < count and (
                is_parent or nodes["expanded"][node["first"]] < node["log_prob"]
            ):
                state = state_of(self._board, keys[entry["heap_node"]].tobytes())
                numbers = (
                    int(node["depth"]) + 1,
                    float(node["log_prob"]),
                    float(entry["heap_priority"]),
                )
                first.append(
                    Waiting(state, *numbers, bool(node["parent"] == tally["focus"]), is_parent)
                )
        return Fringe(first)

    def grow(self) -> None:
        if not self._halvings:
            raise OutOfRoom("reached the limit on memory")
        self._halvings -= 1
        capacity = self._limit >> self._halvings
        try:
            self.table = self.table._replace(keys=self._enlarged(self.table.keys, capacity))
            self.table = self.table._replace(nodes=self._enlarged(self.table.nodes, capacity))
            slots = np.zeros(2 * capacity, np.int64)
        except MemoryError:
            raise OutOfRoom("ran out of memory") from None
        for part in chunks(len(self.table.slots), 4, self.monitor):
            rehash(self.table.slots[part], slots)
        self.table = self.table._replace(slots=slots)

    def _enlarged(self, array: Array, capacity: int) -> Array:
        larger = np.empty((capacity, *array.shape[1:]), array.dtype)
        # As bytes, because NumPy copies records field by field.
        source, target = array.reshape(-1).view(np.uint8), larger.reshape(-1).view(np.uint8)
        for part in chunks(len(source), 1, self.monitor):
            target[part] = source[part]
        return larger


def load_growth() -> None:
    """For warm-ups, whose tables never grow."""
    rehash(np.zeros(1, np.int64), np.zeros(1, np.int64))
