"""Text in every script, and the field that it is typed in."""

import ctypes
import ctypes.util
import os

import pygame
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pushwise.ui.art import lettering
from pushwise.ui.art.lettering import Face
from pushwise.ui.art.typeset import bidi, fonts
from pushwise.ui.art.typeset.runs import runs
from tests.ui.boards import ROOM, level_of
from tests.ui.driver import post

FACE, INK = Face(40), (255, 255, 255)
FRIBIDI = ctypes.util.find_library("fribidi")


@pytest.mark.skipif(not FRIBIDI, reason="needs the FriBidi library to compare with")
@settings(max_examples=300)
@given(st.text("abאבبم12٣ ,+$!()[]", min_size=1, max_size=14))
def test_the_order_of_mixed_text_is_fribidis(text):
    letters, order = (ctypes.c_uint32 * len(text))(*map(ord, text)), (ctypes.c_int * len(text))()
    by_first_letter = ctypes.byref(ctypes.c_uint32(0x40))
    ctypes.CDLL(FRIBIDI).fribidi_log2vis(
        letters, len(text), by_first_letter, None, None, order, None
    )
    assert bidi.in_visual_order(range(len(text)), bidi.levels(text)) == list(order)


@pytest.mark.parametrize("bold", [False, True])
def test_each_script_of_a_line_has_a_font_with_its_letters(bold):
    for run in runs("Café 倉庫番 かな 한글 שלום (مرحبا) გამარჯობა Ж →", bold):
        assert all(fonts.has(run.path, letter) for letter in run.text)


def test_hebrew_runs_from_the_right_and_arabic_is_joined():
    assert [run.text for run in runs("שלב 12  ·  3 of 40", False)][:2] == ["12", "שלב "]
    carets = [lettering.caret("שלום", FACE, index) for index in range(5)]
    assert carets == sorted(set(carets), reverse=True)
    # Of these three letters only the lamed rises above the others.
    picture = lettering.render("לסס", FACE, INK)
    top = picture.get_bounding_rect(128).top
    assert picture.subsurface(0, top, picture.width, 3).get_bounding_rect(128).x > picture.width / 2
    strokes = pygame.mask.from_surface(lettering.render("محمد", FACE, INK)).connected_components()
    assert len(strokes) == 1


@given(st.text(st.characters(exclude_categories=()), max_size=8))
def test_any_text_is_drawn_as_wide_as_it_measures(text):
    picture = lettering.render(text, Face(13), INK)
    assert picture.width == lettering.width(text, Face(13))
    assert 0 <= lettering.caret(text, Face(13), len(text)) <= picture.width


@pytest.mark.parametrize(
    ("clipboard", "text"),
    [
        ("\u200b", "level.xsb"),
        ("a\u200b\ufeff\u202eb\r\n", "ab"),
        ("\u200d", "\u200d"),
        (b"caf\xe9", "café"),
        ("倉庫番", "倉庫番"),
    ],
)
def test_anything_can_be_pasted_into_a_field(launch, monkeypatch, clipboard, text):
    ui = launch()
    ui.press("4")
    ui.paste(ROOM)
    ui.press("ctrl+s")
    data = clipboard if isinstance(clipboard, bytes) else clipboard.encode()
    monkeypatch.setattr(pygame.scrap, "get_text", data.decode)
    ui.press("ctrl+v")
    ui.click("text field")
    assert ui.dialog.field.text == text


def test_a_field_selects_cuts_undoes_and_composes(launch):
    ui = launch()
    ui.press("ctrl+o")
    field = ui.dialog.field
    ui.type("one two e\u0301")
    ui.press("backspace", "backspace", "ctrl+shift+left", "ctrl+x", "home", "ctrl+v")
    assert field.text == "twoone "
    ui.press("delete", "ctrl+z", "ctrl+z")
    post(pygame.TEXTEDITING, text="そうこ", start=0, length=0)
    ui.press("delete")
    ui.type("倉")
    assert field.text == "倉one "
    ui.drag(ui.spot("text field").move(-4, 0).midright, ui.spot("text field").midleft)
    ui.type("x")
    assert field.text == "x"


@pytest.mark.parametrize("name", [b"caf\xe9.xsb", "a\u200bb.xsb".encode(), b" padded.xsb"])
def test_a_file_with_an_odd_name_opens_from_the_keyboard(launch, tmp_path, name):
    try:
        (tmp_path / os.fsdecode(name)).write_text(ROOM)
    except (OSError, UnicodeError):
        pytest.skip("this file system refuses the name")
    ui = launch()
    ui.press("ctrl+o")
    ui.settle()
    ui.press("down", "down", "return")
    ui.settle()
    assert ui.play.level == level_of(ROOM)
