"""A layout as something to learn from, and batches of them. Boards of any size share a batch."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...levels.floor import NO_STEP, Boxes, Push, Walks
from ...solver.policies.planes import FIRST_PUSH, Planes

SYMMETRIES = 8
PADDING = -1
"""Fills the rows of a batch that have fewer pushes than the longest."""


class Example(NamedTuple):
    """A stand is a square in the layout's region, from which the player chooses a step."""

    planes: np.ndarray
    """[squares, LAYOUT_PLANE_COUNT]"""
    neighbours: np.ndarray
    """[squares, 9]"""
    places: list[int]
    """[pushes]: 4 × row + direction."""
    walks: list[list[int]]
    """[stands, pushes]: how far the player must walk."""
    first_steps: list[list[int]]
    """[stands, pushes]: the first step of that walk, or of the push if there is no walk."""
    plan: list[int]
    """The places of a solution's pushes from here on, in order; empty if the layout is dead."""
    labels: Any
    """What else the training method knows of the layout."""


class Batch(NamedTuple):
    """Examples end to end, as arrays or tensors. Pushes are padded to the most that one has."""

    planes: Any
    neighbours: Any
    """[squares, 9]: rows of the batch; a wall is the row after the last."""
    layout_of_square: Any
    """[squares]"""
    places: Any
    """[layouts, pushes]: 4 × the batch's row + direction."""
    plans: Any
    """[layouts, pushes to come]: places too."""
    layout_of_stand: Any
    """[stands]"""
    walks: Any
    first_steps: Any


def describe(
    planes: Planes,
    boxes: Boxes,
    pushes: list[Push],
    stands: Sequence[Walks],
    plan: list[Push],
    labels: object,
) -> Example:
    """`stands` has the walks from each stand."""
    ways = [[walks[square] for square, _ in pushes] for walks in stands]
    first_steps = [
        [
            direction if step == NO_STEP else step
            for (_, step), (_, direction) in zip(row, pushes, strict=True)
        ]
        for row in ways
    ]
    return Example(
        planes.of_layout(boxes, stands[0], pushes),
        planes.neighbours,
        planes.places(pushes),
        [[length for length, _ in row] for row in ways],
        first_steps,
        planes.places(plan),
        labels,
    )


def collate(examples: Sequence[Example], symmetry: int = 0) -> Batch:
    """One batch, with every board turned or mirrored by `symmetry`.

    Squares keep their rows. First steps only group the pushes, so they keep their old names.
    """
    sizes = np.array([len(example.planes) for example in examples])
    starts = sizes.cumsum() - sizes
    layout_of_square = np.repeat(np.arange(len(examples)), sizes)
    old_neighbours, old_directions = _before(symmetry)

    planes = np.concatenate([example.planes for example in examples])
    planes[:, FIRST_PUSH : FIRST_PUSH + 4] = planes[:, FIRST_PUSH + old_directions]
    neighbours = np.concatenate([example.neighbours for example in examples])[:, old_neighbours]
    is_wall = neighbours == sizes[layout_of_square, None]
    neighbours = np.where(is_wall, len(planes), neighbours + starts[layout_of_square, None])

    def moved(rows_of_places: list[list[int]]) -> np.ndarray:
        places = padded(rows_of_places)
        rows, directions = np.divmod(places, 4)
        in_batch = 4 * (starts[:, None] + rows) + old_directions.argsort()[directions]
        return np.where(places == PADDING, PADDING, in_batch)

    return Batch(
        planes,
        np.ascontiguousarray(neighbours),
        layout_of_square,
        moved([example.places for example in examples]),
        moved([example.plan for example in examples]),
        np.repeat(np.arange(len(examples)), [len(example.walks) for example in examples]),
        padded([row for example in examples for row in example.walks]),
        padded([row for example in examples for row in example.first_steps]),
    )


def padded(rows: Sequence[list[int]]) -> np.ndarray:
    width = max(1, *map(len, rows))
    return np.array([row + [PADDING] * (width - len(row)) for row in rows], np.int64)


def _before(symmetry: int) -> tuple[np.ndarray, np.ndarray]:
    """What each of the nine neighbours and each Direction was before the board was turned."""
    grid = np.rot90(np.arange(9).reshape(3, 3), symmetry // 2)
    neighbours = (grid.T if symmetry % 2 else grid).ravel()
    beside = [1, 7, 3, 5]
    return neighbours, np.array([beside.index(neighbours[index]) for index in beside])
