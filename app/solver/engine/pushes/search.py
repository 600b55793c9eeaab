"""`levin`, `phs`, `luby` and `multi` with `--actions pushes`."""

import threading
from functools import lru_cache, partial

import numpy as np

from ....levels.level import Level, Square, State
from ...options import SAMPLERS, SolveOptions
from ...result import Answer
from ...search.monitor import Monitor, Stopped
from ..board.cells import WARM_UP_LEVEL, Board
from ..board.growth import Search, load_growth
from ..board.paths import moves_of
from ..board.walks import walk_moves
from ..guidance.weights import load_networks
from ..runtime.jit import prepare
from . import best_first, sampling
from .actions import (
    LOG_HALF,
    PushPolicy,
    list_actions,
    new_push_policy,
    pack_start,
    policy_bytes,
)

_MOST = 1 << 30
_asking = threading.Lock()


def solve_pushes(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    prepare(warm_up, monitor)
    return _solve(level, options, monitor)


def push_probabilities(
    level: Level, state: State, options: SolveOptions
) -> list[tuple[Square, Square, float]]:
    """A box, its target and the probability, for each action that a search of `level` has there.

    Empty if the position is proved lost. A box and target come twice if the player can finish in
    two regions.
    """
    prepare(warm_up, Monitor())
    board = Board.of(level.starting_at(state))
    with _asking:
        policy, search = _kept_set_up(level, options, id(load_networks(options.push_policy)))
        direction = policy.direction._replace(origin=board.start)
        keys, _, _, tally = search.table
        pack_start(policy._replace(direction=direction, player=board.player), keys, tally)
        actions: list[tuple[Square, Square, float]] = []
        log_share, cursor = 0.0, None
        while cursor != 0:
            cursor = list_actions(policy, keys, tally, 1, cursor or 0)
            log_share += LOG_HALF if cursor else 0
            moves = policy.space.moves[: policy.space.analysis["count"]]
            ends = (board.squares[moves[end]].tolist() for end in ("box", "target"))
            actions += zip(*ends, np.exp(log_share - moves["cost"]).tolist(), strict=True)
    return actions


@lru_cache(maxsize=2)
def _kept_set_up(level: Level, options: SolveOptions, weights_id: int) -> tuple[PushPolicy, Search]:
    """The plan is the start's, and takes longer to make than a position takes to price."""
    return _set_up(Board.of(level), options, best_first.NODE, Monitor())


def warm_up() -> None:
    load_growth()
    for solver in ("levin", "multi"):
        _solve(WARM_UP_LEVEL, SolveOptions(solver=solver, actions="pushes"), Monitor())
    policy, search = _set_up(Board.of(WARM_UP_LEVEL), SolveOptions(), best_first.NODE, Monitor())
    list_actions(policy, search.table.keys, search.table.tally, 1, 0)


def _set_up(
    board: Board, options: SolveOptions, node_type: np.dtype[np.void], monitor: Monitor
) -> tuple[PushPolicy, Search]:
    policy = new_push_policy(board, options, monitor)
    search = Search(board, node_type, monitor, other_bytes=policy_bytes(board, policy))
    pack_start(policy, search.table.keys, search.table.tally)
    return policy, search


def _solve(level: Level, options: SolveOptions, monitor: Monitor) -> Answer:
    board, samples = Board.of(level), options.solver in SAMPLERS
    if level.is_solved(level.start):
        return Answer([], 0.0 if options.solver == "levin" else None)
    policy, search = _set_up(board, options, (sampling if samples else best_first).NODE, monitor)
    if samples:
        sampler = _new_sampler(level, options)
        if not search.run(
            partial(sampling.advance, policy, sampler),
            trajectory=lambda: (int(sampler["sample"]), int(sampler["sample_depth"])),
        ):
            raise Stopped("budget", "used all its samples")
    elif not search.run(
        partial(best_first.advance, policy, options.solver == "phs"),
        lambda node: float(node["log_cost"]),
    ):
        # Every action has a probability above zero, so an empty fringe is a proof.
        return Answer(None)
    goal = int(search.table.tally["focus"])
    steps = walk_moves(board, moves_of(search.table, goal), monitor)
    if options.solver == "levin":
        return Answer(steps, float(search.table.nodes[goal]["log_cost"]))
    return Answer(steps)


def _new_sampler(level: Level, options: SolveOptions) -> np.void:
    sampler = np.zeros(1, sampling.SAMPLER)[0]
    sampler["luby"], sampler["seed"] = (
        options.solver == "luby",
        options.random(level).getrandbits(62),
    )
    sampler["sims"], sampler["depth"] = (
        min(options.sample_count, _MOST),
        min(options.sample_depth, _MOST),
    )
    return sampler
