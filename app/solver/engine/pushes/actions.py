"""The actions of a position and their probabilities, which depend on the position alone."""

import math
from typing import NamedTuple

from ...options import SAMPLERS, SolveOptions
from ...search.monitor import Monitor
from ..board.cells import WALL, Board
from ..board.matching import forget
from ..board.position import Position
from ..board.regions import label_regions
from ..board.table import pack, player_of, unpack
from ..guidance.direction import SearchDirection, direction_bytes, new_directions
from ..guidance.evaluate import (
    Workspace,
    evaluate,
    new_workspace,
    workspace_bytes,
)
from ..guidance.moves import cheapest
from ..guidance.weights import Network, load_networks
from ..runtime.arrays import Array, Record
from ..runtime.jit import in_place, kernel

LOG_HALF = math.log(0.5)
"""On a huge board the boxes come in windows. Each has half of the probability that is left."""
SHARPNESS, MARGIN = 2.0, 3.5
"""Where many moves are equally good the network shares its probability out, and a best-first search
would try them in every order. So its policy is squared, and all but the best lose a further margin.
A sampler needs the variety, and takes the network's probabilities as they are.
"""


class PushPolicy(NamedTuple):
    space: Workspace
    direction: SearchDirection
    network: Network
    noise: float
    player: int
    """At the start."""
    decisive: bool


def new_push_policy(board: Board, options: SolveOptions, monitor: Monitor) -> PushPolicy:
    network = load_networks(options.push_policy)[0]
    space = new_workspace(board, network)
    (direction,) = new_directions(board, space.prover, monitor, sides=[False])
    noise = 1 if options.policies == ("uniform",) else options.noise
    decisive = options.solver not in SAMPLERS
    return PushPolicy(space, direction, network, float(noise), board.player, decisive)


def policy_bytes(board: Board, policy: PushPolicy) -> int:
    return direction_bytes(board) + workspace_bytes(policy.space)


@in_place
def pack_start(policy: PushPolicy, keys: Array, tally: Record) -> None:
    """Write the start's key in the free row."""
    position, start = policy.space.prover.position, policy.direction.origin
    label_regions(policy.space.prover.step, start, position.region, position.size, position.queue)
    pack(keys, tally.nodes, start, position.region[policy.player])


@kernel
def is_goal(position: Position, goal: Array, keys: Array, index: int) -> bool:
    misplaced = 0
    for number in range(unpack(keys, index, position.blocked, position.boxes)):
        misplaced += 1 - goal[position.boxes[number]]
    return misplaced == 0


@in_place
def list_actions(policy: PushPolicy, keys: Array, tally: Record, index: int, cursor: int) -> int:
    """Price the node's moves from this box on. Returns the next window's first box, or 0.

    Within a window, the probabilities sum to one. Given the whole table, this would be compiled
    once for each type of node.
    """
    space, noise = policy.space, policy.noise
    position, analysis = space.prover.position, space.analysis
    unpack(keys, index, position.blocked, position.boxes)
    # Nothing of the path may reach the policy: not the last move, nor ties in the last matching.
    forget(policy.direction.matching)
    analysis.last_box = analysis.last_target = WALL
    analysis.player, analysis.cursor = player_of(keys, index), cursor
    evaluate(space, policy.direction, policy.network, tally)
    if policy.decisive and analysis.count:
        _sharpen(space.moves, analysis.count)
    if noise:
        for number in range(analysis.count):
            move = space.moves[number]
            move.cost = -math.log((1 - noise) * math.exp(-move.cost) + noise / analysis.count)
    return analysis.cursor if analysis.cursor < analysis.boxes else 0


@kernel
def _sharpen(moves: Array, count: int) -> None:
    least, mass = moves[cheapest(moves, count)].cost, 0.0
    for number in range(count):
        move = moves[number]
        move.cost = SHARPNESS * (move.cost - least) + MARGIN * (move.cost > least)
        mass += math.exp(-move.cost)
    for number in range(count):
        moves[number].cost += math.log(mass)
