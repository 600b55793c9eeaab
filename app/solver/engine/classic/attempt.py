"""One two-sided search between two positions, which can be paused and taken up again."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...search.monitor import Monitor
from ..board.cells import Board, Cell
from ..board.growth import Search, limited
from ..board.paths import Move, joined_moves, moves_of
from ..board.table import position_of
from ..deadlocks.patterns import Patterns, new_patterns, patterns_bytes
from ..guidance.direction import direction_bytes, new_directions
from ..guidance.evaluate import new_workspace, workspace_bytes
from ..guidance.parking import PlanEffort
from ..guidance.weights import Networks
from ..runtime.arrays import Array
from .agenda import new_agenda
from .push_limit import NO_LIMIT, Penalty, new_push_limit, no_penalty
from .two_sided import NODE, SEARCH_STATE, Side, advance


class Waypoint(NamedTuple):
    """A position that the start leads to, or one that leads to the goal."""

    blocked: Array
    player: Cell
    """WALL at the goal, where they may stand anywhere."""
    moves: list[Move]
    """From the start to here, or from here to the goal."""


class Settings(NamedTuple):
    networks: Networks
    queues: Array
    effort: PlanEffort | None = None
    patterns: Sequence[Patterns] = ()
    """Each side's deadlocks. Without them, the attempt learns its own."""
    most_pushes: int = NO_LIMIT
    """With a limit, that no moves are found proves nothing."""
    push_price: float = 0.0
    penalty: Penalty | None = None
    """For the forward side's limit."""


def level_ends(board: Board) -> tuple[Waypoint, Waypoint]:
    return Waypoint(board.start, board.player, []), Waypoint(board.goal, board.finish, [])


class Attempt:
    def __init__(
        self,
        board: Board,
        ends: tuple[Waypoint, Waypoint],
        settings: Settings,
        monitor: Monitor,
        memory_share: float,
    ) -> None:
        self.ends = first, last = ends
        self.board = board = board._replace(
            start=first.blocked, player=first.player, goal=last.blocked
        )
        space = new_workspace(board, settings.networks[0])
        directions = new_directions(board, space.prover, monitor, settings.effort)
        self.patterns = settings.patterns or [
            new_patterns(board, each.end, each.matching.live, each.pulls) for each in directions
        ]
        penalties = settings.penalty or no_penalty(board), no_penalty(board)
        sides = forward, backward = [
            Side(
                each,
                network,
                new_agenda(board, len(each.plan.stages), settings.queues),
                patterns,
                new_push_limit(each.origin, settings.most_pushes, settings.push_price, penalty),
            )
            for each, network, patterns, penalty in zip(
                directions, settings.networks, self.patterns, penalties, strict=True
            )
        ]
        self._state = np.zeros(1, SEARCH_STATE)[0]
        self._state["first_player"], self._state["last_player"] = first.player, last.player
        self._advance = partial(advance, space, forward, backward, self._state)
        other_bytes = 2 * direction_bytes(board) + workspace_bytes(space)
        other_bytes += sum(side.agenda.seen.nbytes + side.agenda.tops.nbytes for side in sides)
        other_bytes += sum(map(patterns_bytes, self.patterns))
        roots = 3 * board.box_count + 2
        self.search = Search(
            board, NODE, monitor, roots=roots, other_bytes=other_bytes, share=memory_share
        )

    @property
    def is_whole(self) -> bool:
        """Are its ends the level's own?"""
        first, last = self.ends
        return not first.moves and not last.moves and last.player == self.board.finish

    def run(self, work: float, monitor: Monitor) -> list[Move] | None:
        """A solution of the whole level, or None if no moves join the two ends.

        Raises OutOfWork after `work`.
        """
        self.search.monitor = monitor
        if not self.search.run(limited(self._advance, work)):
            return None
        first, last = self.ends
        meeting = int(self._state["meeting"]), int(self._state["other"])
        return first.moves + joined_moves(self.search.table, *meeting) + last.moves

    def moves_of(self, node: int) -> list[Move]:
        """From the level's start to the node, or from the node to the level's goal."""
        table, (first, last) = self.search.table, self.ends
        moves = moves_of(table, node)
        return moves + last.moves if table.nodes["pulls"][node] else first.moves + moves

    def waypoint(self, node: int) -> Waypoint:
        key = self.search.table.keys[node].tobytes()
        return Waypoint(*position_of(self.board, key), self.moves_of(node))
