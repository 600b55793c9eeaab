"""Moving about in a game's history, its snapshots and its saved solutions."""

import pygame
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pushwise.levels.lurd import count_pushes, replay, to_directions
from pushwise.ui.model.play.game import Game
from tests.ui.boards import CORRIDOR, ROOM, level_of
from tests.ui.driver import post_key

ROUND_TRIP = "#######\n#     #\n#@*   #\n#     #\n#######\n"
ACTIONS = ["u", "d", "l", "r", "urd", "dru", "undo_push", "redo_push", "restart"]


@given(st.lists(st.sampled_from(ACTIONS) | st.integers(-1, 12), max_size=40), st.booleans())
def test_seeking_matches_an_index_into_a_string_and_survives_saving(actions, assisted):
    level = level_of(ROOM)
    game, line, at = Game(level), "", 0
    for action in actions:
        pushes = [index for index, letter in enumerate(line) if letter.isupper()]
        if isinstance(action, int):
            game.seek(action)
            at = min(max(action, 0), len(line))
        elif action == "undo_push":
            game.undo_push()
            at = max((index for index in pushes if index < at), default=0)
        elif action == "redo_push":
            game.redo_push()
            at = min((index + 1 for index in pushes if index >= at), default=len(line))
        elif game.restart() if action == "restart" else game.play(action, assisted):
            line = "" if action == "restart" else line[:at] + action
            line, at = replay(level, to_directions(line))[0], len(line)
        for each in (game, Game.restored(level, game.saved)):
            assert (each.position.lurd, each.last.lurd) == (line[:at], line)
            assert each.position.pushes == count_pushes(line[:at])
            assert each.last.assisted == (assisted and bool(line))


def test_keys_and_the_slider_move_through_the_history_without_losing_it(launch):
    ui = launch(ROOM)
    ui.walk("udRudRu")
    for key, lurd in (
        ("shift+z", "udRud"),
        (",", "ud"),
        ("shift+y", "udR"),
        ("home", ""),
        (".", "udR"),
        ("end", "udRudRu"),
    ):
        ui.press(key)
        assert ui.game.position.lurd == lurd
    slider = ui.spot("history")
    ui.drag(slider.center, (slider.x + slider.width * 2 // 7, slider.centery))
    ui = launch()
    assert (ui.game.position.lurd, ui.game.last.lurd) == ("ud", "udRudRu")


def test_the_right_button_lets_go_of_a_box_and_then_undoes(launch):
    ui = launch(ROOM)
    ui.walk("Ru")
    at = ui.cell(3, 2)
    ui.click(at)
    for lurd in ("Ru", "R", ""):
        ui.drag(at, at, pygame.BUTTON_RIGHT)
        assert (ui.game.position.lurd, ui.play.selection) == (lurd, None)


def test_the_move_speed_sets_the_animation_and_a_held_keys_pace(launch):
    walked = []
    for keys in (["left"] * 9, ["right"] * 9):
        ui = launch("#" * 40 + "\n#@" + " " * 35 + "$.#\n" + "#" * 40)
        ui.press("r", "f2", *keys, "escape")
        post_key("right", release=False)
        ui.frames(6)
        sliding = ui.play.motion.moving
        ui.frames(24)
        walked.append((sliding, ui.game.position.moves))
    (slow, fast) = walked
    assert slow == (True, 2) and not fast[0] and fast[1] > 12


def test_a_snapshot_is_named_restored_replaced_and_deleted(launch):
    ui = launch(ROOM)
    ui.walk("Ru")
    ui.press("k")
    ui.type("<b>half</b> way")
    ui.press("return", "r")
    ui.walk("dr")
    ui = launch()
    ui.press("k", "down", "return")
    assert ui.game.position.lurd == "Ru"
    ui.press("home", "z")
    assert ui.game.position.lurd == "dr"
    ui.press("ctrl+s")
    ui.type("<b>half</b> way")
    ui.press("return", "down", "return")
    (snapshot,) = ui.services.store.snapshots(ui.play.level)
    assert (snapshot.name, snapshot.actions) == ("<b>half</b> way", "d r")
    ui.click("Delete 1")
    ui.click("Keep it")
    assert ui.services.store.snapshots(ui.play.level) == [snapshot]
    ui.click("Delete 1")
    ui.click("Delete it")
    assert ui.services.store.snapshots(ui.play.level) == []


def test_a_snapshot_does_not_pass_off_pasted_moves_as_the_players(launch):
    ui = launch(ROOM)
    ui.paste("RR")
    ui.press("end", "return", "k", "return", "r", "k", "down", "return", "right")
    assert (ui.play.own_best, ui.play.solver_best) == (None, "RRR")


def test_v_never_shows_an_answer_unasked(launch):
    ui = launch(ROOM + "Solution:\nRRR\n")
    ui.press("v")
    assert (ui.session.tab, ui.dialog.title) == ("play", "Solutions")
    ui.press("delete", "return")
    assert (ui.session.tab, ui.session.playback.lurd) == ("replay", "RRR")


def test_saved_solutions_are_replayed_copied_and_deleted(launch):
    ui = launch(ROOM)
    for lurd in ("udRRR", "RRR"):
        ui.walk(lurd)
        ui.press("r")
    ui.press("v")
    ui.click("Copy 2")
    assert pygame.scrap.get_text() == "udRRR"
    ui.press("delete", "down", "return")
    assert ui.play.own_best == "udRRR"
    ui.click("row 1")
    assert (ui.session.playback.lurd, ui.session.playback.own) == ("udRRR", True)


def test_a_replay_can_be_taken_over_after_the_player_has_left_its_start(launch):
    ui = launch(ROOM)
    ui.walk("udR")
    origin = ui.game.position
    ui.press("home", "down")
    ui.session.replay("Found meanwhile", origin, "RR")
    ui.press("end", "return")
    assert (ui.game.position.lurd, ui.play.solver_best) == ("udRRR", "udRRR")


def test_a_level_that_starts_solved_is_won_only_after_a_push(launch):
    ui = launch(ROUND_TRIP)
    ui.walk("ud")
    assert (ui.game.won, ui.play.own_best) == (False, None)
    ui.press("h")
    ui.settle()
    assert ui.play.coach.hint.box == 2 * 7 + 2
    ui.walk("RurrdL")
    assert (ui.game.won, ui.play.own_best) == (True, "udRurrdL")
    assert launch("####\n#@*#\n####\n").game.won


@pytest.mark.parametrize("keys", [["return"], ["right", "return"]])
def test_a_quick_shortening_is_shown_and_leaves_the_players_record(launch, keys):
    ui = launch(ROOM)
    ui.walk("udRlrRR")
    ui.press("o", *keys)
    ui.settle()
    assert (ui.session.tab, ui.session.playback.lurd) == ("replay", "RRR")
    assert (ui.play.own_best, ui.play.solver_best) == ("udRlrRR", "RRR")


def test_a_long_shortening_goes_on_behind_another_level(launch):
    ui = launch(ROOM + "\n" + CORRIDOR)
    ui.walk("udRlrRR")
    ui.press("o", "b", "n", "right")
    ui.settle()
    assert (ui.session.tab, ui.play.solver_best) == ("play", None)
    assert "7 moves, 3 pushes to 3 moves, 3 pushes" in ui.notices
    ui.press("p")
    assert ui.play.solver_best == "RRR"
