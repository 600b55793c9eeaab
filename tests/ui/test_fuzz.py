"""A seeded storm of events."""

import random
from collections import Counter

import pygame

from app.levels.lurd import replay, to_directions
from app.ui.screens.library import files
from tests.ui.boards import NO_PLAYER, ROOM, hall
from tests.ui.driver import post, post_key

EVENTS = 20_000
STEPS = ["up", "down", "left", "right"]
KEYS = [
    *"abcdefghijmnoprstuvwxyz0123334+-.?",
    *["space", "return", "escape"] * 4,
    *("backspace", "delete", "home", "end", "page up", "page down", "tab", "f1", "f2"),
    *(f"ctrl+{letter}" for letter in "acenosvvxz"),
]
TEXTS = ["", "rrUl", "3(lr)", "9" * 30 + "u", "\0<b>", "☃𝄞", "7", "a.xsb", "#", ROOM, NO_PLAYER]
SIZES = [(800, 600), (800, 600), (1024, 640), (803, 777)]


def storm(ui, dice, drops):
    """Post one random event, or a press and its release."""
    width, height = ui.window.native.size
    at = (dice.randrange(-20, width + 20), dice.randrange(-20, height + 20))
    kind = dice.choices(
        ("step", "key", "click", "button", "move", "wheel", "type", "copy", "drop", "resize"),
        (40, 30, 2.5, 1.5, 14, 6, 4, 1, 0.4, 0.1),
    )[0]
    if kind in ("step", "key"):
        post_key(dice.choice(STEPS if kind == "step" else KEYS))
    elif kind == "click":
        at = dice.choice(ui.window.pointer.hotspots).rect.center if dice.random() < 0.6 else at
        post(pygame.MOUSEBUTTONDOWN, pos=at, button=1)
        post(pygame.MOUSEBUTTONUP, pos=at, button=1)
    elif kind == "button":
        way = dice.choice((pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP))
        post(way, pos=at, button=dice.randint(1, 5))
    elif kind == "move":
        post(pygame.MOUSEMOTION, pos=at)
    elif kind == "wheel":
        post(pygame.MOUSEWHEEL, x=0, y=dice.choice((-30, -1, 1, 30)))
    elif kind == "type":
        post(pygame.TEXTINPUT, text=dice.choice(TEXTS))
    elif kind == "copy":
        text = dice.choice(TEXTS)
        post(pygame.DROPTEXT, text=text) if dice.random() < 0.3 else pygame.scrap.put_text(
            text.strip("\0")
        )
    elif kind == "drop":
        post(pygame.DROPFILE, file=str(dice.choice(drops)))
    else:
        ui.window.native.size = dice.choice(SIZES)


def test_twenty_thousand_random_events_leave_a_legal_position(launch, tmp_path, monkeypatch):
    # The storm saves files, so the file dialog must not wander out of this test's folder.
    visit = files.FileDialog._visit
    monkeypatch.setattr(files.FileDialog, "_visit", lambda dialog, _: visit(dialog, tmp_path))
    contents = {
        "a.sok": f"{ROOM}\n{NO_PLAYER}\n{hall(16)}",
        "b.xsb": "",
        "c.onnx": "?",
        "d.txt": NO_PLAYER,
    }
    for name, text in contents.items():
        (tmp_path / name).write_text(text)
    drops = [tmp_path / name for name in (*contents, "missing", "")]
    ui, dice, seen = launch("medium"), random.Random(4), Counter()
    for _ in range(EVENTS // 25):
        searching = ui.session.lab.running
        for _ in range(25):
            storm(ui, dice, drops)
        ui.frames(seconds=0.05)
        seen.update([ui.session.tab, "dialog" if ui.dialog else "", "search" if searching else ""])
        position = ui.game.position
        assert replay(ui.play.level, to_directions(position.lurd)) == (
            position.lurd,
            position.state,
        )
    assert all(
        seen[part] for part in ("play", "levels", "solver", "replay", "editor", "dialog", "search")
    )
