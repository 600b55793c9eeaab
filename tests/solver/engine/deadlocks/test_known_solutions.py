"""No rule may cut a position on a known solution, forward or backward. New rules belong here."""

import numpy as np
import pytest

from pushwise import Level, SolveOptions, generate_level, open_collection, solve
from pushwise.levels.library.catalog import BUNDLED
from pushwise.levels.lurd import play, to_directions
from pushwise.solver.engine.board.cells import WALL, Board
from pushwise.solver.engine.board.grid import FLOOR, GOALS, fits_grid, has_blocked_square, new_grid
from pushwise.solver.engine.board.matching import new_matching
from pushwise.solver.engine.board.table import TALLY
from pushwise.solver.engine.dead_position import find_deadlock
from pushwise.solver.engine.deadlocks.proof import new_prover, prove_lost
from pushwise.solver.engine.deadlocks.squares import closes_square
from pushwise.solver.engine.runtime.instructions.bits import load_set
from pushwise.solver.engine.runtime.jit import in_place
from pushwise.solver.search.monitor import Monitor
from tests.solver.engine.deadlocks.test_patterns import cut_after_learning
from tests.solver.engine.oracle import boards, reachable

QUICK = SolveOptions(solver="classic", max_expansions=1000)


@in_place
def has_square(step, blocked, goal, boxes):
    for box in boxes:
        if closes_square(step, blocked, goal, box):
            return True
    return False


@in_place
def has_square_of_bits(grid, boxes):
    taken = load_set(grid.single, WALL)
    for box in boxes:
        taken = taken | load_set(grid.single, box)
    free = load_set(grid.areas, FLOOR) ^ taken
    return has_blocked_square(free, taken & ~load_set(grid.areas, GOALS))


def cut_positions(level, states, pulls):
    board = Board.of(level)
    prover, tally, end = new_prover(board), np.zeros(1, TALLY)[0], board.ends(pulls)[1]
    matching, position = new_matching(board, end, pulls, prover.routes, Monitor()), prover.position
    grid = new_grid(board, [matching.live] * 2) if fits_grid(board) else None
    cut = cut_after_learning(level, pulls, states[::3], states)
    for state in states:
        player, *position.boxes[:] = (
            board.squares[1:].searchsorted([state.player, *state.boxes]) + 1
        )
        position.blocked[:] = 0
        position.blocked[[WALL, *position.boxes]] = 1
        is_square = not pulls and (
            has_square(board.step, position.blocked, end, position.boxes)
            or (grid and has_square_of_bits(grid, position.boxes))
        )
        if is_square or prove_lost(prover, matching, end, pulls, int(player), WALL, tally):
            cut.add(state)
    return cut


def check(level, lurd):
    pushed = [state for letter, state in play(level, to_directions(lurd)) if letter.isupper()]
    for pulls in (False, True):
        assert not cut_positions(level, [level.start, *pushed], pulls), (pulls, level.rows())
    return len(pushed)


def test_the_bundled_solutions_and_those_of_crowded_levels():
    known = [(each.level, each.solutions[0]) for name in BUNDLED for each in open_collection(name)]
    crowded = (generate_level(seed, 12 + seed % 9, 13, 30) for seed in range(25))
    known += [(level, solve(level).solution) for level in crowded]
    assert sum(check(*each) for each in known) > 3000


def test_solutions_of_designed_levels(shared):
    levels = list(open_collection(str(shared / "designed" / "valid.xsb")))[::6]
    found = [(each.level, solve(each.level, QUICK).solution) for each in levels if each.level]
    assert sum(check(level, lurd) for level, lurd in found if lurd) > 3000


def test_the_walk_would_notice_a_cut():
    level = Level.from_rows(["######", "#.$$.#", "#    #", "# @  #", "######"])
    assert cut_positions(level, [level.start], False) == {level.start}


@pytest.mark.parametrize(
    ("rows", "rule", "boxes", "squares"),
    [
        ("######|#$  .#|# @  #|######", "dead square", {7}, set()),
        ("#######|#.$$ .#|#     #|#  @  #|#######", "frozen", {9, 10}, set()),
    ],
)
def test_a_proof_names_its_rule_its_boxes_and_the_players_area(rows, rule, boxes, squares):
    level = Level.from_rows(rows.split("|"))
    found = find_deadlock(level, level.start)
    assert level.start.player in found.area and not found.area & found.boxes
    assert found[:3] == (rule, boxes, squares)


def test_the_boxes_that_a_proof_names_lose_by_themselves():
    rules = set()
    for level, pushes, states in boards():
        for state in (each for each in states[::2] if each not in pushes):
            found = find_deadlock(level, state)
            rules.add(found.rule)
            assert found.boxes <= state.boxes
            if found.rule in ("dead square", "frozen", "matching", "pattern"):
                alone = level.starting_at(state._replace(boxes=found.boxes))
                assert not any(each.boxes <= level.goals for each in reachable(alone)), level.rows(
                    state
                )
    assert len(rules) >= 5, rules
