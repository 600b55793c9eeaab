"""Optima and bounds are proofs, so each is held against exhaustive search or a known solution."""

import heapq
import itertools
from collections import Counter

import pytest

from pushwise import Level, SolveOptions, generate_level, open_collection, solve
from pushwise.levels.level import DIRECTIONS
from pushwise.levels.lurd import length
from pushwise.solver.engine.optimal import proving, search
from pushwise.solver.engine.optimal.bracket import Bracket
from pushwise.solver.search.monitor import Monitor, Stopped
from tests.solver.engine.oracle import boards
from tests.solver.engine.test_limits import endless


def least(level, metric):
    """Dijkstra's search over single steps, by both metrics."""
    ages, seen = itertools.count(), set()
    pending = [((0, 0), 0, level.start)]
    while True:
        cost, _, state = heapq.heappop(pending)
        if level.is_solved(state):
            return cost
        if state not in seen:
            seen.add(state)
            for after in filter(None, (level.step(state, each) for each in DIRECTIONS)):
                more = length("U" if after.boxes != state.boxes else "u", metric)
                heapq.heappush(
                    pending, ((cost[0] + more[0], cost[1] + more[1]), next(ages) + 1, after)
                )


def penalty_bound(level, turns):
    bracket = Bracket(level, "pushes", Monitor())
    proofs = proving.Proofs(bracket, 1)
    matched = bracket.lower_bound
    if not bracket.is_settled:
        sum(itertools.islice(proofs.by_penalties(), turns))
    return matched, bracket.lower_bound, bracket.is_settled


@pytest.mark.parametrize("most_states", [0, 1500, 10**6])
@pytest.mark.parametrize("metric", ["moves", "pushes"])
def test_ties_are_broken_by_the_other_metric_with_any_table(monkeypatch, metric, most_states):
    monkeypatch.setattr(proving, "_FIRST_TURN", 100)
    monkeypatch.setattr(proving, "_FIRST_STATES", most_states)
    monkeypatch.setattr(search, "_HEAD_START", 0)
    for seed in range(25):
        level = generate_level(seed, 7, 7, 3 + seed % 2)
        result = solve(level, SolveOptions(solver="optimal", metric=metric))
        assert length(result.solution, metric) == least(level, metric), level.rows()
        assert result.lower_bound == getattr(result, metric)


def test_penalties_raise_the_bound_and_never_past_the_optimum():
    seen = Counter()
    for board, pushes, states in boards():
        for state in (each for each in states[::6] if not board.is_solved(each)):
            matched, bound, is_lost = penalty_bound(board.starting_at(state), 25)
            if state in pushes:
                assert bound <= pushes[state] and not is_lost, board.rows(state)
            seen["raised"] += bound > matched
            seen["lost"] += is_lost
    assert seen["raised"] > 15 and seen["lost"] > 50, seen


def test_no_bound_exceeds_a_known_solution():
    for entry in itertools.chain(open_collection("tricky"), open_collection("hard")):
        best = solve(entry.level, SolveOptions(solver="levin", actions="pushes")).solution
        assert penalty_bound(entry.level, 40)[1] <= min(
            length(each, "pushes")[0] for each in (best, *entry.solutions)
        )
        cut_short = solve(entry.level, SolveOptions(solver="optimal", max_expansions=40))
        assert 0 < cut_short.lower_bound <= len(entry.solutions[0])


@pytest.mark.parametrize("metric", ["moves", "pushes"])
def test_at_the_memory_limit_a_search_ends_with_its_bound(metric):
    result = solve(endless(), SolveOptions(solver="optimal", metric=metric, max_memory=2))
    assert result.status == "unsolvable" or (result.status, result.lower_bound > 100) == (
        "budget",
        True,
    )


@pytest.mark.parametrize("metric", ["moves", "pushes"])
def test_a_stop_after_the_goal_is_found_leaves_the_bound_true(monkeypatch, metric):
    def stop(*_):
        raise Stopped("cancelled", "cancelled")

    monkeypatch.setattr("pushwise.solver.engine.a_star.search.walk_to_node", stop)
    for seed in range(10):
        level = generate_level(seed, 7, 7, 1 + seed % 2)
        bracket = Bracket(level, metric, Monitor())
        with pytest.raises(Stopped):
            sum(proving.Proofs(bracket, 1).by_search())
        assert bracket.lower_bound == least(level, metric)[0]


def test_a_round_trip_that_is_cut_short_has_a_bound():
    level = Level.from_rows(["#######", "#     #", "#@*   #", "#     #", "#######"])
    fewest = solve(level, SolveOptions(solver="optimal")).moves
    result = solve(level, SolveOptions(solver="optimal", max_expansions=1))
    assert result.status == "budget" and 1 < result.lower_bound <= fewest
