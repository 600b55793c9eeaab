import random

import numpy as np

from pushwise.levels.generator import generate_level
from pushwise.levels.level import Level
from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.deadlocks.proof import new_prover
from pushwise.solver.engine.guidance.direction import new_directions
from pushwise.solver.engine.guidance.plan import NEVER, count_stranded, stages_done
from pushwise.solver.search.monitor import Monitor

CORRIDOR = [
    "###############",
    "#        ######",
    "# $ $ $  .....#",
    "#@  $ $  ######",
    "#        #",
    "##########",
]


def judge(plan, blocked):
    done = stages_done(plan.stages, blocked)
    return done, count_stranded(plan, blocked.nonzero()[0][1:], done)


def plans_of(level):
    board = Board.of(level)
    return board, new_directions(board, new_prover(board), Monitor())


def layout(board, cells):
    blocked = np.zeros_like(board.start)
    blocked[[0, *cells]] = 1
    return blocked


def test_a_corridor_is_filled_from_its_far_end():
    level = Level.from_rows(CORRIDOR)
    board, (forward, _) = plans_of(level)
    cells = forward.plan.stages["cell"]
    assert board.squares[cells].tolist() == sorted(level.goals, reverse=True)
    assert judge(forward.plan, board.start) == (0, 0)
    assert judge(forward.plan, layout(board, cells[[0, 1, 3]]))[0] == 2


def test_a_box_that_the_plan_can_no_longer_use_is_stranded():
    board, (forward, _) = plans_of(Level.from_rows(CORRIDOR))
    corner = 1
    assert judge(forward.plan, layout(board, [forward.plan.stages["cell"][0], corner])) == (1, 1)


def test_every_plan_played_out_fills_the_targets_and_some_park():
    rng, parked = random.Random(0), 0
    for seed in range(25):
        board, directions = plans_of(generate_level(seed, 9, 9, rng.randint(5, 8)))
        for direction in directions:
            stages, placed = direction.plan.stages.tolist(), set()
            for number, (cell, until, _) in enumerate(stages):
                placed -= {other for other, leaves, _ in stages if leaves == number}
                assert cell not in placed
                placed.add(cell)
                assert judge(direction.plan, layout(board, placed))[0] > number
                parked += until != NEVER
            assert layout(board, placed).tolist() == direction.end.tolist()
    assert parked
