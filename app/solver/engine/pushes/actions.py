"""The actions of a position and their probabilities, which depend on the position alone."""

import math
from typing import NamedTuple

from app.solver.engine.board.cells import WALL, Board
from app.solver.engine.board.matching import forget
from app.solver.engine.board.position import Position
from app.solver.engine.board.regions import label_regions
from app.solver.engine.board.table import Table, pack, player_of, unpack
from app.solver.engine.classic.plans.heading import Heading, heading_bytes, new_headings
from app.solver.engine.classic.policy.examine import (
    Workspace,
    examine,
    new_workspace,
    workspace_bytes,
)
from app.solver.engine.classic.policy.weights import load_weights
from app.solver.engine.runtime.arrays import Array
from app.solver.engine.runtime.jit import in_place, kernel
from app.solver.options import SolveOptions
from app.solver.search.monitor import Monitor

LOG_HALF = math.log(0.5)
"""On a huge board the boxes come in windows. Each has half of the probability that is left."""


class Chooser(NamedTuple):
    space: Workspace
    heading: Heading
    weights: Array
    noise: float
    player: int
    """At the start."""


def new_chooser(board: Board, options: SolveOptions, monitor: Monitor) -> Chooser:
    weights, space = load_weights(options.push_policy)[0], new_workspace(board)
    (heading,) = new_headings(board, space.position, space.routes, monitor, sides=[False])
    noise = 1 if options.policies == ("uniform",) else options.noise
    return Chooser(space, heading, weights, float(noise), board.player)


def chooser_bytes(board: Board, chooser: Chooser) -> int:
    return heading_bytes(board) + workspace_bytes(chooser.space)


@in_place
def pack_start(chooser: Chooser, table: Table) -> None:
    """Write the start's key in the free row."""
    position, start = chooser.space.position, chooser.heading.origin
    label_regions(chooser.space.step, start, position.region, position.size, position.queue)
    pack(table.keys, table.tally.nodes, start, position.region[chooser.player])


@kernel
def is_goal(position: Position, goal: Array, keys: Array, index: int) -> bool:
    misplaced = 0
    for number in range(unpack(keys, index, position.blocked, position.boxes)):
        misplaced += 1 - goal[position.boxes[number]]
    return misplaced == 0


@in_place
def list_actions(chooser: Chooser, table: Table, index: int, cursor: int) -> int:
    """Price the node's moves from this box on. Returns the next window's first box, or 0.

    Within a window, the probabilities sum to one.
    """
    space, noise = chooser.space, chooser.noise
    position, scene = space.position, space.scene
    unpack(table.keys, index, position.blocked, position.boxes)
    # Nothing of the path may reach the policy: not the last move, nor ties in the last matching.
    forget(chooser.heading.matching)
    scene.last_box = scene.last_target = WALL
    scene.player, scene.cursor = player_of(table.keys, index), cursor
    examine(space, chooser.heading, chooser.weights, table.tally)
    if noise:
        for number in range(scene.count):
            move = space.moves[number]
            move.cost = -math.log((1 - noise) * math.exp(-move.cost) + noise / scene.count)
    return scene.cursor if scene.cursor < scene.boxes else 0
