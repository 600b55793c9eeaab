"""The blind search against exhaustive search by single steps."""

import math
import random
from collections import Counter
from contextlib import suppress

import numpy as np
import pytest

from pushwise.levels.level import Level
from pushwise.levels.lurd import count_pushes, replay
from pushwise.solver.engine.blind.search import BlindSearch
from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.board.grid import fits_grid
from pushwise.solver.engine.board.growth import OutOfWork
from pushwise.solver.engine.board.walks import walk_moves
from pushwise.solver.engine.classic.attempt import Attempt, level_ends
from pushwise.solver.engine.classic.strategies import MAIN
from pushwise.solver.engine.guidance.weights import load_networks
from pushwise.solver.engine.runtime.instructions import bits
from pushwise.solver.engine.runtime.interpreter import interpreted
from pushwise.solver.engine.runtime.jit import in_place
from pushwise.solver.search.monitor import Monitor
from tests.solver.engine.classic.test_portfolio import cases


def blind_steps(level, guided_work):
    """Raises LookupError if the guided search decides the level first."""
    board = Board.of(level)
    settings = MAIN.settings(board, load_networks(), None)
    main = Attempt(board, level_ends(board), settings, Monitor(), 1)
    with suppress(OutOfWork):
        main.run(guided_work, Monitor())
        raise LookupError
    blind = BlindSearch(board, main.patterns, Monitor(), 1)
    moves = blind.run(main.search.table, math.inf, Monitor())
    return moves and walk_moves(board, moves, Monitor())


@pytest.mark.parametrize("guided_work", [1, 1500])
def test_it_solves_what_can_be_solved_and_nothing_else(guided_work):
    seen = Counter()
    for level, solvable in cases(5):
        with suppress(LookupError):
            steps = blind_steps(level, guided_work)
            assert bool(steps) == solvable, level.rows()
            assert not steps or level.is_solved(replay(level, steps)[1])
            seen[solvable] += 1
    assert seen[True] > 100 and seen[False] > 5, seen


def test_it_uses_every_row_and_column_of_its_grid():
    rows = [list("#" + " " * 16 + "#") for _ in range(16)]
    rows[0][1], rows[1][2], rows[15][16], rows[14][15], rows[0][16] = "@$.$."
    level = Level.from_rows(["#" * 18, *map("".join, rows), "#" * 18])
    lurd, end = replay(level, blind_steps(level, 1))
    assert level.is_solved(end) and count_pushes(lurd) >= 17
    assert not fits_grid(Board.of(Level.from_rows(["#" * 19, "#@$." + " " * 14 + "#", "#" * 19])))


def _first_after_shift(sets, direction):
    return bits.first_square(
        bits.shifted(bits.load_set(sets, 0), direction) & ~bits.load_set(sets, 1)
    )


@pytest.mark.parametrize("run", [in_place, interpreted])
def test_a_shift_moves_each_square_and_loses_those_at_the_edge(run):
    rng, first_after_shift = random.Random(0), run(_first_after_shift)
    for _ in range(300):
        squares = {(rng.choice((0, 7, 8, 15)), rng.choice((0, 1, 15))) for _ in range(2)}
        sets, direction = bits.new_sets(2), rng.randrange(4)
        for row, column in squares:
            sets[0, row] |= np.uint16(1 << column)
        down, right = ((-1, 0), (1, 0), (0, -1), (0, 1))[direction]
        moved = [(row + down, column + right) for row, column in squares]
        inside = [16 * row + column for row, column in moved if 0 <= row < 16 and 0 <= column < 16]
        assert first_after_shift(sets, direction) == min(inside, default=bits.NO_SQUARE)
