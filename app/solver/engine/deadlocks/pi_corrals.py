"""PI-corrals: closed areas whose fence some best solution pushes first."""

from ..board.cells import WALL, Cell
from ..board.position import Position
from ..runtime.arrays import Array, fill
from ..runtime.jit import kernel

_MOST_CORRAL_WORK = 100_000


@kernel
def choose_corral(step: Array, position: Position, player: Cell, goal: Array) -> int:
    """List the fence of the PI-corral with the fewest pushes in `movable`, and count it.

    Some solution with the fewest pushes begins by pushing one of those boxes. Returns 0 if there
    is no such corral, and -1 if there is one that can never be opened.
    """
    fill(position.marks, 0)
    chosen, fewest, work = 0, 1 << 30, 0
    for seed in range(1, len(goal)):
        if position.region[seed] != seed or seed == player or work > _MOST_CORRAL_WORK:
            continue
        fence, pushes, visits = _grow_corral(step, position, player, goal, seed)
        work += visits
        if fence and not pushes:
            for cell in range(len(goal)):
                position.blamed[cell] = cell != WALL and position.marks[cell] == seed
            return -1
        if fence and pushes < fewest:
            chosen, fewest = fence, pushes
            for index in range(fence):
                position.movable[index] = position.pending[index]
    return chosen


@kernel
def _grow_corral(
    step: Array, position: Position, player: Cell, goal: Array, seed: Cell
) -> tuple[int, int, int]:
    """Take in boxes and regions until any first push of the fence goes inward and is legal now.

    Lists the fence in `pending`. Returns its size (0 for failure), its pushes and the work done.
    """
    blocked, region, member = position.blocked, position.region, position.marks
    stack, fence = position.queue, position.pending
    member[seed] = member[WALL] = seed
    stack[0] = seed
    top, count, checked, pushes, visits, unfinished = 1, 0, 0, 0, 0, False
    while top or checked < count:
        # 1. Spread over the corral's free cells; the boxes that stop it are the fence.
        if top:
            top -= 1
            visits += 1
            cell = stack[top]
            unfinished |= blocked[cell] != goal[cell]
            if blocked[cell]:
                fence[count] = cell
                count += 1
                continue
            for side in range(4):
                if member[step[cell, side]] != seed:
                    member[step[cell, side]] = seed
                    stack[top] = step[cell, side]
                    top += 1
            continue

        # 2. A push of the fence that is not inward and legal now takes in what stands in its way.
        box = fence[checked]
        checked += 1
        for side in range(4):
            behind, ahead = step[box, side], step[box, side ^ 1]
            held = blocked[ahead] and member[ahead] == seed
            if held or member[behind] == seed or not position.allowed[ahead]:
                continue
            if region[behind] == player and region[ahead] == player:
                return 0, 0, visits
            if region[behind] == player and not blocked[ahead]:
                pushes += 1
            cell = ahead if region[behind] == player else behind
            if member[cell] != seed:
                member[cell] = seed
                stack[top] = cell
                top += 1
    return count if unfinished else 0, pushes, visits
