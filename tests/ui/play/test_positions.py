"""Taking a position out of a game, and bringing moves into one."""

import pygame
import pytest

from pushwise.levels.formats.reader import read_text
from tests.ui.boards import ROOM

AFTER_RU = ["#######", "# @   #", "#  $ .#", "#     #", "#######"]


def test_the_position_is_copied_as_a_level_however_the_view_is_turned(launch):
    ui = launch(ROOM + "Title: Room\nAuthor: Someone\n")
    ui.walk("Ru")
    ui.press("ctrl+r", "shift+c")
    (entry,) = read_text(pygame.scrap.get_text(), "copy")
    assert (entry.rows, entry.title, entry.author) == (AFTER_RU, "Room, after 2 moves", "Someone")


def test_the_position_of_a_playback_opens_in_the_editor_and_undo_brings_the_draft_back(launch):
    ui = launch(ROOM)
    editor = ui.window.shell.screens["editor"].editor
    draft = editor.draft
    ui.paste("Rurr")
    ui.press("home", "right", "right", "shift+e")
    assert (ui.session.tab, list(editor.rows)) == ("editor", AFTER_RU)
    ui.press("z")
    assert (editor.draft, ui.game.position.moves) == (draft, 0)


def test_pasted_moves_go_on_from_here_even_if_they_would_win_from_the_start(launch):
    ui = launch(ROOM)
    ui.walk("u")
    pygame.scrap.put_text("3r")
    ui.press("ctrl+shift+v")
    ui = launch()
    assert ui.game.position.lurd == "urrr"
    ui.press("z")
    assert ui.game.position.lurd == "u"


def test_a_win_by_pasted_moves_is_not_the_players_own(launch):
    ui = launch(ROOM)
    ui.walk("R")
    pygame.scrap.put_text("dd")
    ui.press("ctrl+r", "ctrl+shift+v")
    assert (ui.play.own_best, ui.play.solver_best) == (None, "RRR")


@pytest.mark.parametrize(
    ("text", "told"),
    [("ruu", "move 3 (u) is blocked"), (ROOM, "moves"), (" ", "no moves"), ("999999(lr)", "more")],
)
def test_moves_that_cannot_go_on_from_here_change_nothing(launch, text, told):
    ui = launch(ROOM)
    pygame.scrap.put_text(text)
    ui.press("ctrl+shift+v")
    assert (told in ui.notices, ui.game.position.moves) == (True, 0)
