"""Attempts far shorter than the real ones, so that small levels need waypoints."""

import itertools
import math
import random
import threading
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from pushwise.levels.generator import generate_level
from pushwise.levels.lurd import replay
from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.board.walks import walk_moves
from pushwise.solver.engine.classic import strategies
from pushwise.solver.engine.classic.attempt import Attempt
from pushwise.solver.engine.classic.portfolio import Portfolio
from pushwise.solver.engine.classic.search import decide
from pushwise.solver.engine.classic.walking import solve_by_walking
from pushwise.solver.engine.deadlocks import patterns
from pushwise.solver.engine.guidance.weights import Weights, load_weights, networks_of, save_weights
from pushwise.solver.options import SolveOptions
from pushwise.solver.search.monitor import Monitor
from pushwise.solver.solve import solve
from tests.solver.engine.oracle import boards
from tests.solver.engine.test_limits import endless

pytestmark = pytest.mark.usefixtures("portfolio_only")

CLASSIC = SolveOptions(solver="classic")


def cases(stride):
    return [
        (board.starting_at(state, pushed=True), state in pushes)
        for board, pushes, states in boards()
        for state in states[::stride]
        if not board.is_solved(state)
    ]


@pytest.fixture
def short_turns(monkeypatch):
    main = strategies.MAIN._replace(work=1)
    others = [each._replace(work=2500) for each in strategies.ROTATION if not each.is_main]
    monkeypatch.setattr(strategies, "schedule", lambda: itertools.cycle([main, *others]))


@pytest.mark.parametrize("threads", [1, 3])
def test_every_kind_of_attempt_keeps_answers_true(monkeypatch, short_turns, threads):
    run, through_waypoints = Attempt.run, []

    def spy(attempt, *arguments):
        if (moves := run(attempt, *arguments)) and not attempt.is_whole:
            through_waypoints.append(moves)
        return moves

    monkeypatch.setattr(Attempt, "run", spy)
    uninformed, deciders = networks_of(Weights(0 * load_weights().array)), Counter()
    for level, solvable in cases(8 * threads):
        board = Board.of(level)
        moves, strategy = decide(Portfolio(board, uninformed, threads), Monitor())
        assert (moves is not None) == solvable, (strategy, level.rows())
        if solvable:
            assert level.is_solved(replay(level, walk_moves(board, moves, Monitor()))[1]), strategy
        deciders[strategy] += 1
    assert {"main", "opening", "bridging"} <= set(deciders), deciders
    assert through_waypoints


def test_walking_alone_keeps_answers_true():
    for level, solvable in cases(3):
        moves = solve_by_walking(board := Board.of(level), math.inf, random.Random(0), Monitor(), 1)
        assert (moves is not None) == solvable, level.rows()
        assert not moves or level.is_solved(replay(level, walk_moves(board, moves, Monitor()))[1])


def test_walking_decides_only_where_it_may(monkeypatch):
    turns = [each for each in strategies.ROTATION if not each.is_guided]
    monkeypatch.setattr(strategies, "schedule", lambda: itertools.cycle(turns))
    level = generate_level(0, 8, 8, 3)

    def turn(finish=None, **options):
        return Portfolio(Board.of(level, finish), (), **options).take_turn(Monitor(max_bytes=1e8))

    assert turn().strategy == "walking"
    assert turn(level.start.player) is turn(guided_only=True) is turn(memory_share=1e-9) is None


def test_deadlocks_learnt_at_once_and_shared_keep_answers_true(monkeypatch):
    monkeypatch.setattr(patterns, "_FIRST_DEBT", -1)
    monkeypatch.setattr(patterns, "LEARNING_SHARE", 20)
    rotation = [each._replace(work=1500) for each in strategies.ROTATION]
    monkeypatch.setattr(strategies, "schedule", lambda: itertools.cycle(rotation))
    uninformed, learnt = networks_of(Weights(0 * load_weights().array)), 0
    for level, solvable in cases(8):
        attempts = []
        portfolio = Portfolio(Board.of(level), uninformed, on_turn=attempts.append)
        assert (decide(portfolio, Monitor()).moves is not None) == solvable, level.rows()
        learnt += sum(side.state["count"] for side in attempts[0].patterns)
    assert learnt > 100


@pytest.mark.parametrize("solver", ["classic", "levin"])
def test_the_wildest_weights_keep_answers_true(tmp_path, solver):
    weights = np.random.default_rng(0).choice([-31.9, 31.9], load_weights().array.shape)
    save_weights(Weights(weights), tmp_path / "wild.npz")
    options = SolveOptions(solver=solver, actions="pushes", push_policy=str(tmp_path / "wild.npz"))
    for level, solvable in cases(30):
        assert solve(level, options).status == ("solved" if solvable else "unsolvable"), (
            level.rows()
        )


def test_planned_levels_agree_with_the_search_over_single_pushes():
    rng, statuses = random.Random(0), Counter()
    for seed in range(40):
        level = generate_level(seed // 4, 8, 8, 5)
        box, free = rng.choice(sorted(level.start.boxes)), level.floor - level.start.boxes
        moved = level.start.boxes ^ {box, rng.choice(sorted(free - {level.start.player}))}
        level = level.starting_at(level.start._replace(boxes=moved))
        expected = solve(level, SolveOptions(solver="optimal")).status
        assert solve(level, CLASSIC).status == expected, level.rows()
        statuses[expected] += 1
    assert min(statuses["solved"], statuses["unsolvable"]) > 5


def test_one_thread_gives_one_result_however_the_work_is_sliced(short_turns):
    for level, _ in cases(40):
        stepped = solve(level, CLASSIC, on_progress=lambda _: None, progress_interval=0)
        assert replace(stepped, seconds=0) == replace(solve(level, CLASSIC), seconds=0)


def test_threads_report_in_the_callers_thread_and_end_with_it(short_turns):
    cancel, callers, counts = threading.Event(), set(), []

    def on_progress(progress):
        callers.add(threading.current_thread())
        counts.append((progress.expansions, threading.active_count()))
        if len(counts) == 40:
            cancel.set()

    solve(endless(), replace(CLASSIC, max_expansions=1))
    before, options = threading.active_count(), replace(CLASSIC, threads=2)
    result = solve(endless(), options, cancel=cancel, on_progress=on_progress, progress_interval=0)
    assert (result.status, result.expansions) == ("cancelled", counts[-1][0])
    assert callers == {threading.current_thread()}
    assert counts[-1][1] >= before + 2 > threading.active_count()


@pytest.mark.parametrize(
    ("limit", "status"),
    [({"max_expansions": 300}, "budget"), ({"time_limit": 0.05}, "timeout")],
)
def test_threads_stop_at_the_limits(short_turns, limit, status):
    assert solve(endless(), replace(CLASSIC, threads=2, **limit)).status == status
