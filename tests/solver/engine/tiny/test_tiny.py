"""The search for tiny levels against exhaustive search by single steps."""

import math
from collections import Counter

import numpy as np
import pytest

from pushwise.levels.generator import generate_level
from pushwise.levels.level import DIRECTIONS, Level
from pushwise.levels.lurd import replay
from pushwise.solver.engine.board.cells import WALL, Board
from pushwise.solver.engine.board.grid import FLOOR, flooded, new_grid
from pushwise.solver.engine.board.matching import new_matching
from pushwise.solver.engine.board.routes import new_routes
from pushwise.solver.engine.runtime.instructions.bits import is_empty, load_set
from pushwise.solver.engine.runtime.jit import in_place
from pushwise.solver.engine.tiny.corrals import fence_or_all
from pushwise.solver.engine.tiny.search import solve_tiny
from pushwise.solver.options import SolveOptions, is_tiny
from pushwise.solver.search.monitor import Monitor
from pushwise.solver.solve import solve
from tests.solver.engine.classic.test_portfolio import cases
from tests.solver.engine.oracle import boards, fewest, in_order, reachable

ROOM = ["#" * 11, "#@        #", "# $  $ .. #", *["#         #"] * 3, "#  .$     #"]


def is_solved_by_it(level):
    steps = solve_tiny(Board.of(level), math.inf, Monitor())
    assert steps is None or level.is_solved(replay(level, steps)[1]), level.rows()
    return steps is not None


def test_it_solves_what_can_be_solved_and_nothing_else():
    seen = Counter()
    for level, solvable in cases(1):
        assert is_solved_by_it(level) == solvable, level.rows()
        seen[len(level.goals), solvable] += 1
    assert len(seen) == 8, seen


@in_place
def mark_fence(grid, boxes, player, marks):
    taken = load_set(grid.single, WALL)
    for box in boxes:
        taken = taken | load_set(grid.single, box)
    region = flooded(load_set(grid.single, player), load_set(grid.areas, FLOOR) ^ taken)
    fence = fence_or_all(grid, taken, region)
    for box in boxes:
        marks[box] = not is_empty(fence & load_set(grid.single, box))


def test_some_solution_with_the_fewest_pushes_begins_at_the_fence():
    rooms = [generate_level(seed, 7, 7, 3) for seed in range(6)]
    known = [each[:2] for each in boards()] + [(room, fewest(room, 0)) for room in rooms]
    narrowed = 0
    for level, pushes in known:
        board = Board.of(level)
        matching = new_matching(board, board.goal, False, new_routes(len(board.step)), Monitor())
        grid = new_grid(board, [matching.live] * 2)
        for state in (each for each in in_order(pushes)[::3] if pushes[each]):
            cells = board.squares[1:].searchsorted([state.player, *state.boxes]) + 1
            mark_fence(grid, cells[1:], cells[0], marks := np.zeros(len(board.step), bool))
            if (fence := set(board.squares[marks].tolist())) != state.boxes:
                narrowed += 1
                walked = reachable(level.starting_at(state), pushing=False)
                after = filter(None, (level.step(at, way) for at in walked for way in DIRECTIONS))
                best = {each.player for each in after if pushes.get(each) == pushes[state] - 1}
                assert best & fence, level.rows(state)
    assert narrowed > 300


@pytest.mark.parametrize(
    ("rows", "tiny", "status"),
    [
        ([*ROOM, "#       $.#"], True, "solved"),
        ([*ROOM, "#        *#"], True, "solved"),
        ([*ROOM, "#.       $#"], True, "unsolvable"),
        (["#" * 18, "#@$" + " " * 13 + ".#"], True, "solved"),
        (["#" * 19, "#@$" + " " * 14 + ".#"], False, "solved"),
        (["###", "#@#", "#$#", *["# #"] * 13, "#.#"], True, "solved"),
        (["###", "#@#", "#$#", *["# #"] * 14, "#.#"], False, "solved"),
    ],
)
def test_the_last_cell_of_a_word_and_the_edges_of_the_grid(rows, tiny, status):
    level = Level.from_rows([*rows, rows[0]])
    assert is_tiny(level) == tiny
    assert solve(level, SolveOptions(solver="classic")).status == status


def test_a_table_that_must_grow_gives_the_same_solution(monkeypatch):
    board = Board.of(Level.from_rows([*ROOM, "#       $.#", ROOM[0]]))
    usual = solve_tiny(board, math.inf, Monitor())
    monkeypatch.setattr("pushwise.solver.engine.tiny.search._USUAL_NODES", 1)
    assert solve_tiny(board, math.inf, Monitor()) == usual
