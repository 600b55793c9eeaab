import threading
import tracemalloc
from dataclasses import replace

import pytest

from pushwise.levels.generator import generate_level
from pushwise.levels.level import Level
from pushwise.levels.lurd import replay, to_directions
from pushwise.solver.engine.board.cells import WARM_UP_LEVEL, Board
from pushwise.solver.engine.shorten.draft import polish
from pushwise.solver.options import SolveOptions
from pushwise.solver.search.monitor import Monitor
from pushwise.solver.solve import solve

CLASSIC = SolveOptions(solver="classic")
each_solver = pytest.mark.parametrize(
    "options",
    [
        CLASSIC,
        SolveOptions(solver="optimal"),
        SolveOptions(solver="levin", policy="uniform"),
        SolveOptions(solver="levin", policy="uniform", actions="pushes"),
    ],
    ids=["classic", "optimal", "uniform", "pushes"],
)


HARD = """
#######################
##      #######      ##
#  #$$$$####### $$ #$ #
#*.   $ ##. .##     ..#
# .$$ #.$ $$  $.#   . #
#.#$.$ * $. . $.  *$#.#
#     $ ..   .*       #
# * #$.*.  $$$.*. #$* #
#.  # #.  . . $.# # $.#
# #$$  $.## ##+$    # #
#  $  ..##   ##..$  $ #
#  ##*# ##* *## #.##  #
#####  $ #   # $$ #####
#####.   ## ##   .#####
#####    ## ##    #####
####### ###############
#######  ##############
######## ##############
########   . ##########
########$# # ##########
########.$ $ ##########
########  . ###########
#######################
"""


def endless():
    """Generated. The small room has no solution, and the large one hides that from a search."""
    return Level.from_rows(HARD.split("\n")[1:-1])


def hall(side, boxes):
    """An open square with boxes spread over it, each two pushes from its goal."""
    cells = [["#"] + [" "] * (side - 2) + ["#"] for _ in range(side - 2)]
    places = [(row, column) for row in range(1, side - 3, 2) for column in range(3, side - 5, 5)]
    for row, column in places[:: len(places) // boxes][:boxes]:
        cells[row][column], cells[row][column + 2] = "$."
    cells[0][1] = "@"
    return Level.from_rows(["#" * side, *map("".join, cells), "#" * side])


@each_solver
@pytest.mark.parametrize("limit", [1, 2, 777])
def test_stops_exactly_at_the_limit_on_expansions(options, limit):
    result = solve(endless(), replace(options, max_expansions=limit))
    assert (result.status, result.expansions) == ("budget", limit)


@each_solver
def test_the_memory_cap_holds_while_the_table_grows(options):
    level = endless()
    solve(level, replace(options, max_expansions=1))
    tracemalloc.start()
    try:
        result = solve(level, replace(options, max_memory=3))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (result.status, result.detail) == ("budget", "reached the limit on memory")
    # This counts the new table's untouched pages too, while the old one is copied.
    assert 2.5 < peak / 2**20 < 5.5


def test_planning_on_a_huge_board_keeps_within_the_memory_cap():
    rows = [list(row) for row in hall(150, 1).rows()]
    rows = [[cell if cell in "#@" else " " for cell in row] for row in rows]
    for column in range(10, 50, 2):
        rows[1][column], rows[75][column] = "$."
    level = Level.from_rows(["".join(row) for row in rows])
    solve(WARM_UP_LEVEL, CLASSIC)
    tracemalloc.start()
    try:
        solve(level, replace(CLASSIC, max_memory=64, max_expansions=1))
        assert tracemalloc.get_traced_memory()[1] < 64 * 2**20
    finally:
        tracemalloc.stop()


@each_solver
def test_a_cancel_ends_the_search_after_its_slice(options):
    cancel, counts = threading.Event(), []

    def on_progress(progress):
        if not progress.note:
            counts.append(progress.expansions)
            cancel.set()

    result = solve(endless(), options, cancel=cancel, on_progress=on_progress)
    assert (result.status, [result.expansions]) == ("cancelled", counts)


@each_solver
def test_times_out(options):
    assert solve(endless(), replace(options, time_limit=0.02)).status == "timeout"


@each_solver
def test_single_steps_show_each_node_and_change_nothing(options, portfolio_only):
    level, reports = generate_level(3, 8, 8, 2), []
    stepped = solve(level, options, on_progress=reports.append, progress_interval=0)
    reports = [report for report in reports if not report.note]
    counts = [report.expansions for report in reports]
    assert counts[:200] == list(range(1, stepped.expansions + 1))[:200]
    assert reports[0].focus.state.boxes == level.start.boxes
    for player, boxes in (report.focus.state for report in reports):
        assert len(boxes | {player}) == 3
        assert boxes | {player} <= level.floor
    assert replace(stepped, seconds=0) == replace(solve(level, options), seconds=0)


@pytest.mark.parametrize(("side", "boxes"), [(150, 2), (60, 40)])
def test_the_guided_search_solves_huge_boards(monkeypatch, side, boxes):
    monkeypatch.setattr("pushwise.solver.engine.classic.search._LARGE_FLOOR", side * side)
    assert solve(hall(side, boxes), replace(CLASSIC, max_expansions=3000)).status == "solved"


def test_polish_works_through_a_solution_longer_than_one_window():
    level = hall(60, 12)
    steps = to_directions(solve(level, CLASSIC).solution)
    padded = [each for step in steps for each in (step, step ^ 1, step)]
    shorter = polish(Board.of(level), padded, float("inf"), Monitor())
    assert level.is_solved(replay(level, shorter)[1])
    assert len(shorter) <= len(steps) * 1.1
