"""Large, easy levels take work in step with their boxes."""

import itertools
import random
import threading

import pytest

from pushwise import Level, SolveOptions, open_collection, solve
from pushwise.levels.lurd import replay
from pushwise.solver.engine.classic import search
from pushwise.solver.engine.piecemeal import greedy
from pushwise.solver.engine.piecemeal.parts import find_parts
from pushwise.solver.search.monitor import Monitor, Stopped
from tests.solver.engine.classic.test_portfolio import cases
from tests.solver.engine.test_limits import hall

ROOM = ["## #####", "##     #", "###  $ #", "###.   #", "### $. #", "########"]
"""No box can leave it, and the greedy plan fails in it."""


def rooms(count, per_row=12):
    corridor, rows = "#" + " " * (8 * per_row + 1) + "#", []
    for _ in range(count // per_row):
        rows += [corridor, *("# " + row * per_row + "#" for row in ROOM)]
    wall = "#" * len(corridor)
    return Level.from_rows([wall, "#@" + rows[0][2:], *rows[1:], wall])


def test_the_greedy_plan_tries_places_in_step_with_the_boxes(monkeypatch):
    tried, distance = [], greedy._Room._distance
    monkeypatch.setattr(greedy._Room, "_distance", lambda *all: tried.append(1) or distance(*all))
    counts = []
    for side, boxes in ((40, 126), (120, 1300)):
        result = solve(hall(side, boxes))
        assert (result.status, result.expansions) == ("solved", boxes)
        counts.append(len(tried) / boxes)
        tried.clear()
    assert counts[1] < 1.3 * counts[0]


def test_a_block_of_goals_is_filled_from_the_inside():
    rows = [list(" " * 30) for _ in range(20)]
    for row in range(3):
        rows[3 + 2 * row][3:8], rows[10 + row][20:23] = "$ $ $", "..."
    rows[0][0] = "@"
    level = Level.from_rows(["#" * 32, *("#" + "".join(row) + "#" for row in rows), "#" * 32])
    assert level.is_solved(replay(level, greedy.solve_greedily(level, Monitor()))[1])


def test_parts_take_expansions_in_step_with_their_number():
    few, many = rooms(12), rooms(120)
    assert [len(find_parts(level)) for level in (few, many)] == [12, 120]
    assert greedy.solve_greedily(few, Monitor()) is None
    results = solve(few), solve(many)
    assert [result.status for result in results] == ["solved"] * 2
    assert results[1].expansions < 12 * results[0].expansions


def test_neither_changes_an_answer(monkeypatch):
    monkeypatch.setattr(search, "_LARGE_FLOOR", 0)
    for level, solvable in random.Random(0).sample(cases(3), 600):
        status = solve(level, SolveOptions(solver="classic")).status
        assert status == ("solved" if solvable else "unsolvable"), level.rows()


def test_the_easy_rooms_take_few_expansions(shared):
    for path in sorted((shared / "easy-rooms").iterdir()):
        level = open_collection(str(path)).entry(1).playable()
        assert solve(level, SolveOptions(max_expansions=30_000)).status == "solved", path.name


def test_the_greedy_plan_sees_a_cancel_within_one_box():
    looks, cancel = itertools.count(), threading.Event()
    cancel.is_set = lambda: next(looks) > 0
    with pytest.raises(Stopped):
        greedy.solve_greedily(hall(40, 1), Monitor(cancel=cancel))
