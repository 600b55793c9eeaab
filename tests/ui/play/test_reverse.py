"""Playing from the goal."""

import random

import pytest

from pushwise.levels.level import DIRECTIONS, Level, State
from pushwise.levels.lurd import to_directions, winning_lurd
from pushwise.ui.model.play.game import Game
from pushwise.ui.model.play.reverse import ReverseGame, meeting
from pushwise.ui.model.play.routes import BoxRoutes
from tests.ui.boards import CORRIDOR, ROOM, level_of, random_level

TWO_SIDES = "#########\n#@ $ .  #\n#########\n"


def wander(game, dice, steps):
    for _ in range(steps):
        game.play(dice.choice("udlrUDLRUDLR"))


def test_any_pulls_undone_as_pushes_win_from_where_they_end():
    met = 0
    for seed in range(60):
        dice, level = random.Random(seed), random_level(seed)
        reverse = ReverseGame(level)
        reverse.jump(dice.choice(sorted(level.floor)))
        wander(reverse, dice, 40)
        if reverse.position.pushes:
            level = Level.from_rows(level.rows(reverse.state))
            wander(reverse, dice, 10)
            rest = meeting(level, Game(level).position, reverse.position).rest
            assert winning_lurd(level, to_directions(rest)) == rest
            met += 1
    assert met > 30


def test_a_reverse_game_survives_saving_and_another_indentation():
    for seed in range(20):
        level, dice = random_level(seed), random.Random(seed)
        game, indented = ReverseGame(level), Level.from_rows(["  " + r for r in level.rows()])
        game.jump(dice.choice(sorted(level.floor)))
        wander(game, dice, 20)
        restored, resumed = ReverseGame.restored(indented, game.saved), ReverseGame(indented)
        resumed.resume(game.attempt)
        for copy in (restored, resumed):
            assert [row[2:] for row in indented.rows(copy.state)] == level.rows(game.state)


def test_a_box_can_be_pulled_to_just_the_squares_that_it_could_be_pushed_back_from():
    for level in map(random_level, range(12)):
        game = ReverseGame(level)
        for box in level.goals:
            others = level.goals - {box}
            states = [State(p, others | {b}) for p in level.floor for b in level.floor - others]
            states = [state for state in states if state.player not in state.boxes]
            before = {}
            for state in states:
                for way in DIRECTIONS:
                    before.setdefault(level.step(state, way), []).append(state)
            found = [game.state]
            for state in found:
                found += [each for each in before.get(state, []) if each not in found]
            routes = BoxRoutes(level, game.state, box, pulling=True)
            assert set(routes.targets) == {at for s in found for at in s.boxes - level.goals}
            for target in routes.targets:
                assert game.play(routes.moves(target))
                assert game.state.boxes == others | {target}
                game.undo()


def test_pulling_back_to_the_start_is_the_players_own_win(launch):
    ui = launch(ROOM)
    ui.press("x", "right", "right", "right", "left", "right")
    assert ui.play.reverse.position.pushes == 0
    ui.press("shift+left", "shift+a")
    assert not ui.game.won
    ui.press("shift+left")
    assert (ui.game.won, ui.play.in_reverse, ui.play.own_best) == (True, False, "RRR")
    ui.press("r", "right")
    assert not ui.game.won


@pytest.mark.parametrize("last", ["pull", "push"])
def test_the_two_games_meet_in_the_middle(launch, last):
    ui = launch(CORRIDOR)
    ui.walk("rRR" if last == "pull" else "rR")
    ui.press("x")
    ui.drag(ui.cell(6, 1), ui.cell(5, 1))
    if last == "push":
        ui = launch()
        assert not ui.game.won
        ui.press("right")
    assert ui.play.own_best == "rRRR"


def test_a_box_dragged_past_the_meeting_still_meets(launch):
    ui = launch("#########\n#@  $ . #\n#########\n")
    ui.press("x")
    ui.drag(ui.cell(6, 1), ui.cell(2, 1))
    assert ui.play.own_best == "rrRR"


def test_a_snapshot_after_a_jump_back_to_the_first_square_is_whole():
    game = ReverseGame(level_of(TWO_SIDES))
    assert game.next_area() and game.next_area() and game.play("rrrL")
    copy = ReverseGame(game.level)
    copy.resume(game.attempt)
    assert copy.state == game.state


def test_the_boxes_alone_are_no_meeting_if_the_player_is_cut_off(launch):
    ui = launch("#########\n#@ .$   #\n#########\n")
    ui.press("x", "tab")
    ui.drag(ui.cell(3, 1), ui.cell(4, 1))
    assert ui.play.reverse.state.boxes == ui.game.state.boxes
    assert not ui.game.won


def test_the_player_jumps_only_before_the_first_pull(launch):
    ui = launch(TWO_SIDES)
    ui.press("x")
    ui.click(ui.cell(6, 1))
    ui.press("shift+right", "k", "return")
    ui.click(ui.cell(1, 1))
    ui.press("tab")
    assert ui.play.reverse.state == (9 + 7, {9 + 6})
    ui.press("r", "x", "k", "down", "return")
    assert (ui.play.in_reverse, ui.play.reverse.state) == (True, (9 + 7, {9 + 6}))
