import itertools
import math
import random
import threading
import tracemalloc

import pytest

import pushwise
from pushwise import Entry, SolveOptions, open_collection, solve, write_levels
from pushwise.cli.output import LiveLine
from pushwise.errors import MoveError, PushwiseError
from pushwise.levels.level import DIRECTIONS, Level
from pushwise.levels.lurd import Unfinished, count_pushes, replay, to_directions, winning_lurd
from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.optimal.bracket import Bracket
from pushwise.solver.engine.optimal.improving import pooled
from pushwise.solver.engine.shorten.draft import polish
from pushwise.solver.search.monitor import Monitor
from tests.bench.driver import run
from tests.solver.engine.optimal.test_bounds import least
from tests.solver.engine.oracle import boards, fewest
from tests.solver.engine.test_limits import hall


def shorten(level, steps, **options):
    """Of steps that need not win, too."""
    lurd = "".join("udlr"[step] for step in steps)
    try:
        result = pushwise.shorten(level, lurd, **options)
    except Unfinished:
        result = pushwise.shorten(level, lurd, stretch=(0, len(lurd)), **options)
    return to_directions(result.solution)


def level_of(text):
    return Level.from_rows(text.split("|"))


def pushes_and_moves(level, steps):
    return count_pushes(replay(level, steps)[0]), len(steps)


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
        assert pushes_and_moves(level, by_pushes) == least(level, "pushes"), level.rows()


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


def test_it_stops_at_the_bound_and_solves_first_if_it_must():
    level = open_collection("medium").entry(30).level
    best = solve(level, SolveOptions(solver="optimal", metric="pushes"))
    result = pushwise.shorten(level, metric="pushes", time_limit=600)
    assert (result.pushes, result.moves, result.optimal) == (best.pushes, best.moves, True)
    assert result.lower_bound == result.pushes <= result.pushes_before
    lost = pushwise.shorten(level_of("#####|#$@.#|#####"))
    assert (lost.status, lost.solution) == ("unsolvable", None)


def test_solutions_are_pooled_where_they_meet():
    level = level_of("########|#      #|#@$   .#|#      #|########")
    bracket = Bracket(level, "moves", Monitor())
    given = [to_directions(each) for each in ("ududRRRR", "RRRududR")]
    assert replay(level, pooled(bracket, given))[0] == "RRRR"


def test_a_stretch_of_a_round_trip_still_wins():
    level = level_of("#######|#     #|#@*   #|#     #|#######")
    found = pushwise.shorten(level, "RurrdL", stretch=(0, 6)).solution
    assert winning_lurd(level, to_directions(found)) == found


def test_a_solved_level_with_no_round_trip_needs_no_moves():
    hall_above = "########|#      #|# *  * #|#    * #|#      #|"
    level = level_of(hall_above + "### ####|#@* ####|##  ####|########")
    result = pushwise.shorten(level)
    assert (result.solution, result.optimal) == ("", True)


@pytest.mark.parametrize("metric", ["moves", "pushes"])
def test_it_keeps_within_its_memory(metric):
    level = hall(20, 8)
    lurd, reports, cancel = solve(level).solution, itertools.count(), threading.Event()
    pushwise.shorten(level, lurd, metric=metric, time_limit=0.01)
    cancel.is_set = lambda: next(reports) > 600
    tracemalloc.start()
    try:
        pushwise.shorten(level, lurd, metric=metric, max_memory=16, cancel=cancel, time_limit=600)
        assert tracemalloc.get_traced_memory()[1] < 18 << 20
    finally:
        tracemalloc.stop()


def test_ctrl_c_keeps_the_best_so_far(tmp_path, capsys, monkeypatch):
    level = hall(30, 12)
    padded = "ud".join(["d", "u" + solve(level).solution])
    write_levels(path := tmp_path / "mine.sok", [Entry.of(level, solutions=[padded])] * 2)

    def interrupt(line, text):
        if text and f"{len(padded):,} moves" not in text and "solving" not in text:
            raise KeyboardInterrupt

    monkeypatch.setattr(LiveLine, "show", interrupt)
    assert run(capsys, "shorten", path, "--time-limit", 600, "--out", path)[0] == 130
    first, second = open_collection(str(path))
    assert len(first.solutions[0]) < len(padded) == len(second.solutions[0])
