"""Searching and playback, through posted events."""

import math
import threading
import time
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pygame
import pytest

from pushwise.errors import import_extra
from pushwise.levels.lurd import to_directions, winning_lurd
from pushwise.solver.engine.guidance.weights import load_weights
from pushwise.solver.lama import planner
from pushwise.solver.options import SolveOptions
from pushwise.solver.policies import model
from pushwise.solver.policies.model import policy_path
from pushwise.solver.policies.shipped import SHIPPED_POLICIES, ShippedPolicy
from pushwise.solver.search.monitor import Focus, Progress
from pushwise.ui.model.play import solver_queries
from pushwise.ui.model.search.fitness import missing_extra
from pushwise.ui.model.search.setup import Setup
from tests.ui.boards import CORRIDOR, ROOM, ROUND_TRIP, SUBTLE, hall
from tests.ui.driver import post, post_key

FULL_SPEED = ["up"] * 8


def choose(ui, solver):
    ui.press("c")
    ui.click(solver)


def said(texts):
    return " ".join(text for text, _ in texts)


def replayed(ui):
    ui.until(lambda: ui.session.race.winner)
    ui.press("return")
    return ui.session.playback


def searching(ui):
    race = ui.session.race
    race.configure(0, race.setup._replace(actions="steps"))
    ui.press("3", *FULL_SPEED, "space")
    (search,) = ui.session.race.searches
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
    (search,) = ui.session.race.searches
    ui.until(lambda: search.expansions == 1)
    ui.click("Stop")
    ui.settle()
    assert (search.result.status, ui.session.tab) == ("cancelled", "solver")
    for solver in ("LevinTS", "LubyTS"):
        ui.press("3", *FULL_SPEED)
        choose(ui, solver)
        ui.click("Search")
        playback = replayed(ui)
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
    lurd = "Ru" + replayed(ui).lurd
    (search,) = ui.session.race.searches
    assert search.solution[0].state.boxes == ui.game.state.boxes
    assert search.solution[-1].state.boxes == ui.play.level.goals
    assert winning_lurd(ui.play.level, to_directions(lurd)) == ui.play.solver_best
    assert ui.play.own_best is None


def test_parameters_reach_the_search(launch, texts):
    ui = launch(hall(20))
    ui.press("3", *FULL_SPEED)
    choose(ui, "LubyTS")
    for name in (
        "Actions right",
        "Policy left",
        "Noise ε right",
        "Shortest run left",
        "All options",
        "Seed right",
        "Node limit right",
    ):
        ui.click(name)
    ui.press("escape", "space")
    ui.settle()
    (search,) = ui.session.race.searches
    assert (search.options.policy, search.options.noise, search.options.seed) == (
        "uniform",
        0.01,
        1,
    )
    assert (search.result.status, search.expansions) == ("budget", 100)
    assert list(search.runs) == [16, 32, 16, 64]
    ui.click("Change")
    assert "runs of 16 × (1, 2, 1, 4, 1," in said(texts)


def test_single_steps_show_each_node_with_its_odds_heat_and_bound(launch):
    ui = launch("medium", 1)
    ui.press("3", "right")
    (search,) = ui.session.race.searches
    ui.until(lambda: search.current)
    assert search.current.state == ui.play.level.start
    assert 0 < sum(odds for *_, odds in search.sight.odds) <= 1 + 1e-9
    ui.press(*["right"] * 7)
    ui.until(lambda: search.expansions >= 8 and search.current.state == search.progress.focus.state)
    time.sleep(0.1)
    ui.frames(10)
    assert search.expansions == search.heat.total() == search.tree.size == len(search.curve) == 8
    assert all(math.log(count) <= log_cost + 1e-9 for count, log_cost in search.curve)


@pytest.mark.parametrize("policy", ["default", "uniform"])
def test_the_pace_is_expansions_a_second(launch, policy):
    ui = launch(hall(20))
    ui.session.race.configure(0, Setup(SolveOptions(solver="levin", policy=policy), "steps"))
    ui.press("3", "right")
    (search,) = ui.session.race.searches
    ui.until(lambda: search.expansions == 1)
    post_key("space")
    for second in (1, 2):
        ui.frames(seconds=1)
        ui.until(lambda second=second: search.expansions > 10 * second, seconds=0)
        time.sleep(0.05)
        assert search.expansions == 1 + 10 * second


def test_the_pace_and_the_tree_are_remembered(launch):
    launch(ROOM).press("3", "up", "v")
    ui = launch(ROOM)
    assert ui.session.race.pace == 30
    ui.press("3", "space")
    ui.until(lambda: ui.session.tab == "replay", 0.1)
    ui.services.configure(pace=-7.0)
    assert ui.session.race.pace == 10


def test_a_pause_stops_the_search_and_its_clock_and_a_step_is_one_node_at_any_size(launch):
    ui = launch(hall(20))
    ui.session.race.configure(0, Setup(SolveOptions(solver="levin", policy="uniform"), "steps"))
    search = searching(ui)
    ui.until(lambda: search.expansions > 20_000)
    ui.press("space")
    time.sleep(0.2)
    ui.until(lambda: search.current.state == search.progress.focus.state)
    before = search.progress
    time.sleep(0.5)
    ui.frames(3)
    assert search.progress is before
    ui.press("right")
    ui.until(lambda: search.progress is not before)
    assert search.expansions == before.expansions + 1
    assert search.seconds - before.seconds < 0.5
    ui.press("space")
    ui.until(lambda: search.expansions > before.expansions + 1000)
    assert search.tree.sampled


def test_a_click_on_the_tree_shows_that_node_and_its_numbers(launch, texts):
    ui = launch(CORRIDOR)
    ui.session.race.configure(0, Setup(SolveOptions(solver="phs", policy="uniform"), "steps"))
    ui.press("3", *FULL_SPEED, "space")
    ui.settle()
    inspection, tree = ui.session.race.inspection, ui.spot("tree")
    x, y = ui.window.shell.screen.lanes[0].tree.drawing.place(inspection.search.solution[3])
    ui.click((tree.x + x + 2, tree.y + y - 2))
    ui.settle()
    assert ui.play.level.rows(inspection.node.state)[1] == "#   @$.#"
    # One way from the corner, then two ways twice.
    assert "Depth 3 steps Probability π 0.25 Cost 16 " in said(texts)
    assert "50.0% left" in said(texts)
    ui.press("shift+left", "shift+left", "shift+right")
    ui.settle()
    assert inspection.node is inspection.search.solution[2]
    ui.wheel((tree.x + x, tree.y + y), 1)
    assert inspection.top in inspection.search.solution
    ui.press("escape")
    assert (inspection.node, inspection.top.index) == (inspection.search.solution[-1], -1)


def test_the_solution_is_walked_on_the_tree_with_the_bound_beside_the_expansions(launch, texts):
    ui = launch(CORRIDOR)
    ui.session.race.configure(0, Setup(SolveOptions(solver="levin", policy="uniform"), "steps"))
    ui.press("3", *FULL_SPEED, "space")
    ui.settle()
    inspection, seen = ui.session.race.inspection, []
    ui.until(lambda: seen.append(inspection.node.index) or not inspection.chosen, 0.1)
    assert list(dict.fromkeys(seen)) == [0, 1, 2, 3, 4]
    assert f"Expansions {inspection.search.expansions} Bound d₀/π 40 " in said(texts)


def test_a_search_goes_on_while_the_player_moves_and_then_offers_its_result(launch, texts):
    ui = launch(ROOM)
    ui.walk("R")
    ui.press("3", "right", "1")
    ui.walk("ur")
    for tab in "241":
        ui.press(tab)
        assert "LevinTS paused" in said(texts)
    ui.click("Resume the search")
    ui.until(lambda: "LevinTS found" in said(texts), 0.1)
    assert (ui.session.tab, ui.game.position.lurd) == ("play", "Rur")
    ui.click("Play it")
    ui.press("end", "return")
    assert ui.game.won
    assert ui.game.position.lurd == "R" + ui.session.playback.lurd
    assert ui.session.race.searches == []


def test_a_search_is_not_lost_without_a_word_or_by_looking_at_another_tab(launch):
    ui = launch(ROOM)
    ui.press("3", "right", "1", "space")
    assert "earlier search has stopped" in ui.notices
    ui.settle()
    ui.press("3", *FULL_SPEED, "shift+space", "1", "up")
    ui.settle()
    for tab in "343":
        ui.press(tab)
    assert ui.session.race.winner
    ui.press("1", "down")
    assert ui.session.race.searches == []


def test_a_round_trip_is_searched_off_the_clock_of_a_pause_and_then_played(launch, texts):
    ui = launch(ROUND_TRIP)
    ui.press("3", "right")
    (search,) = ui.session.race.searches
    ui.until(lambda: search.expansions)
    assert "there is no tree" in said(texts)
    paused = time.perf_counter()
    time.sleep(0.5)
    ui.press(*FULL_SPEED)
    paused = time.perf_counter() - paused
    ui.press("space")
    ui.until(lambda: ui.session.tab == "replay")
    assert winning_lurd(ui.play.level, to_directions(ui.session.playback.lurd))
    assert search.result.seconds - search.seconds >= paused


def test_a_pasted_round_trip_is_played_from_the_start_even_after_a_win(launch):
    there_and_back = "uurRurrdLddlll"
    ui = launch(ROUND_TRIP)
    ui.paste("uur")
    ui.press("end", "return")
    assert not ui.game.won
    for _ in range(2):
        ui.paste(there_and_back)
        ui.press("end", "return")
        assert (ui.game.won, ui.game.position.lurd) == (True, there_and_back)


def test_every_shipped_policy_can_be_chosen_mixed_and_raced(launch, texts, monkeypatch):
    weights = policy_path("default")
    monkeypatch.setattr(model, "asset", lambda *_: weights)
    monkeypatch.setitem(SHIPPED_POLICIES, "newcomer", ShippedPolicy("Just in.", 100, 7))
    ui = launch(ROOM, size=(1280, 720))
    ui.press("3", "r", *FULL_SPEED)
    for side, parameter in (("Left solver", "Mixed with"), ("Right solver", "Policy")):
        ui.click(side)
        choose(ui, "LevinTS")
        ui.press("o")
        for _ in range(2):  # Back past uniform, which is last.
            ui.click(f"{parameter} left")
        ui.press("escape")
    ui.press("space")
    ui.settle()
    assert [search.result.status for search in ui.session.race.searches] == ["solved"] * 2
    assert {"bayes mix", "newcomer"} <= {text for text, _ in texts}


def test_a_missing_extra_is_said_once_before_the_start(launch, texts, monkeypatch, request):
    def missing():
        return import_extra("no_such_planner", "lama")

    monkeypatch.setattr(planner, "planner_folder", missing)
    missing_extra.cache_clear()
    request.addfinalizer(missing_extra.cache_clear)
    ui = launch(ROOM)
    ui.press("3")
    choose(ui, "LAMA")
    ui.press("space", "right")
    assert said(texts).count("lama extra") == 1
    assert (ui.session.race.searches, ui.notices) == ([], "")


def test_a_level_beyond_the_network_is_searched_by_pushes_and_says_so(launch, texts):
    ui = launch(f"{hall(40, 30)}\n{ROOM}")
    race, mixture = ui.session.race, ("default", "uniform")
    race.configure(0, race.setup.changed(policy=mixture))
    ui.press("3")
    assert "beyond the step network" in said(texts)
    ui.press("right")
    (search,) = race.searches
    ui.until(lambda: search.current)
    assert search.options.over_pushes
    assert "over box moves. The level is beyond the step network." in said(texts)
    assert "Depth 0 box moves Probability π 1 Cost d₀/π 1 " in said(texts)
    ui.press("page down", "3", "right")
    assert (race.searches[0].options.actions, race.searches[0].options.policy) == ("steps", mixture)
    assert "beyond" not in said(texts)
    ui.press("page up", "3")
    ui.click("Actions right")
    assert "beyond the network's training" in said(texts)
    choose(ui, "Classic")
    assert "beyond" not in said(texts)


def test_the_more_boxes_the_less_floor_is_left_to_the_step_network(launch, texts):
    ui = launch(f"{hall(10, 4)}\n{hall(10, 6)}")
    race = ui.session.race
    ui.press("3")
    assert (race.setup.on(ui.play.level).actions, "beyond" in said(texts)) == ("steps", False)
    ui.press("page down", "3")
    assert race.setup.on(ui.play.level).actions == "pushes"
    ui.click("Actions right")
    assert "up to 37 squares with 6 boxes; this has 64." in said(texts)


def test_classic_has_the_spare_cores_except_in_a_race(launch, monkeypatch):
    asked, ask = [], solver_queries.ask

    def noting(level, options, *others):
        asked.append(options.threads)
        return ask(level, options, *others)

    monkeypatch.setattr(solver_queries, "ask", noting)
    solver_queries._engine_has_answered.set()
    ui = launch(ROOM)
    ui.press("3", *FULL_SPEED)
    choose(ui, "Classic")
    for keys in ("1 h", "3 space", "r space", "1 space"):
        ui.press(*keys.split())
        ui.settle()
    spare = solver_queries.SPARE_CORES
    assert asked == [spare, spare, 1, 1, spare]
    assert (spare > 1) == (solver_queries.CORES > 1)


def test_the_engines_preparation_shows_on_every_tab(launch, texts):
    ui = launch(ROOM)
    ui.session.engine.preparation = SimpleNamespace(progress=0.4, close=lambda: None)
    for tab in "1243":
        ui.press(tab)
        assert "40%" in said(texts)
    ui.session.engine.preparation.progress = None
    ui.frames()
    assert "40%" not in said(texts)


def test_a_race_runs_two_solvers_on_one_position(launch):
    ui = launch("first-steps", 4)
    ui.press("3", "r", *FULL_SPEED)
    ui.click("Right solver")
    choose(ui, "Optimal")
    ui.press("space")
    ui.settle()
    left, right = (search.result for search in ui.session.race.searches)
    assert (left.solver, right.solver) == ("levin", "optimal")
    assert right.moves <= left.moves
    assert not ui.spot("board").colliderect(ui.spot("second board"))
    ui.click("second tree")
    ui.click("Replay")
    assert ui.session.playback.lurd == right.solution


@pytest.mark.parametrize(
    "keys", [["escape"], ["space", "escape"], ["page down"], ["r"], ["c", "return"]]
)
def test_cancelling_or_changing_level_or_setup_stops_the_search(launch, keys):
    ui = launch(hall(20) + "\n" + ROOM)
    search = searching(ui)
    ui.press(*keys)
    assert search.result.status == "cancelled"
    assert ("search has stopped" in ui.notices) == ("escape" not in keys)
    ui.settle()
    assert ui.session.tab != "replay"


def test_a_step_too_many_keeps_the_finished_search(launch):
    ui = launch(ROOM)
    ui.press("3", *FULL_SPEED, "space")
    ui.until(lambda: ui.session.race.winner)
    (search,) = ui.session.race.searches
    ui.press("right")
    assert ui.session.race.searches == [search]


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
    assert (ui.session.race.searches[0].result.status, ui.session.tab) == ("unsolvable", "solver")


def test_a_search_that_is_compiling_says_so_and_holds_up_no_other(launch, monkeypatch, texts):
    compiled, ask = threading.Event(), solver_queries.ask

    def compiling(level, options, cancel, on_progress, interval):
        on_progress(Progress(0, 0, Focus(), "Preparing the solver"))
        compiled.wait()

    monkeypatch.setattr(solver_queries, "ask", compiling)
    ui = launch(ROOM)
    ui.press("space")
    ui.until(lambda: any(text == "Preparing the solver" for text, _ in texts))
    ui.press("escape")
    assert not ui.session.race.running
    monkeypatch.setattr(solver_queries, "ask", ask)
    ui.press(*FULL_SPEED, "space")
    assert replayed(ui).title == "LevinTS solution"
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
    assert ui.session.race.setup.options.policy == "default"
    ui.press("3")
    choose(ui, "Classic")
    ui.drop(policy_path("default"))
    setup = ui.session.race.setup.options
    assert (setup.solver, setup.policy) == ("levin", str(policy_path("default")))


def test_a_dropped_push_policy_guides_pushes_and_classic(launch, texts, tmp_path, portfolio_only):
    def first_odds():
        ui.press("right")
        (search,) = race.searches
        ui.until(lambda: search.sight)
        return [chance for *_, chance in search.sight.odds]

    ui, own = launch(ROOM), tmp_path / "flat.npz"
    race = ui.session.race
    own.write_bytes(b"not weights")
    ui.drop(own)
    assert ("flat.npz" in ui.notices, race.own_policies) == (True, [])
    np.savez(own, format=1, weights=0 * load_weights().array)
    race.configure(0, race.setup.changed(policy="uniform"))
    ui.drop(own)
    flat = first_odds()
    assert race.searches[0].options.policy == "default"
    assert "Policy flat, over box moves." in said(texts)
    ui.click("Stop")
    ui.click("Change")
    ui.click("Policy right")
    assert max(first_odds()) > max(flat) + 0.05
    ui.click("Stop")
    ui.click("Change")
    choose(ui, "Classic")
    ui.drop(own)
    ui.press(*FULL_SPEED, "space")
    ui.settle()
    assert (race.winner.options.solver, race.winner.options.push_policy) == ("classic", str(own))
    assert "Policy flat. Over box moves" in said(texts)


def test_classic_says_how_it_takes_a_tiny_level(launch, texts):
    ui = launch(ROOM)
    ui.session.race.configure(0, ui.session.race.setup.changed(solver="classic"))
    ui.session.go("solver")
    ui.press(*FULL_SPEED, "space")
    ui.settle()
    assert "first tried push by push" in said(texts)
    assert all(node.work for node in ui.session.race.winner.solution)


def test_a_race_is_won_by_expansions_with_the_time_beside_them(launch, texts):
    ui = launch("first-steps", 3)
    race = ui.session.race
    ui.press("3", "r", *["up"] * 8, "space")
    ui.until(lambda: race.searches and not race.running)
    for thrifty, quick in (race.searches, race.searches[::-1]):
        thrifty.result = replace(thrifty.result, expansions=7, seconds=0.009)
        quick.result = replace(quick.result, expansions=8, seconds=0.002)
        assert race.winner is thrifty
        assert race.verdict.endswith("wins: 7 expansions against 8; 9 ms against 2 ms.")
    thrifty.result, thrifty.progress = None, thrifty.progress._replace(expansions=3)
    assert race.winner is None
