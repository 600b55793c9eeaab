"""What the push policy learns from: the positions of a solution, and those that led nowhere."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...solver.engine.board.cells import WALL, Board, Cell
from ...solver.engine.board.table import TALLY
from ...solver.engine.guidance.direction import SearchDirection, new_directions
from ...solver.engine.guidance.evaluate import Workspace, evaluate, new_workspace
from ...solver.engine.guidance.features import MOVE_FEATURES
from ...solver.engine.guidance.weights import Network, Networks
from ...solver.engine.runtime.arrays import Array, Record
from ...solver.engine.runtime.instructions.vectors import LANES
from ...solver.engine.runtime.jit import in_place
from ...solver.search.monitor import Monitor
from .reordering import Referee, brought_forward

_CHOICES, _LIKELY = 24, 15
"""The moves kept of a position: the good and the likeliest, and a sample for the rest."""
_FORGETFUL = 0.25
"""The share of positions shown without their last move, as LevinTS shows all."""
_SIZE_STEP = 8
_MOST_BYTE = 127


class Stray(NamedTuple):
    """A position that a search expanded and that its solution did not use."""

    pulls: bool
    boxes: Sequence[Cell]
    player: Cell
    last_box: Cell
    last_target: Cell


def example_type(cells: int) -> np.dtype[np.void]:
    """Boards of about one size are padded with walls to share a type, and so a batch."""
    cells += -cells % _SIZE_STEP
    return np.dtype(
        [
            ("cells", np.uint8, (cells, LANES)),
            ("step", np.int16, (cells, 4)),
            ("whole", np.int8, LANES),
            ("moves", np.int8, (_CHOICES, len(MOVE_FEATURES))),
            ("places", np.int16, (_CHOICES, 3)),  # the box, its target and the player afterwards
            ("stands_for", np.float32, _CHOICES),  # so many of the position's moves; 0 pads
            ("good", np.int32),  # so many of the first moves begin the solution, in some order
            ("moves_left", np.int32),  # 0 for a stray
        ]
    )


def examples_of(
    board: Board,
    moves: Array,
    strays: Sequence[Stray],
    networks: Networks,
    rng: np.random.Generator,
) -> list[Array]:
    """For pushes and for pulls. Moves come in the order that `networks` like best."""
    space, found = new_workspace(board, networks[0]), []
    for direction in new_directions(board, space.prover, Monitor()):
        own = [stray for stray in strays if stray.pulls == direction.pulls]
        lesson = _Lesson(
            space, direction, networks[int(direction.pulls)], len(moves) + len(own), rng
        )
        if direction.pulls:
            undone = np.column_stack([moves[1:, 1], moves[1:, 0], moves[:-1, 2]])[::-1].copy()
            lesson.follow(Referee(board, True), int(moves[-1, 2]), undone)
        else:
            lesson.follow(Referee(board), board.player, moves)
        for stray in own:
            lesson.add_stray(stray)
        found.append(lesson.examples[: lesson.count])
    return found


@in_place
def _compiled_evaluate(
    space: Workspace, direction: SearchDirection, network: Network, tally: Record
) -> None:
    """Here, so that those who don't train never wait for it to compile."""
    evaluate(space, direction, network, tally)


class _Lesson:
    def __init__(
        self,
        space: Workspace,
        direction: SearchDirection,
        network: Network,
        most: int,
        rng: np.random.Generator,
    ) -> None:
        self._space, self._direction, self._network, self._rng = space, direction, network, rng
        self._tally = np.zeros(1, TALLY)[0]
        self.examples, self.count = np.zeros(most, example_type(len(space.prover.step))), 0
        self.examples["step"][:, : len(space.prover.step)] = space.prover.step

    def follow(self, referee: Referee, player: Cell, moves: Array) -> None:
        blocked, box, target = self._direction.origin.copy(), WALL, WALL
        while len(moves):
            listed = self._evaluate(blocked, player, box, target)
            number_of = {
                move: number
                for number, move in enumerate(listed[["box", "target", "player"]].tolist())
            }
            offered = {move[:2] for move in number_of}
            orders: dict[int, Array] = {}
            for row, move in enumerate(moves.tolist()):
                if (move[0], move[1]) in offered:
                    order = brought_forward(referee, blocked, player, moves, row)
                    if order is not None and (first := tuple(order[0].tolist())) in number_of:
                        orders.setdefault(number_of[first], order)
            # Of equally likely moves the solution's own stays first.
            good = sorted(orders, key=listed["cost"].item)[:_LIKELY]
            if len(listed):
                self._record(listed, good, len(moves))
            moves = orders[good[0]] if good else moves
            (box, target, player), moves = moves[0].tolist(), moves[1:]
            blocked[box], blocked[target] = 0, 1

    def add_stray(self, stray: Stray) -> None:
        blocked = np.zeros_like(self._direction.origin)
        blocked[[WALL, *stray.boxes]] = 1
        if len(listed := self._evaluate(blocked, stray.player, stray.last_box, stray.last_target)):
            self._record(listed, [], 0)

    def _evaluate(self, blocked: Array, player: Cell, box: Cell, target: Cell) -> Array:
        position, analysis = self._space.prover.position, self._space.analysis
        position.blocked[:], position.boxes[:] = blocked, blocked.nonzero()[0][1:]
        if self._rng.random() < _FORGETFUL:
            box = target = WALL
        analysis["player"], analysis["cursor"] = player, 0
        analysis["last_box"], analysis["last_target"] = box, target
        _compiled_evaluate(self._space, self._direction, self._network, self._tally)
        return self._space.moves[: analysis["count"]]

    def _record(self, listed: Array, good: list[int], moves_left: int) -> None:
        example, features = self.examples[self.count], self._space.features
        self.count += 1
        example["cells"][: len(features.cells)] = features.cell_vectors
        example["whole"] = np.minimum(features.whole_vectors[0], _MOST_BYTE)
        example["good"], example["moves_left"] = len(good), moves_left
        if good:
            costs = listed["cost"].copy()
            costs[good] = np.arange(-len(good), 0)
            order = costs.argsort(kind="stable")
            self._rng.shuffle(order[_LIKELY:])
            kept = order[:_CHOICES]
            chosen, size = listed[kept], len(kept)
            example["moves"][:size] = np.minimum(
                features.move_vectors[kept, : len(MOVE_FEATURES)], _MOST_BYTE
            )
            for column, name in enumerate(("box", "target", "stand")):
                example["places"][:size, column] = chosen[name]
            example["stands_for"][:size] = 1
            example["stands_for"][_LIKELY:size] = (len(order) - _LIKELY) / (size - _LIKELY or 1)
