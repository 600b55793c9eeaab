import heapq
import math
import random
import threading

import pytest

from pushwise import SolveOptions, open_collection, solve
from pushwise.errors import MoveError, PushwiseError
from pushwise.levels.level import DIRECTIONS, Level
from pushwise.levels.lurd import count_pushes, replay, to_directions
from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.shorten import polish, shorten
from pushwise.solver.search.monitor import Monitor
from tests.solver.engine.oracle import boards, fewest


def level_of(text):
    return Level.from_rows(text.split("|"))


def pushes_and_moves(level, steps):
    return count_pushes(replay(level, steps)[0]), len(steps)


def fewest_pushes_then_moves(level):
    pending, seen = [(0, 0, level.start.player, sorted(level.start.boxes), level.start)], set()
    while True:
        pushes, moves, _, _, state = heapq.heappop(pending)
        if level.is_solved(state):
            return pushes, moves
        if state not in seen:
            seen.add(state)
            for after in filter(None, (level.step(state, each) for each in DIRECTIONS)):
                cost = (pushes + (after.boxes != state.boxes), moves + 1)
                heapq.heappush(pending, (*cost, after.player, sorted(after.boxes), after))


def rambling_solutions():
    """Random walks among the solvable states, from each board's hardest one."""
    rng = random.Random(3)
    for level, pushes, states in boards()[:40]:
        level = level.starting_at(max(states, key=lambda state: pushes.get(state, -1)))
        state, steps = level.start, []
        while not level.is_solved(state):
            direction = rng.choice(DIRECTIONS)
            after = level.step(state, direction)
            if after in pushes and (len(steps) < 200 or pushes[after] <= pushes[state]):
                state = after
                steps.append(direction)
        yield level, steps


def test_given_time_it_finds_the_best_by_either_metric():
    for level, steps in rambling_solutions():
        by_moves = shorten(level, steps, time_limit=60)
        by_pushes = shorten(level, steps, metric="pushes", time_limit=60)
        assert all(level.is_solved(replay(level, each)[1]) for each in (by_moves, by_pushes))
        assert len(by_moves) == fewest(level, 1)[level.start], level.rows()
        assert pushes_and_moves(level, by_pushes) == fewest_pushes_then_moves(level), level.rows()


def test_it_goes_on_where_displacing_one_box_gains_no_more():
    for number in range(1, 21):
        level = open_collection("hard").entry(number).level
        few_pushes = solve(level, SolveOptions(solver="optimal", metric="pushes")).solution
        near = polish(Board.of(level), to_directions(few_pushes), math.inf, Monitor())
        if len(near) > (moves := solve(level, SolveOptions(solver="optimal")).moves):
            assert len(shorten(level, near, time_limit=60)) == moves
            return
    pytest.fail("no level needed more than the near passes")


def test_it_removes_loops_and_detours():
    level = level_of("#######|#     #|#@$  .#|#     #|#######")
    assert replay(level, shorten(level, to_directions("udRRurrdLullldrRR")))[0] == "RRR"


@pytest.mark.parametrize("metric", ["moves", "pushes"])
def test_it_keeps_the_end_of_any_legal_walk(metric):
    rng, order = random.Random(2), -1 if metric == "moves" else 1
    for level, _, _ in boards():
        state, walk = level.start, []
        for direction in rng.choices(DIRECTIONS, k=120):
            if after := level.step(state, direction):
                state = after
                walk.append(direction)
        shorter = shorten(level, walk, metric=metric)
        end = replay(level, shorter)[1]
        assert end == state or (level.is_solved(end) and level.is_solved(state))
        assert pushes_and_moves(level, shorter)[::order] <= pushes_and_moves(level, walk)[::order]


def test_a_level_that_starts_solved_keeps_a_push():
    level = level_of("#######|#     #|#@*   #|#     #|#######")
    assert replay(level, shorten(level, to_directions("RRurrdLL")))[0] in ("RurrdL", "RdrruL")


def test_a_cancel_returns_the_steps_it_was_given():
    cancel, steps = threading.Event(), to_directions("udR")
    cancel.set()
    assert shorten(level_of("#####|#   #|#@$.#|#####"), steps, cancel=cancel) == steps


def test_it_refuses_illegal_steps_and_unknown_metrics():
    level = level_of("#####|#@$.#|#####")
    with pytest.raises(MoveError, match="move 1"):
        shorten(level, to_directions("l"))
    with pytest.raises(PushwiseError, match="'lines'"):
        shorten(level, [], metric="lines")
