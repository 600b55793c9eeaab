import threading
from random import Random

import pytest

from pushwise import Level, SolveOptions, generate_level, solve
from pushwise.levels import first_push
from pushwise.levels.first_push import is_won, needs_push
from pushwise.levels.lurd import NoPush, replay, to_directions, winning_lurd

HALL = Level.from_rows(["#######", "#     #", "#  *  #", "#@    #", "#######"])
ONE_WAY = Level.from_rows(["#######", "#@ *  #", "#######"])
CROWD = Level.from_rows(["#######", "#     #", "# *** #", "#@    #", "#######"])
SOLVERS = ["auto", "levin", "phs", "luby", "multi", "classic", "optimal"]


def fewest(level, metric):
    """The cheapest round trip by plain search over steps, or None."""
    done, layer, cost = set(), [(level.start, False)], 0
    while layer:
        following = []
        for state, pushed in layer:
            if (state, pushed) in done:
                continue
            done.add((state, pushed))
            if pushed and state.boxes == level.goals:
                return cost
            for after in filter(None, (level.step(state, way) for way in range(4))):
                pushes = after.boxes != state.boxes
                queue = following if pushes or metric == "moves" else layer
                queue.append((after, pushed or pushes))
        layer, cost = following, cost + 1
    return None


def solved_starts():
    for seed in range(40):
        level = generate_level(seed, 7, 6, 1 + seed % 3)
        player = Random(seed).choice(sorted(level.floor - level.goals))
        yield Level.from_rows(level.rows((player, level.goals)))


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_makes_the_round_trip_if_there_is_one(solver):
    result = solve(HALL, SolveOptions(solver=solver))
    lurd, end = replay(HALL, to_directions(result.solution))
    assert (lurd, end.boxes) == (result.solution, HALL.goals)
    assert result.pushes >= 2
    assert result.log_bound is None
    result = solve(ONE_WAY, SolveOptions(solver=solver))
    assert (result.status, result.solution) == ("solved", "")


@pytest.mark.parametrize("quick_proof", [True, False])
@pytest.mark.parametrize("metric", ["moves", "pushes"])
def test_optimal_is_optimal_and_no_moves_is_a_proof(monkeypatch, metric, quick_proof):
    monkeypatch.setattr("pushwise.solver.round_trip._FIRST_TURN", 1)
    if not quick_proof:
        monkeypatch.setattr(first_push, "_may_return", lambda level: True)
    expected = [fewest(level, metric) or 0 for level in solved_starts()]
    options = SolveOptions(solver="optimal", metric=metric)
    assert [getattr(solve(level, options), metric) for level in solved_starts()] == expected
    assert 5 < expected.count(0) < 35


def test_the_quick_proof_agrees_with_plain_search():
    for level in solved_starts():
        assert needs_push(level) == (fewest(level, "moves") is not None)


def test_a_won_position_needs_no_moves_and_a_walk_wins_nothing():
    _, won = replay(HALL, to_directions(solve(HALL).solution))
    assert solve(HALL.starting_at(won)).solution == ""
    assert solve(HALL.starting_at(HALL.start, pushed=True)).solution == ""
    assert solve(HALL.starting_at(won, pushed=False)).pushes == 2
    assert (is_won(HALL, won, 0), is_won(HALL, won, 2)) == (False, True)
    with pytest.raises(NoPush):
        winning_lurd(HALL, to_directions("r"))
    assert winning_lurd(ONE_WAY, to_directions("r")) == "r"


def test_the_searches_share_the_limits_and_the_progress(monkeypatch):
    monkeypatch.setattr("pushwise.solver.round_trip._FIRST_TURN", 3)
    monkeypatch.setattr(first_push, "_may_return", lambda level: True)
    counts = []
    options = SolveOptions(solver="phs", policy="uniform", max_expansions=20)
    result = solve(
        CROWD, options, on_progress=lambda at: counts.append(at.expansions), progress_interval=0
    )
    assert (result.status, result.expansions, counts) == ("budget", 20, list(range(1, 21)))
    assert solve(CROWD, SolveOptions(solver="phs", time_limit=1e-9)).status == "timeout"
    cancel = threading.Event()
    cancel.set()
    assert solve(CROWD, options, cancel=cancel).status == "cancelled"
    # Running out of samples proves nothing.
    assert solve(ONE_WAY, SolveOptions(solver="multi", sims=1)).status == "budget"
