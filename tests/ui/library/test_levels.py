"""The browser, opening files and the editor, through posted events."""

import threading
from pathlib import Path

import pygame
import pytest

from pushwise.levels.formats.reader import read_path
from pushwise.levels.library.catalog import BUNDLED, open_collection
from pushwise.progress.boards import level_key
from pushwise.ui.model.library import source
from tests.ui.boards import CORRIDOR, NO_PLAYER, ROOM, level_of
from tests.ui.driver import post


def cards(ui):
    names = (spot.name.split() for spot in ui.window.pointer.hotspots)
    return [int(name[1]) for name in names if name[0] == "level"]


def test_a_first_start_opens_the_first_bundled_level_and_goes_on_to_the_next_set(launch):
    ui = launch()
    assert ui.play.level == open_collection(BUNDLED[0])[0].level
    ui.press("2", "end", "return", "n")
    ui.settle()
    assert (ui.session.place.spec, ui.session.place.number) == (BUNDLED[1], 1)


def test_choosing_a_collection_and_a_level(launch):
    ui = launch()
    ui.click("Levels")
    ui.click("easy")
    ui.settle()
    ui.press("tab")
    ui.settle()
    assert ui.session.place.spec == BUNDLED[0]
    ui.click("level 5")
    assert (ui.session.tab, ui.play.level) == ("play", open_collection("medium")[4].level)


def test_the_browser_glides_through_thousands_of_levels(launch):
    ui = launch((CORRIDOR + "\n") * 3000)
    ui.press("2")
    ui.wheel("levels", -10)
    gliding = cards(ui)[0]
    ui.frames(10, seconds=0.1)
    assert 1 <= gliding < cards(ui)[0]
    bar = ui.spot("levels bar")
    ui.drag(bar.center, bar.midbottom)
    assert cards(ui)[-1] == 3000
    assert len(cards(ui)) <= 12


def test_keys_pressed_before_the_browser_is_drawn_count(launch):
    ui = launch("easy", 5)
    ui.press("2", "right")
    ui.press("return")
    assert ui.session.place.number == 6


def test_go_to_a_number(launch):
    ui = launch((CORRIDOR + "\n") * 30)
    ui.press("g")
    ui.type("g31")
    ui.press("return")
    assert (ui.dialog.field.text, ui.session.place.number) == ("31", 1)
    ui.press("backspace")
    ui.type("0")
    ui.press("return")
    assert (ui.dialog, ui.session.place.number) == (None, 30)
    assert pygame.key.get_repeat() == (0, 0)


def test_next_unsolved_skips_solved_and_broken_levels_and_marks_follow_content(launch):
    ui = launch("\n".join([ROOM, NO_PLAYER, ROOM, CORRIDOR]))
    ui.walk("RRR")
    ui.press("j")
    ui.settle()
    assert ui.session.place.number == 4
    ui.walk("rRRR")
    ui.press("2", "j")
    ui.settle()
    assert "every level" in ui.notices
    assert ui.session.library.tallies.of(ui.session.place.spec) == (3, 4)
    assert ui.session.library.solved == {level_key(level_of(text)) for text in (ROOM, CORRIDOR)}


def test_an_unplayable_level_is_listed_with_its_cause_and_skipped(launch, texts):
    ui = launch("\n".join([ROOM, NO_PLAYER, CORRIDOR]))
    ui.press("2")
    ui.until(lambda: any(text == "no player" for text, _ in texts))
    ui.click("level 2")
    assert "own.sok, line 7" in ui.notices
    ui.press("1", "n")
    assert ui.session.place.number == 3


def test_drops_and_pastes_use_the_one_reader_and_files_become_recent(launch, tmp_path):
    ui, path = launch(), tmp_path / "café 100%.XSB"
    path.write_text(ROOM, encoding="utf-16")
    ui.drop(path)
    assert ui.play.level == level_of(ROOM)
    ui.paste("> 8#\n> #@-$2-.#\n> 8#\n")
    assert ui.play.level == level_of(CORRIDOR)
    post(pygame.DROPTEXT, text=path.as_uri())
    ui.frames()
    ui.settle()
    assert ui.play.level == level_of(ROOM)
    ui = launch("easy")
    ui.press("2")
    ui.click(str(path.resolve()))
    ui.settle()
    ui.click("level 1")
    assert ui.play.level == level_of(ROOM)


@pytest.mark.parametrize(
    ("content", "told"), [(None, "no such file"), ("", "empty"), (NO_PLAYER, "no player")]
)
def test_a_bad_drop_is_explained_and_the_game_is_kept(launch, tmp_path, content, told):
    ui, path = launch(ROOM), tmp_path / "bad.xsb"
    if content is not None:
        path.write_text(content)
    ui.drop(path)
    assert told in ui.notices
    assert ui.play.level == level_of(ROOM)


def test_the_file_dialog_opens_a_file_by_mouse_and_a_folder_by_name(launch, tmp_path):
    folder = tmp_path / "<b>pygame-gui.OK"
    try:
        folder.mkdir()
    except OSError:  # Windows
        (folder := tmp_path / "pygame-gui.OK").mkdir()
    (folder / "1.xsb").write_text(ROOM)
    (folder / "2.xsb").write_text(CORRIDOR)
    ui = launch()
    ui.press("ctrl+o")
    for name in (folder.name, "2.xsb"):
        ui.settle()
        ui.click(f"file {name}")
    ui.settle()
    assert ui.play.level == level_of(CORRIDOR)
    ui.press("ctrl+o")
    ui.type(f"../{folder.name}")
    ui.resize((900, 700))
    ui.press("return", "return")
    ui.settle()
    assert len(ui.session.source.collection) == 2


def test_play_goes_on_while_a_large_collection_opens(launch, monkeypatch, texts):
    ui, read = launch(ROOM), threading.Event()
    monkeypatch.setattr(
        source, "open_quietly", lambda *_: read.wait() and read_path(Path("own.sok"))
    )
    post(pygame.DROPFILE, file="huge")
    ui.walk("R")
    assert ui.game.position.lurd == "R"
    assert any(text == "Opening huge…" for text, _ in texts)
    ui.press("f2")
    read.set()
    ui.settle()
    assert (ui.session.place.name, ui.dialog) == ("huge", None)


def test_paint_validate_test_save_and_play_a_level(launch, tmp_path, texts):
    ui = launch()
    ui.press("4")
    screen = ui.window.shell.screen

    def says(words):
        return any(words in text for text, _ in texts)

    def paint(tool, column, row):
        ui.click(tool)
        ui.click(ui.cell(column, row, screen.camera))

    assert says("No player")
    paint("Player", 1, 1)
    paint("Box", 2, 1)
    assert says("Unequal")
    paint("Goal", 4, 4)
    ui.press("space")
    ui.settle()
    assert says("It can't be won")
    ui.press("z")
    paint("Goal", 4, 1)
    ui.press("w")
    ui.drag(ui.cell(1, 2, screen.camera), ui.cell(7, 2, screen.camera))
    ui.drag(*[ui.cell(7, 2, screen.camera)] * 2, pygame.BUTTON_RIGHT)
    ui.click("Height left")
    ui.click("Test with the solver")
    ui.settle()
    assert says("2 moves, 2 pushes")
    ui.press("ctrl+s", "return")
    saved = read_path(tmp_path / "level.xsb")[0]
    assert (saved.rows[1:3], len(saved.rows)) == (["#@$ .   #", "####### #"], 7)
    ui = launch()
    ui.press("4", "return")
    ui.settle()
    assert (ui.session.tab, ui.play.level) == ("play", saved.level)


def test_saving_asks_before_it_replaces_and_explains_a_failure(launch, tmp_path):
    path = tmp_path / "level.xsb"
    path.write_text("precious")
    ui = launch()
    ui.press("4")
    ui.paste(ROOM)
    ui.press("ctrl+s", "return", "return")
    assert path.read_text() == "precious"
    ui.press("end")
    ui.type("/inside")
    ui.press("return")
    assert "can't write" in ui.notices
    ui.press(*["backspace"] * 7, "return")
    ui.click("Replace it")
    assert path.read_text() == ROOM


@pytest.mark.parametrize(
    ("typed", "name"), [("mine", "mine.xsb"), ("mine.sok", "mine.sok"), ("No. 5", "No. 5.xsb")]
)
def test_typing_replaces_the_suggested_name(launch, tmp_path, typed, name):
    ui = launch()
    ui.press("4")
    ui.paste(ROOM)
    ui.press("ctrl+s")
    ui.type(typed)
    ui.press("return")
    assert read_path(tmp_path / name)[0].level == level_of(ROOM)


def test_the_open_dialog_lists_what_can_be_levels_and_the_rest_on_request(launch, tmp_path):
    levels = {"a.xsb": "", "b.TXT": ROOM, "screen.1": ROOM}
    others = {"photo.png": ROOM, "notes.txt": "Buy milk", "Makefile": "# all", "bad.zip": "PK"}
    for name, text in (levels | others).items():
        (tmp_path / name).write_text(text)
    ui = launch()

    def listed():
        names = (spot.name for spot in ui.window.pointer.hotspots)
        return {name[5:] for name in names if name.startswith("file ")} - {"home"}

    ui.press("ctrl+o")
    ui.settle()
    assert listed() == set(levels)
    ui.click("other files")
    assert listed() == set(levels | others)
