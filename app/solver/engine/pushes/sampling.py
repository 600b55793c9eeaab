"""multiTS and LubyTS over moves of boxes. The table holds only the trajectory under way."""

import math

import numpy as np

from ..board.paths import PATH_FIELDS
from ..board.table import Table, derive
from ..runtime.arrays import Array, Record, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.random import next_random
from ..runtime.slices import EXHAUSTED, FULL, PAUSED, SOLVED
from .actions import LOG_HALF, PushPolicy, is_goal, list_actions

NODE = record_type(log_prob=np.float64, **PATH_FIELDS)
SAMPLER = record_type(
    luby=np.bool_,
    sims=np.int64,
    depth=np.int64,  # multiTS's, or LubyTS's d_min
    seed=np.int64,
    sample=np.int64,  # which trajectory is under way, from 1
    sample_depth=np.int64,
)
_ROOT = 1


@in_place
def advance(policy: PushPolicy, sampler: Record, table: Table, quota: int, most_work: int) -> int:
    """EXHAUSTED when the samples are used up. The start's key must be in the free row at first."""
    keys, nodes, _, tally = table
    space, stuck = policy.space, False
    if tally.nodes == _ROOT:
        root = nodes[_ROOT]
        root.parent, root.depth, root.log_prob, root.pulls = 0, 0, 0.0, False
        tally.nodes += 1
    while stuck or (tally.expansions < quota and tally.work < most_work):
        # 1. Start the next trajectory when this one is at its end.
        here = tally.nodes - 1
        if stuck or nodes[here].depth == sampler.sample_depth:
            if sampler.sample == sampler.sims or (stuck and here == _ROOT):
                return EXHAUSTED
            sampler.sample += 1
            stretch = sampler.sample & -sampler.sample if sampler.luby else 1
            here, sampler.sample_depth, stuck = _ROOT, sampler.depth * stretch, False
        if here + 2 > len(nodes):
            return FULL

        # 2. Draw a window of boxes, of which all but huge boards have one, and a move in it.
        log_prob = nodes[here].log_prob + _draw_window(policy, table, here, sampler)
        tally.nodes = here + 1
        if not space.analysis.count:
            stuck = True
            continue
        move = space.moves[_draw(space.moves, space.analysis.count, sampler)]

        # 3. Make it.
        derive(keys, here + 1, here, move.box, move.target, move.player)
        node = nodes[here + 1]
        node.parent, node.depth, node.log_prob = here, nodes[here].depth + 1, log_prob - move.cost
        node.box, node.target, node.pulls = move.box, move.target, False
        tally.focus, tally.nodes = here + 1, here + 2
        tally.expansions += 1
        if is_goal(space.prover.position, policy.direction.end, keys, here + 1):
            return SOLVED
    return PAUSED


@kernel
def _draw_window(policy: PushPolicy, table: Table, index: int, sampler: Record) -> float:
    """List one that has a move, if any has. Returns the log of its share."""
    analysis, log_share, cursor, any_move = policy.space.analysis, 0.0, 0, False
    while True:
        cursor = list_actions(policy, table.keys, table.tally, index, cursor)
        log_share += LOG_HALF if cursor else 0
        sampler.seed, chance = next_random(sampler.seed)
        any_move |= analysis.count > 0
        if (analysis.count and (chance < 0.5 or not cursor)) or not (cursor or any_move):
            return log_share
        if not cursor:
            log_share = 0.0


@kernel
def _draw(moves: Array, count: int, sampler: Record) -> int:
    sampler.seed, chance = next_random(sampler.seed)
    for number in range(count):
        chance -= math.exp(-moves[number].cost)
        if chance < 0:
            return number
    return count - 1
