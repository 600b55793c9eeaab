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
from ..classic.plans.heading import Heading, heading_bytes, new_headings
from ..classic.policy.examine import (
    Workspace,
    examine,
    new_workspace,
    workspace_bytes,
)
from ..classic.policy.moves import cheapest
from ..classic.policy.weights import load_networks
from ..runtime.arrays import Array, Record
from ..runtime.jit import in_place, kernel

LOG_HALF = math.log(0.5)
"""On a huge board the boxes come in windows. Each has half of the probability that is left."""
SHARPNESS, MARGIN = 2.0, 3.5
"""Where many moves are equally good the network shares its probability out, and a best-first search
would try them in every order. So its policy is squared, and all but the best lose a further margin.
A sampler needs the variety, and takes the network's probabilities as they are.
"""


class Chooser(NamedTuple):
    space: Workspace
    heading: Heading
    network: Record
    noise: float
    player: int
    """At the start."""
    decisive: bool


def new_chooser(board: Board, options: SolveOptions, monitor: Monitor) -> Chooser:
    network, space = load_networks(options.push_policy)[0], new_workspace(board)
    (heading,) = new_headings(board, space.position, space.routes, monitor, sides=[False])
    noise = 1 if options.policies == ("uniform",) else options.noise
    decisive = options.solver not in SAMPLERS
    return Chooser(space, heading, network, float(noise), board.player, decisive)


def chooser_bytes(board: Board, chooser: Chooser) -> int:
    return heading_bytes(board) + workspace_bytes(chooser.space)


@in_place
def pack_start(chooser: Chooser, keys: Array, tally: Record) -> None:
    """Write the start's key in the free row."""
    position, start = chooser.space.position, chooser.heading.origin
    label_regions(chooser.space.step, start, position.region, position.size, position.queue)
    pack(keys, tally.nodes, start, position.region[chooser.player])


@kernel
def is_goal(position: Position, goal: Array, keys: Array, index: int) -> bool:
    misplaced = 0
    for number in range(unpack(keys, index, position.blocked, position.boxes)):
        misplaced += 1 - goal[position.boxes[number]]
    return misplaced == 0


@in_place
def list_actions(chooser: Chooser, keys: Array, tally: Record, index: int, cursor: int) -> int:
    """Price the node's moves from this box on. Returns the next window's first box, or 0.

    Within a window, the probabilities sum to one. Given the whole table, this would be compiled
    once for each type of node.
    """
    space, noise = chooser.space, chooser.noise
    position, scene = space.position, space.scene
    unpack(keys, index, position.blocked, position.boxes)
    # Nothing of the path may reach the policy: not the last move, nor ties in the last matching.
    forget(chooser.heading.matching)
    scene.last_box = scene.last_target = WALL
    scene.player, scene.cursor = player_of(keys, index), cursor
    examine(space, chooser.heading, chooser.network, tally)
    if chooser.decisive and scene.count:
        _sharpen(space.moves, scene.count)
    if noise:
        for number in range(scene.count):
            move = space.moves[number]
            move.cost = -math.log((1 - noise) * math.exp(-move.cost) + noise / scene.count)
    return scene.cursor if scene.cursor < scene.boxes else 0


@kernel
def _sharpen(moves: Array, count: int) -> None:
    least, mass = moves[cheapest(moves, count)].cost, 0.0
    for number in range(count):
        move = moves[number]
        move.cost = SHARPNESS * (move.cost - least) + MARGIN * (move.cost > least)
        mass += math.exp(-move.cost)
    for number in range(count):
        moves[number].cost += math.log(mass)
