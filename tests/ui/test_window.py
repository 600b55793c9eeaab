"""Keyboards, the menu, and what the window remembers."""

from collections import defaultdict

import pygame
import pytest

from pushwise.ui import keyboard
from tests.ui.boards import ROOM
from tests.ui.driver import post

US = "qwertyuiopasdfghjkl;zxcvbnm,./12"
PUNCTUATION = {";": "SEMICOLON", ",": "COMMA", ".": "PERIOD", "/": "SLASH"}
LAYOUTS = {
    "us": US,
    "russian": "йцукенгшщзфывапролджячсмитьбю.12",
    "greek": ";ςερτυθιοπασδφγηξκλ´ζχψωβνμ,./12",
    "azerty": "azertyuiopqsdfghjklmwxcvbn,;:!&é",
    "qwertz": "qwertzuiopasdfghjklöyxcvbnm,.-12",
    "dvorak": "',.pyfgcrlaoeuidhtns;qjkxbmwvz12",
}


@pytest.fixture
def tap(launch, monkeypatch, layout):
    """Presses the keys in the places of these US ones, with the events that SDL would send."""
    codes = {
        latin: getattr(pygame, f"KSCAN_{PUNCTUATION.get(latin, latin.upper())}") for latin in US
    }
    own = dict(zip(US, LAYOUTS[layout], strict=True))
    places = defaultdict(int, {ord(own[latin]): codes[latin] for latin in US})
    monkeypatch.setattr(keyboard, "_SCAN_CODES", places)

    def tap(ui, keys, mod=0):
        for latin in keys:
            key, text = ord(own[latin]), "" if mod & pygame.KMOD_CTRL else own[latin]
            post(pygame.KEYDOWN, key=key, scancode=codes[latin], mod=mod, unicode=text)
            post(pygame.TEXTINPUT, text=text)
            post(pygame.KEYUP, key=key, scancode=codes[latin], mod=mod)
        ui.frames()

    return tap


@pytest.mark.parametrize("layout", LAYOUTS)
def test_movement_goes_by_place_and_shortcuts_by_letter(launch, tap, layout):
    def where(letter):
        return US[LAYOUTS[layout].index(letter)] if letter in LAYOUTS[layout] else letter

    ui = launch(ROOM)
    tap(ui, "wdasd")
    assert ui.game.position.lurd == "urldR"
    tap(ui, where("z"), pygame.KMOD_CTRL)
    assert ui.game.position.lurd == "urld"
    tap(ui, where(ui.window.shell.screen.commands()["undo"].key.lower()))
    assert ui.game.position.lurd == "url"
    tap(ui, where("k"))
    assert (ui.dialog.title, ui.dialog.field.text) == ("Snapshots", "")
    ui.press("escape")
    tap(ui, "2")
    assert ui.session.tab == "levels"
    tap(ui, where("q"), pygame.KMOD_CTRL)
    ui.frames()
    assert not ui.window.open


@pytest.mark.parametrize("lock", [0, pygame.KMOD_NUM])
def test_the_keypad_moves_and_types_digits_only_in_a_field(launch, lock):
    def tap(digits):
        for digit in digits:
            key = getattr(pygame, f"K_KP_{digit}")
            post(pygame.KEYDOWN, key=key, mod=lock, unicode=digit if lock else "")
            post(pygame.TEXTINPUT, text=digit if lock else "")
            post(pygame.KEYUP, key=key)
        ui.frames()

    ui = launch(ROOM)
    tap("86426")
    assert (ui.session.tab, ui.game.position.lurd) == ("play", "urldR")
    ui.press("g")
    tap("142")
    assert ui.dialog.field.text == ("142" if lock else "")


def test_the_menu_answers_the_mouse_the_arrows_and_its_items_keys(launch):
    ui = launch(ROOM)
    ui.click("More")
    ui.click("Copy moves")
    assert ui.dialog
    ui.click("Rotate")
    assert (ui.dialog, ui.play.camera.symmetry.turns) == (None, 1)
    ui.click("More")
    ui.press("down", "return")
    assert (ui.dialog, ui.play.in_reverse) == (None, True)
    ui.click("More")
    ui.press("x")
    assert (ui.dialog, ui.play.in_reverse) == (None, False)


def test_the_size_and_the_replay_speed_are_remembered(launch):
    ui = launch(ROOM)
    ui.resize((900, 700))
    ui.paste("RRR")
    ui.press("up")
    faster = ui.session.playback.speed
    ui = launch(size=None)
    ui.paste("RRR")
    assert (ui.window.native.size, ui.session.playback.speed) == ((900, 700), faster)
    assert faster > 7
    ui.resize((5000, 700))
    assert launch(size=None).window.native.size == (pygame.display.get_desktop_sizes()[0][0], 700)
