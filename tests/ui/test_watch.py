"""Searching and playback, through posted events."""

import math
import threading
import time
from dataclasses import replace

import pygame
import pytest

from app.levels.lurd import to_directions, winning_lurd
from app.solver.policies.model import policy_path
from app.solver.search.monitor import Focus, Progress
from app.ui.model.play import solver_queries
from tests.ui.boards import ROOM, SUBTLE, hall
from tests.ui.driver import post

FULL_SPEED = ["up"] * 8


def choose(ui, solver):
    ui.press("c")
    ui.click(solver)


def searching(ui):
    ui.press("3", *FULL_SPEED, "space")
    (search,) = ui.session.lab.searches
    ui.until(lambda: search.expansions > 20)
    return search


def test_win_a_level_cancel_a_search_and_watch_both_algorithms(launch):
    ui = launch("first-steps", 3)
    ui.press("space")
    ui.until(lambda: ui.session.tab == "replay")
    solution = ui.session.playback.lurd
    ui.press("escape")
    ui.walk(solution)
    assert ui.game.won
    ui.press("return", "3", "right")
    (search,) = ui.session.lab.searches
    ui.until(lambda: search.expansions == 1)
    ui.click("Cancel")
    ui.settle()
    assert (search.result.status, ui.session.tab) == ("cancelled", "solver")
    for solver in ("LevinTS", "LubyTS"):
        ui.press("3", *FULL_SPEED)
        choose(ui, solver)
        ui.click("Search")
        ui.until(lambda: ui.session.tab == "replay")
        playback = ui.session.playback
        assert playback.title == f"{solver} solution"
        ui.until(lambda playback=playback: not playback.playing, 0.1)
        assert ui.play.level.is_solved(playback.position.state)
    assert ui.game.position.moves == 0


@pytest.mark.parametrize("solver", ["Auto", "PHS*", "multiTS", "Classic", "Optimal"])
def test_each_solver_searches_from_the_players_position(launch, solver):
    ui = launch(ROOM)
    ui.walk("Ru")
    ui.press("3", *FULL_SPEED)
    choose(ui, solver)
    ui.press("space")
    ui.until(lambda: ui.session.tab == "replay")
    lurd = "Ru" + ui.session.playback.lurd
    assert winning_lurd(ui.play.level, to_directions(lurd)) == ui.play.solver_best
    assert ui.play.own_best is None


def test_parameters_reach_the_search(launch):
    ui = launch(hall(20))
    ui.press("3", *FULL_SPEED)
    choose(ui, "LubyTS")
    for name in (
        "Policy right",
        "Noise ε right",
        "Shortest run left",
        "Seed right",
        "Node limit right",
    ):
        ui.click(name)
    ui.press("space")
    ui.settle()
    (search,) = ui.session.lab.searches
    assert (search.options.policy, search.options.noise, search.options.seed) == (
        "uniform",
        0.01,
        1,
    )
    assert (search.result.status, search.expansions) == ("budget", 100)
    assert list(search.runs) == [16, 32, 16, 64]


def test_single_steps_show_each_node_with_its_arrows_heat_and_bound(launch):
    ui = launch("medium", 1)
    ui.press("3", "right")
    (search,) = ui.session.lab.searches
    ui.until(lambda: search.ghost.arrows)
    assert search.ghost.state == ui.play.level.start
    assert sum(search.ghost.arrows) == pytest.approx(1)
    ui.press(*["right"] * 7)
    ui.until(lambda: search.expansions >= 8 and search.ghost.state == search.progress.focus.state)
    time.sleep(0.1)
    ui.frames(10)
    assert search.expansions == search.visits.total() == len(search.curve) == 8
    assert all(math.log(count) <= log_cost + 1e-9 for count, log_cost in search.curve)


def test_the_pace_is_expansions_a_second(launch):
    ui = launch(hall(20))
    ui.press("3", "right")
    (search,) = ui.session.lab.searches
    ui.until(lambda: search.expansions == 1)
    ui.press("up", "up", "up")
    for second in (1, 2):
        ui.frames(seconds=1)
        ui.until(lambda second=second: search.expansions > 10 * second, seconds=0)
        time.sleep(0.05)
        assert search.expansions == 1 + 10 * second


def test_a_compiled_search_steps_node_by_node_then_runs_in_slices(launch):
    ui = launch(hall(20))
    ui.press("3")
    ui.click("Policy right")
    ui.press("right", "right", "right")
    (search,) = ui.session.lab.searches
    ui.until(lambda: search.expansions >= 3)
    assert search.expansions == 3
    ui.press(*FULL_SPEED)
    ui.until(lambda: search.expansions > 20_000)
    assert search.visits.total() < 1000


def test_a_race_runs_two_solvers_on_one_position(launch):
    ui = launch("first-steps", 4)
    ui.press("3", "r", *FULL_SPEED)
    ui.click("Right solver")
    choose(ui, "Optimal")
    ui.press("space")
    ui.settle()
    left, right = (search.result for search in ui.session.lab.searches)
    assert (left.solver, right.solver) == ("levin", "optimal")
    assert right.moves <= left.moves
    assert not ui.spot("board").colliderect(ui.spot("second board"))
    ui.click("Replay right")
    assert ui.session.playback.lurd == right.solution


@pytest.mark.parametrize("keys", [["escape"], ["n"], ["1", "up"]])
def test_cancelling_changing_level_or_moving_stops_the_search(launch, keys):
    ui = launch(hall(20) + "\n" + ROOM)
    search = searching(ui)
    ui.press(*keys)
    assert search.result.status == "cancelled"
    ui.settle()
    assert ui.session.tab != "replay"


def test_closing_the_window_stops_the_search(launch):
    ui = launch(hall(20))
    before = set(threading.enumerate())
    searching(ui)
    post(pygame.QUIT)
    ui.window.run()
    launch(ROOM)
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def test_a_proof_of_no_solution_is_shown_as_one(launch):
    ui = launch(SUBTLE)
    ui.press("space")
    ui.settle()
    assert (ui.session.lab.searches[0].result.status, ui.session.tab) == ("unsolvable", "solver")


def test_a_search_that_is_compiling_says_so_and_cancels_at_once(launch, monkeypatch, texts):
    compiled = threading.Event()

    def compiling(level, options, cancel, on_progress, interval):
        on_progress(Progress(0, 0, Focus(), "Preparing the solver"))
        compiled.wait()

    monkeypatch.setattr(solver_queries, "ask", compiling)
    ui = launch(ROOM)
    ui.press("space")
    ui.until(lambda: any(text == "Preparing the solver" for text, _ in texts))
    ui.press("escape")
    assert not ui.session.lab.running
    compiled.set()


def test_playback_pauses_steps_scrubs_and_hands_over(launch):
    ui = launch(ROOM)
    ui.paste("udRRR")
    playback = ui.session.playback
    ui.press("space")
    ui.frames(5, seconds=1)
    assert playback.cursor == 0
    for key, cursor in (("right", 1), ("right", 2), ("left", 1), ("end", 5), ("home", 0)):
        ui.press(key)
        assert playback.cursor == cursor
    ui.press("down", "space")
    ui.frames(seconds=0.6)
    assert (playback.speed, playback.cursor) == (4, 3)
    bar = ui.spot("scrubber")
    ui.drag(bar.midleft, (bar.x + bar.width * 0.8, bar.centery))
    ui.click("Take over from here")
    assert (ui.session.tab, ui.game.position.lurd) == ("play", "udRR")
    ui.press("right")
    assert (ui.play.own_best, ui.play.solver_best) == (None, "udRRR")


def test_a_dropped_policy_is_used_and_a_corrupt_one_is_refused(launch, tmp_path):
    ui = launch(ROOM)
    (tmp_path / "bad.onnx").write_bytes(b"not a network")
    ui.drop(tmp_path / "bad.onnx")
    assert "bad.onnx" in ui.notices
    assert ui.session.lab.setups[0].policy == "default"
    ui.drop(policy_path("default"))
    assert ui.session.lab.setups[0].policy == str(policy_path("default"))


def test_a_race_that_ends_within_one_frame_goes_to_the_quicker_search(launch):
    ui = launch("first-steps", 3)
    lab = ui.session.lab
    ui.press("3", "r", *["up"] * 8, "space")
    ui.until(lambda: lab.searches and not lab.running)
    for quicker, slower in (lab.searches, lab.searches[::-1]):
        quicker.result = replace(quicker.result, seconds=0.001)
        slower.result = replace(slower.result, seconds=0.002)
        assert lab.winner is quicker
