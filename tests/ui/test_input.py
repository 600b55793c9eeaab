"""Drops, pastes and keys, as SDL itself delivers them."""

import ctypes
import os
import sys
from pathlib import Path

import pygame
import pytest

from pushwise.ui.views.field import Field
from tests.ui.boards import CORRIDOR, ROOM
from tests.ui.driver import post, post_key


class DropEvent(ctypes.Structure):
    _fields_ = (
        ("type", ctypes.c_uint32),
        ("timestamp", ctypes.c_uint32),
        ("data", ctypes.c_void_p),
        ("padding", ctypes.c_char * 64),
    )


@pytest.fixture
def sdl():
    """The library that pygame has loaded: `pygame.event.post` takes nothing but valid text."""
    if not (maps := Path("/proc/self/maps")).exists():
        pytest.skip("finds SDL through /proc")
    library = ctypes.CDLL(next(word for word in maps.read_text().split() if "/libSDL2-2" in word))
    library.SDL_strdup.restype = ctypes.c_void_p
    return library


@pytest.fixture
def drop(sdl):
    def drop(kind, *parts):
        events = [(pygame.DROPBEGIN, None), *((kind, sdl.SDL_strdup(part)) for part in parts)]
        for each, data in (*events, (pygame.DROPCOMPLETE, None)):
            sdl.SDL_PushEvent(ctypes.byref(DropEvent(each, 0, data)))

    return drop


@pytest.mark.parametrize("way", ["whole", "by lines", "pasted"])
@pytest.mark.parametrize(
    ("title", "encoding"),
    [("倉庫番", "utf-8"), ("Café à côté", "cp1252"), ("Первый уровень склада", "cp1251")],
)
def test_text_in_any_encoding_opens_its_level(launch, sdl, drop, way, title, encoding):
    ui, data = launch(CORRIDOR), f"{ROOM}Title: {title}\n".encode(encoding)
    if way == "pasted":
        sdl.SDL_SetClipboardText(data)
        post_key("ctrl+v")
    else:
        drop(pygame.DROPTEXT, *([data] if way == "whole" else data.splitlines()))
    ui.frames()
    ui.settle()
    assert (ui.play.level.rows(), ui.session.title) == (ROOM.splitlines(), title)


def test_boards_stay_apart_though_sdl_drops_the_empty_lines_between_them(launch, drop):
    ui, boards = launch("easy"), [ROOM, CORRIDOR, ROOM.replace("$ ", " $")]
    drop(pygame.DROPTEXT, *"".join(boards).encode().splitlines())
    ui.frames()
    ui.settle()
    assert [each.rows for each in ui.session.source.collection] == [b.splitlines() for b in boards]


def test_a_file_whose_name_is_not_utf_8_opens_and_reopens(launch, drop, tmp_path):
    ui, path = launch(CORRIDOR), os.fsencode(tmp_path) + b"/caf\xe9.sok"
    Path(os.fsdecode(path)).write_text(ROOM)
    drop(pygame.DROPFILE, path)
    ui.frames()
    ui.settle()
    ui.walk("R")
    ui.press("2")
    ui.settle()
    ui = launch()
    ui.settle()
    assert (ui.play.level.rows(), ui.game.position.lurd) == (ROOM.splitlines(), "R")
    assert ui.notices == ""


@pytest.mark.parametrize("kind", [pygame.DROPTEXT, pygame.DROPFILE])
def test_dropped_rubbish_is_told_and_costs_no_key_press(launch, drop, kind):
    ui = launch(ROOM)
    for data in (b"\xff\xfe\xfd", b"/no/such/\xe9.png", bytes(range(1, 256)), b"\xed\xa0\x80#"):
        ui.services.notices.clear()
        post_key("up")
        drop(kind, data)
        post_key("down")
        ui.frames()
        ui.settle()
        assert ui.notices
    assert ui.game.position.lurd == "ud" * 4


def test_text_dropped_on_the_editor_is_edited_as_a_paste_is(launch):
    ui = launch(CORRIDOR)
    ui.press("4")
    post(pygame.DROPTEXT, text=ROOM)
    ui.frames()
    ui.settle()
    assert (ui.session.tab, ui.window.shell.screen.editor.rows) == ("editor", (*ROOM.splitlines(),))


def test_text_input_is_on_only_while_a_field_has_the_focus(launch, sdl):
    ui = launch(ROOM)
    assert not sdl.SDL_IsTextInputActive()
    for keys, typing in (("g", 1), ("escape", 0), ("f2", 0), ("escape 4", 0), ("ctrl+t", 1)):
        ui.press(*keys.split())
        assert sdl.SDL_IsTextInputActive() == typing, keys
    ui.click((1, 1))
    assert not sdl.SDL_IsTextInputActive()


def test_a_field_on_a_screen_gets_the_letters_and_leaves_the_other_keys(launch):
    ui = launch(ROOM)
    field = ui.window.shell.screen.field = Field("ab")
    ui.press("t", "2", "right", "backspace")
    ui.type("c")
    ui.press("up")
    assert (field.text, ui.session.tab, ui.game.position.lurd) == ("ac", "play", "u")


@pytest.mark.parametrize(("key", "place"), [("/", "SLASH"), (",", "M"), ("ß", "MINUS")])
def test_a_question_mark_opens_the_help_without_text_input(launch, key, place):
    ui, code = launch(ROOM), getattr(pygame, f"KSCAN_{place}")
    reported = key if key.isascii() else ""
    post(pygame.KEYDOWN, key=ord(key), scancode=code, mod=pygame.KMOD_LSHIFT, unicode=reported)
    ui.frames()
    assert type(ui.dialog).__name__ == "Help"


def test_a_macs_keypad_types_digits_though_num_lock_is_never_on(launch, monkeypatch):
    def tap(digits):
        for digit in digits:
            post(pygame.KEYDOWN, key=getattr(pygame, f"K_KP_{digit}"), mod=0, unicode=digit)
            post(pygame.TEXTINPUT, text=digit)
            post(pygame.KEYUP, key=getattr(pygame, f"K_KP_{digit}"))
        ui.frames()

    ui = launch(ROOM)
    monkeypatch.setattr(sys, "platform", "darwin")
    tap("86")
    ui.press("k")
    tap("1472830")
    assert (ui.game.position.lurd, ui.dialog.field.text) == ("ur", "1472830")
