"""Tries each rule on one position, the cheapest first."""

from typing import NamedTuple

import numpy as np

from ..board.cells import Board, Cell
from ..board.matching import IMPOSSIBLE, Matching, match
from ..board.position import Position, new_position
from ..board.routes import Routes, map_regions, new_routes
from ..runtime.arrays import Array, Record, copy, fill, record_type
from ..runtime.jit import in_place, kernel
from ..runtime.slices import SLICE_WORK
from .corral_search import Corrals, is_shut, new_corrals
from .freeze import find_freeze
from .pi_corrals import choose_corral
from .rules import ALL_RULES, FREEZE, MATCHING, NOT_LOST, PI_CORRAL, SHUT_CORRAL
from .unmatched import blame_unmatched

_MOST_CORRALS = 8
_FINDINGS = record_type(
    rules=np.int64,  # those in use
    bound=np.int64,  # of the matching
    regions=np.int64,
    fence=np.int64,  # the boxes of a PI-corral, listed in `movable`; 0 if all may move
)


class Prover(NamedTuple):
    """For one board: the cache in `corrals` holds only for its goal."""

    step: Array
    position: Position
    routes: Routes
    """With the cuts of a position that is not lost."""
    spare_routes: Routes
    corrals: Corrals
    findings: Record
    """What the rules have measured of a position that is not lost."""


def new_prover(board: Board) -> Prover:
    findings, cells = np.zeros(1, _FINDINGS)[0], len(board.step)
    findings["rules"] = ALL_RULES
    routes = new_routes(cells), new_routes(cells)
    return Prover(board.step, new_position(board), *routes, new_corrals(board), findings)


@in_place
def prove_lost(
    prover: Prover,
    matching: Matching,
    end: Array,
    pulls: bool,
    player: Cell,
    last_target: Cell,
    tally: Record,
) -> int:
    """The rule that fires on the position's `blocked` and `boxes`, or NOT_LOST.

    In that case its `region`, `allowed` and `fixed` are set too, and the prover's `findings`.
    """
    step, position, routes, spare_routes, _, findings = prover
    tally.work += 50 + 3 * len(step)
    findings.regions = map_regions(step, position, routes.cuts)

    # 1. Boxes are frozen in the wrong place.
    if findings.rules & FREEZE:
        rule = find_freeze(step, position, player, matching.live, end, pulls, spare_routes)
        if rule:
            return rule
    else:
        copy(matching.live, position.allowed)
        fill(position.fixed, 0)

    # 2. They can't each have a target.
    most_work = tally.work + SLICE_WORK
    findings.bound = match(matching, position.blocked, position.boxes, tally, most_work)
    if findings.bound == IMPOSSIBLE and findings.rules & MATCHING:
        blame_unmatched(matching, position)
        return MATCHING

    # 3. A corral can't be opened. Where it can, a PI-corral's fence is all that needs to move.
    region = position.region
    findings.fence = 0
    if findings.regions == 1 or pulls:
        return NOT_LOST
    if findings.rules & PI_CORRAL:
        findings.fence = choose_corral(step, position, region[player], end)
        if findings.fence < 0:
            return PI_CORRAL
    if findings.rules & SHUT_CORRAL and _has_shut_corral(
        prover, matching.live, end, region[player], last_target, tally
    ):
        return SHUT_CORRAL
    return NOT_LOST


@kernel
def _has_shut_corral(
    prover: Prover, live: Array, goal: Array, player: Cell, last_target: Cell, tally: Record
) -> bool:
    """Tries the corrals beside the last move, or the first few if that is not known."""
    step, position, tried = prover.step, prover.position, 0
    for place in range(4 if last_target else len(step)):
        cell = step[last_target, place] if last_target else place
        corral = position.region[cell]
        is_new = last_target or corral == cell
        if corral and corral != player and is_new and tried < _MOST_CORRALS:
            tried += 1
            if is_shut(step, position, player, corral, live, goal, prover.corrals, tally):
                return True
    return False
