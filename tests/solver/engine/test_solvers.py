import math
import random
from dataclasses import replace

import pytest

from pushwise.levels.generator import generate_level
from pushwise.levels.level import DIRECTIONS, Level
from pushwise.levels.library.catalog import open_collection
from pushwise.solver.engine.classic import search
from pushwise.solver.engine.dead_position import is_dead
from pushwise.solver.engine.uniform import solve_uniform
from pushwise.solver.options import SolveOptions
from pushwise.solver.policies.uniform import UniformPolicy
from pushwise.solver.problem import SokobanProblem
from pushwise.solver.search.best_first import levin_ts
from pushwise.solver.search.monitor import Monitor, Stopped
from pushwise.solver.solve import solve
from tests.solver.engine.oracle import boards, fewest

CLASSIC = SolveOptions(solver="classic")
MOVES = SolveOptions(solver="optimal")
PUSHES = SolveOptions(solver="optimal", metric="pushes")
UNIFORM = SolveOptions(solver="levin", policy="uniform")


def level_of(text):
    return Level.from_rows(text.split("|"))


def test_every_answer_agrees_with_exhaustive_search(portfolio_only):
    statuses = []
    for board, pushes, states in boards():
        steps = fewest(board, 1)
        for state in states[::3]:
            level = board.starting_at(state, pushed=True)
            statuses.append(solve(level, CLASSIC).status)
            assert statuses[-1] == ("solved" if state in pushes else "unsolvable"), level.rows()
            assert is_dead(board, state) == (state not in pushes), level.rows()
            for options, best in ((MOVES, steps), (PUSHES, pushes)):
                result = solve(level, options)
                assert result.status == statuses[-1], level.rows()
                assert getattr(result, options.metric) == best.get(state), level.rows()
    assert statuses.count("solved") > 1500
    assert statuses.count("unsolvable") > 300


def test_what_a_star_finds_on_a_tiny_level_is_shortened_only_if_it_is_long(monkeypatch):
    levels = [generate_level(seed, 9, 9, 3) for seed in range(30)]

    def lengths(short_enough):
        monkeypatch.setattr(search, "_SHORT_ENOUGH", short_enough)
        return [solve(level, CLASSIC).moves for level in levels]

    found, shortened = lengths(math.inf), lengths(0)
    middle = sorted(found)[len(found) // 2]
    assert sum(shortened) < sum(lengths(middle)) < sum(found)
    assert lengths(middle) == [
        after if before > middle else before for before, after in zip(found, shortened, strict=True)
    ]


def test_a_tiny_level_goes_on_to_the_portfolio_however_the_work_is_sliced(monkeypatch):
    monkeypatch.setattr(search, "_TINY_WORK", 100)
    guided, handed_over, count = search.decide, [], 0
    solve(level_of("#####|#@$.#|#####"), CLASSIC)
    monkeypatch.setattr(search, "decide", lambda *all: handed_over.append(1) or guided(*all))
    for board, pushes, states in boards():
        for state in states[::30]:
            level, count = board.starting_at(state, pushed=True), count + 2
            result = solve(level, CLASSIC)
            assert result.status == ("solved" if state in pushes else "unsolvable"), level.rows()
            stepped = solve(level, CLASSIC, on_progress=lambda _: None, progress_interval=0)
            assert (stepped.solution, stepped.expansions) == (result.solution, result.expansions)
            if result.expansions > 2:
                fewer, count = result.expansions - 2, count + 1
                assert solve(level, replace(CLASSIC, max_expansions=fewer)).expansions == fewer
    assert count / 10 < len(handed_over) < count


@pytest.mark.parametrize("seed", range(12))
def test_classic_and_optimal_agree_on_larger_positions(seed):
    """Too large for the oracle; keys take two words, and nodes are expanded more than once."""
    rng, level = random.Random(seed), generate_level(seed, 12, 11, 5)
    state = level.start
    for _ in range(8):
        here = level.starting_at(state)
        assert solve(here, CLASSIC).status == solve(here, PUSHES).status, here.rows()
        for _ in range(15):
            state = level.step(state, rng.choice(DIRECTIONS)) or state


@pytest.mark.parametrize("options", [CLASSIC, MOVES, PUSHES, UNIFORM])
@pytest.mark.parametrize(
    ("rows", "pushes"),
    [
        ("###|#@#|###", 0),
        ("####|#@*#|####", 0),
        ("######|#    #|#+$  #|#    #|######", 1),
        ("#######|#@* $.#|## #  #|##    #|#######", None),
        ("#####|#  ##|# $##|#@*.#|#####", 2),
    ],
)
@pytest.mark.parametrize("tiny_boxes", [0, 4])
def test_unusual_starts(monkeypatch, options, rows, pushes, tiny_boxes):
    monkeypatch.setattr("pushwise.solver.options._TINY_BOXES", tiny_boxes)
    level = level_of(rows)
    assert fewest(level, 0).get(level.start) == pushes
    assert solve(level, options).status == ("unsolvable" if pushes is None else "solved")


def test_optimal_matches_the_reference_lengths(shared):
    lengths = (shared / "optimal" / "hard.txt").read_text().split()
    levels = open_collection(str(shared / "boxoban" / "hard" / "000.txt"))
    for index in range(30):
        assert solve(levels[index].level, MOVES).moves == int(lengths[index])


def levin_outcome(search, limit):
    monitor = Monitor(max_expansions=limit)
    try:
        return search(monitor), monitor.expansions
    except Stopped as stop:
        return stop.status, monitor.expansions


def test_compiled_uniform_levin_is_the_generic_search():
    levels = [level.starting_at(state) for level, _, states in boards() for state in states[::30]]
    levels += [generate_level(seed, 12, 12, 2) for seed in range(6)]
    kinds = set()
    for level in levels:

        def generic(monitor, level=level):
            found = levin_ts(SokobanProblem(level), UniformPolicy(), monitor)
            return found and (found.actions, math.log(len(found.actions) + 1) - found.log_prob)

        def engine(monitor, level=level):
            answer = solve_uniform(level, UNIFORM, monitor)
            return None if answer.directions is None else tuple(answer)

        expected, expansions = levin_outcome(generic, 5000)
        kinds.add(type(expected))
        assert levin_outcome(engine, 5000) == (expected, expansions), level.rows()
        assert levin_outcome(engine, expansions) == (expected, expansions), level.rows()
    assert kinds == {tuple, str, type(None)}
