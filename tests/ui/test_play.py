"""Playing, through posted events."""

import pygame
import pytest

from pushwise.levels.formats.reader import read_path, read_text
from pushwise.levels.level import LEFT, RIGHT
from pushwise.ui.art.sounds import Sounds
from tests.ui.boards import CORRIDOR, ROOM, SUBTLE, hall
from tests.ui.driver import post, post_key


def test_arrows_and_wasd_move_and_no_key_is_lost_during_animation(launch):
    ui = launch(ROOM)
    ui.press("w", "d", "right", "s", "down", "a", "left", "up")
    assert ui.game.position.lurd == "urrddllu"
    assert ui.play.motion.moving


def test_a_held_key_repeats_a_step_but_not_a_switch(launch):
    ui = launch(CORRIDOR)
    for key in ("t", "right"):
        post_key(key, release=False)
        ui.frames(4, seconds=0.1)
    assert (ui.game.position.lurd, ui.services.settings.dark) == ("rR", False)


def test_a_slow_frame_adds_no_step(launch):
    ui = launch(CORRIDOR)
    post_key("right", release=False)
    ui.frames(seconds=1)
    post(pygame.KEYUP, key=pygame.K_RIGHT)
    ui.frames(3, seconds=1)
    assert ui.game.position.lurd == "r"


def test_a_blocked_step_only_turns_the_player(launch):
    ui = launch(ROOM)
    ui.press("left")
    assert (ui.game.position.moves, ui.play.motion.pose.facing) == (0, LEFT)


def test_undo_redo_and_a_restart_that_can_be_undone(launch):
    ui = launch(ROOM)
    ui.walk("Ru")
    for key, lurd in (("z", "R"), ("y", "Ru"), ("r", ""), ("ctrl+z", "Ru"), ("backspace", "R")):
        ui.press(key)
        assert ui.game.position.lurd == lurd
    ui.click("Restart")
    ui.click("Undo")
    assert ui.game.position.lurd == "R"


def test_a_click_walks_and_undoes_as_one(launch):
    ui = launch(ROOM)
    ui.click(ui.cell(5, 3))
    assert ui.game.position.lurd == "drrrr"
    ui.press("z")
    assert ui.game.position.moves == 0


def test_a_clicked_box_shows_its_reach_and_a_second_click_pushes_it(launch):
    ui = launch(CORRIDOR)
    ui.click(ui.cell(3, 1))
    assert sorted(ui.play.selection.targets) == [12, 13, 14]
    ui.click(ui.cell(5, 1))
    assert (ui.game.position.lurd, ui.play.selection) == ("rRR", None)


def test_a_box_can_be_dragged_home(launch):
    ui = launch(ROOM)
    ui.drag(ui.cell(2, 2), ui.cell(5, 2))
    assert ui.game.won


def test_a_win_celebrates_keeps_the_best_and_gives_the_optimal_count(launch):
    ui = launch(ROOM + "\n" + CORRIDOR)
    ui.walk("udRRR")
    assert ui.play.celebration is not None
    ui.settle()
    assert (ui.play.own_best, ui.play.coach.optimal) == ("udRRR", "RRR")
    ui.press("r")
    ui.walk("RRR")
    assert (ui.play.own_best, ui.play.new_best, ui.play.solver_best) == ("RRR", True, None)
    ui.press("return")
    assert ui.session.place.number == 2


def test_a_dead_end_is_flagged_in_the_same_frame_and_one_key_goes_back(launch):
    ui = launch(ROOM)
    ui.walk("Rur")
    assert not ui.play.coach.lost
    ui.walk("Dl")
    assert ui.play.coach.lost
    assert ui.play.coach.culprits == {3 * 7 + 3}
    ui.walk("dR")
    ui.press("b")
    assert (ui.game.position.lurd, ui.play.coach.lost) == ("Rur", False)


def test_the_engine_finds_a_dead_end_that_the_plain_rules_miss(launch):
    ui = launch("#########\n#   #####\n#@$  $..#\n#  ######\n#########\n")
    ui.walk("R")
    assert not ui.play.coach.lost
    ui.settle()
    assert (ui.play.coach.fatal.moves, ui.play.coach.culprits) == (1, {2 * 9 + 3, 2 * 9 + 5})


def test_following_hints_wins_a_level(launch):
    ui = launch("easy", 1)
    level = ui.play.level
    for _ in range(60):
        ui.press("h")
        ui.settle()
        box, direction = ui.play.coach.hint
        ui.click(ui.cell(*reversed(divmod(box - level.offsets[direction], level.width))))
        ui.walk("udlr"[direction])
        if ui.game.won:
            break
    assert ui.game.won


def test_a_hint_says_when_there_is_no_win_even_with_warnings_off(launch):
    ui = launch(SUBTLE)
    ui.press("f2")
    ui.click("Dead-end warnings")
    ui.press("escape")
    ui.walk("rR")
    ui.settle()
    assert not ui.play.coach.lost
    ui.press("h")
    ui.settle()
    assert (ui.play.coach.lost, ui.play.coach.hint) == (True, None)


def test_policy_arrows_follow_the_player(launch):
    ui = launch(CORRIDOR)
    ui.press("i")
    ui.settle()
    assert ui.play.coach.arrows == pytest.approx((0, 0, 0, 1))
    ui.press("right")
    ui.settle()
    assert ui.play.coach.arrows[LEFT] > 0
    assert ui.play.coach.arrows[LEFT] + ui.play.coach.arrows[RIGHT] == pytest.approx(1)


def test_settings_are_kept_and_animation_can_be_turned_off(launch):
    ui = launch(ROOM)
    ui.press("t", "m", "f2")
    ui.click("Animation")
    ui = launch()
    settings = ui.services.settings
    assert (settings.dark, settings.sound, settings.animation) == (False, False, False)
    ui.walk("RRR")
    assert (ui.play.motion.moving, ui.play.celebration) == (False, None)


def test_sounds_play_until_muted(launch, monkeypatch):
    ui, heard = launch(ROOM), []
    monkeypatch.setattr(Sounds, "play", lambda _, name: heard.append(name))
    for key in ("right", "up", "z", "m", "right", "m", "right"):
        ui.press(key)
    assert heard == ["push", "step", "undo", "win"]


def test_no_audio_device_is_no_error(launch, monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "absent")
    ui = launch(ROOM)
    ui.walk("RRR")
    assert (ui.game.won, pygame.mixer.get_init(), ui.notices) == (True, None, "")


def test_a_large_level_zooms_pans_and_follows_the_player(launch):
    ui = launch(hall(60))
    camera, board = ui.play.camera, ui.spot("board")
    whole = camera.framing
    ui.wheel(board.topleft, 5)
    assert camera.framing.tile > 2 * whole.tile
    before = camera.framing
    ui.drag(board.center, (board.centerx - 50, board.centery))
    assert (camera.framing.left, ui.game.position.moves) == (before.left - 50, 0)
    ui.press("up")
    ui.settle()
    assert board.collidepoint(ui.cell(30, 57))
    ui.press("0")
    assert camera.framing == whole


def test_help_takes_the_keys_until_it_is_closed(launch):
    ui = launch(ROOM)
    ui.press("f1", "right")
    assert ui.game.position.moves == 0
    ui.press("escape", "right")
    assert ui.game.position.moves == 1


def test_the_level_and_the_moves_can_be_copied(launch):
    ui = launch(ROOM)
    ui.walk("Ru")
    ui.press("ctrl+shift+c")
    assert pygame.scrap.get_text() == "Ru"
    ui.press("ctrl+c")
    assert read_text(pygame.scrap.get_text(), "copy")[0].level == ui.play.level


@pytest.mark.parametrize(("text", "line"), [("3r", "RRR"), ("r\n", "RR"), ("2R\r\n", "RRR")])
def test_pasted_moves_play_from_where_they_fit(launch, text, line):
    ui = launch(ROOM)
    ui.walk("R")
    ui.paste(text)
    ui.press("end", "return")
    assert ui.game.position.lurd == line
    assert ui.play.own_best is None


@pytest.mark.parametrize(
    ("text", "told"),
    [("lll", "blocked"), ("hello world", "neither"), ("", "no text"), ("#", "no levels")],
)
def test_a_bad_paste_is_explained_and_changes_nothing(launch, text, told):
    ui = launch(ROOM)
    ui.paste(text)
    assert told in ui.notices
    assert (ui.session.tab, ui.play.level.rows()) == ("play", ROOM.splitlines())


def test_the_game_reopens_where_it_was_left_with_its_history(launch):
    ui = launch(CORRIDOR + "\n" + ROOM, 2)
    ui.walk("Rur")
    ui.press("z")
    ui = launch()
    assert (ui.session.place.number, ui.game.position.lurd) == (2, "Ru")
    ui.settle()
    ui.press("y")
    assert ui.game.position.lurd == "Rur"
    ui.press("p")
    assert ui.play.level.rows() == CORRIDOR.splitlines()


def test_the_game_reopens_even_if_its_file_has_gone(launch, tmp_path):
    launch(ROOM).walk("R")
    (tmp_path / "own.sok").unlink()
    ui = launch()
    ui.settle()
    assert "no such file" in ui.notices
    ui.press("n", "g", "j", "2", "down", "return", "1", "right", "right")
    assert ui.game.won


def test_an_unusable_data_folder_is_told_and_play_goes_on(launch, home):
    home.write_text("a file where the folder should be")
    ui = launch(ROOM)
    ui.frames(5, seconds=1000)
    assert "won't be saved" in ui.notices
    ui.walk("RRR")
    ui.click("notice 0")
    assert (ui.play.own_best, ui.notices) == ("RRR", "")


def test_solutions_export_as_a_sok_file_and_replay_from_it(launch, tmp_path):
    ui = launch(ROOM + "Title: A room\n")
    ui.walk("RRR")
    ui.press("ctrl+e", "return")
    ui.settle()
    (entry,) = read_path(tmp_path / "solutions.sok")
    assert (entry.title, entry.solutions) == ("A room", ("RRR",))
    ui = launch(ROOM + "Solution\nudRRR\n")
    ui.press("v")
    ui.click("row 2")
    assert (ui.session.playback.title, ui.session.playback.lurd) == (
        "From the level's file",
        "udRRR",
    )


def test_an_idle_window_draws_nothing(launch, monkeypatch):
    ui, drawn = launch(ROOM), []
    ui.settle()
    monkeypatch.setattr(ui.window.shell, "draw", drawn.append)
    ui.frames(30)
    assert not drawn
    post(pygame.WINDOWEXPOSED)
    ui.frames()
    assert drawn
