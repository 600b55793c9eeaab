import dataclasses
import math
import threading

import pytest

from pushwise import Level, PushwiseError, SolveOptions, generate_level, solve
from pushwise.solver import solve as solve_module
from pushwise.solver.policies.model import policy_path
from pushwise.solver.result import Answer

GUIDED = ["levin", "phs", "luby", "multi"]
STUCK = Level.from_rows(["#####", "#$ @#", "#  .#", "#####"])
# One box is in a corner, and the others give a search plenty to do.
HOPELESS = Level.from_rows(
    ["#########", "#$     .#", "# $ $ $ #", "#  $ $  #", "# ..... #", "#   @   #", "#########"]
)


def wins(level, lurd):
    """An oracle that works on the XSB text, with none of the product's rules."""
    cells = {(y, x): c for y, row in enumerate(level.rows()) for x, c in enumerate(row)}
    boxes = {place for place, c in cells.items() if c in "$*"}
    ((y, x),) = (place for place, c in cells.items() if c in "@+")
    for letter in lurd:
        dy, dx = {"u": (-1, 0), "d": (1, 0), "l": (0, -1), "r": (0, 1)}[letter.lower()]
        y, x = y + dy, x + dx
        assert cells[y, x] != "#"
        assert letter.isupper() == ((y, x) in boxes)
        if letter.isupper():
            assert cells[y + dy, x + dx] != "#"
            assert (y + dy, x + dx) not in boxes
            boxes ^= {(y, x), (y + dy, x + dx)}
    return all(cells[box] in ".*+" for box in boxes)


@pytest.mark.parametrize("solver", GUIDED)
@pytest.mark.parametrize("size", [(5, 3, 1), (7, 9, 2), (10, 10, 3), (16, 8, 1)])
def test_the_shipped_policy_solves_boards_of_any_size(solver, size):
    level = generate_level(3, *size)
    result = solve(level, SolveOptions(solver=solver))
    assert wins(level, result.solution)
    assert result.moves == len(result.solution) <= result.expansions
    assert result.pushes == sum(letter in "LURD" for letter in result.solution)
    assert result.evaluations > 0
    if solver == "levin":
        assert math.log(result.expansions) <= result.log_bound + 1e-9
    else:
        assert result.log_bound is None


def test_the_shipped_policy_is_small_and_far_better_than_none():
    assert policy_path("default").stat().st_size <= 5_000_000
    levels = [generate_level(seed, 9, 9, 3) for seed in range(12)]
    guided, blind = (
        sum(
            solve(level, SolveOptions(solver="levin", policy=policy)).expansions for level in levels
        )
        for policy in ("default", "uniform")
    )
    assert guided * 30 < blind


@pytest.mark.parametrize("mix", ["bayes", "local", "varying"])
def test_mixtures_solve_within_their_bound(mix):
    level = generate_level(1, 7, 7, 2)
    result = solve(level, SolveOptions(solver="levin", policy=("uniform", "default"), mix=mix))
    assert wins(level, result.solution)
    assert math.log(result.expansions) <= result.log_bound + 1e-9


@pytest.mark.parametrize("solver", GUIDED)
def test_results_repeat_whatever_was_cached_or_solved_before(solver):
    def run(seed):
        result = solve(generate_level(5), SolveOptions(solver=solver, noise=0.1, seed=seed))
        return dataclasses.replace(result, seconds=0, network_seconds=0, seed=0)

    first, other = run(1), run(2)
    assert run(1) == first
    assert (other != first) == (solver in ("luby", "multi"))


@pytest.mark.parametrize("solver", [*GUIDED, "auto"])
def test_a_level_that_starts_solved(solver):
    result = solve(Level.from_rows(["####", "#@*#", "####"]), SolveOptions(solver=solver))
    assert (result.status, result.solution, result.moves) == ("solved", "", 0)


def test_only_a_complete_search_proves_a_level_unsolvable():
    statuses = [solve(STUCK, SolveOptions(solver=solver, sims=3)).status for solver in GUIDED]
    assert statuses == ["unsolvable", "unsolvable", "budget", "budget"]


@pytest.mark.parametrize("solver", GUIDED)
def test_limits_and_cancellation(solver):
    capped = solve(HOPELESS, SolveOptions(solver=solver, max_expansions=25))
    assert (capped.status, capped.expansions, capped.solution) == ("budget", 25, None)
    assert solve(HOPELESS, SolveOptions(solver=solver, time_limit=1e-9)).status == "timeout"

    cancel, counts = threading.Event(), []

    def watch(progress):
        counts.append(progress.expansions)
        if progress.expansions == 7:
            cancel.set()

    options = SolveOptions(solver=solver)
    result = solve(HOPELESS, options, cancel=cancel, on_progress=watch, progress_interval=0)
    assert (result.status, counts) == ("cancelled", [1, 2, 3, 4, 5, 6, 7])


def test_the_memory_limit_ends_a_search():
    result = solve(HOPELESS, SolveOptions(solver="phs", policy="uniform", max_memory=1))
    assert (result.status, result.detail) == ("budget", "reached the limit on memory")


def test_auto_names_the_solver_it_used():
    assert solve(generate_level(0, 7, 7, 2)).solver == "optimal"
    large = solve(generate_level(0, 20, 20, 8), SolveOptions(max_expansions=1))
    assert large.solver == "classic"


@pytest.mark.parametrize("directions", [[0], [2]])
def test_a_wrong_answer_is_never_reported_as_a_solution(monkeypatch, directions):
    monkeypatch.setattr(solve_module, "_backend", lambda *_: lambda *_: Answer(directions))
    result = solve(STUCK)
    assert (result.status, result.solution) == ("error", None)


@pytest.mark.parametrize(
    "options",
    [
        {"solver": "dfs"},
        {"noise": math.nan},
        {"noise": 1.5},
        {"sims": 0},
        {"time_limit": -1},
        {"policy": ()},
        {"mix": "varying"},
        {"weights": (1, 2)},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(PushwiseError):
        SolveOptions(**options)
