"""The rule of deadlocks/pi_corrals.py on bit sets, taking the first corral that will do."""

from ..board.grid import FLOOR, GOALS, LIVE, Grid, flooded, with_neighbours
from ..runtime.instructions.bits import Bits, first_square, is_empty, load_set, shifted
from ..runtime.jit import kernel


@kernel
def fence_or_all(grid: Grid, boxes: Bits, region: Bits) -> Bits:
    """The boxes that must be tried: a PI-corral's fence, or else all."""
    closed = load_set(grid.areas, FLOOR) ^ boxes ^ region
    while not is_empty(closed):
        seed = flooded(load_set(grid.single, grid.cell_at[first_square(closed)]), closed)
        closed = closed ^ seed
        corral = _grown(grid, boxes, region, seed)
        if not is_empty(corral & (boxes ^ load_set(grid.areas, GOALS))):
            return corral & boxes
    return boxes


@kernel
def _grown(grid: Grid, boxes: Bits, region: Bits, corral: Bits) -> Bits:
    """Take in boxes and regions until any first push of the fence goes inward and is legal now.

    Returns the corral with its fence, or nothing if it would take in the player's `region`.
    """
    floor = load_set(grid.areas, FLOOR)
    while True:
        inside = flooded(corral & ~boxes, floor ^ boxes)
        fence = boxes & (corral | with_neighbours(inside))
        corral = before = inside | fence
        for direction in range(4):
            room = shifted(load_set(grid.areas, LIVE) & ~fence, direction ^ 1)
            movers = fence & room & shifted(floor & ~before, direction)
            reached = movers & shifted(region, direction)
            corral = corral | shifted(reached, direction) | shifted(movers ^ reached, direction ^ 1)
        if not is_empty(corral & region):
            return corral ^ corral
        if is_empty(corral ^ before):
            return corral
