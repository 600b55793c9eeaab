"""A seeded storm of events."""

import inspect
import random

import pygame

from pushwise.levels.lurd import replay, to_directions
from pushwise.levels.symmetry import UNTURNED
from pushwise.ui.screens.base import Dialog, Screen
from pushwise.ui.screens.library import files
from tests.ui.boards import NO_PLAYER, ROOM, hall
from tests.ui.driver import post, post_key
from tests.ui.skins import draw_skin

LAPS, BURSTS, BURST = 5, 8, 20
WAYS_IN = [
    *("", "x", "ctrl+r", "More", "f1", "f2", "g", "ctrl+o", "f2 Choose…", "right k return k"),
    *("right right right v", "right right right o", "v return", "right right right v delete"),
    *("2", "2 c", "4", "4 ctrl+t", "4 ctrl+v settle ctrl+shift+s", "4 ctrl+v settle ctrl+s"),
    "faults",
    *(
        "3 o",
        "3 r space nodes",
        "n 3 space nodes More",
        "n 3 space nodes shift+up",
        "n 3 space nodes space",
        "n 3 space nodes 1",
    ),
]
"""Keys and buttons that lead to each screen and dialog, which chance alone can't be trusted to."""
STEPS = ["up", "down", "left", "right"]
KEYS = [
    *"abcdefghijkmnoprstuvwxyz011123334+-,.?",
    *["space", "return", "escape"] * 4,
    *("backspace", "delete", "home", "end", "page up", "page down", "tab", "f1", "f2"),
    *(f"ctrl+{letter}" for letter in "acefnorstvvxz0"),
    *(f"shift+{key}" for key in (*STEPS, "home", "y", "z")),
    *("ctrl+shift+s", "ctrl+shift+left"),
]
TEXTS = ["", "rrUl", "3(lr)", "9" * 30 + "u", "\0<b>", "☃𝄞", "7", "a.xsb", "#", ROOM, NO_PLAYER]
TEXTS += ["\u200b", "שלום (1) مرحبا", "倉庫番", "RRR", ROOM + "Comment: words\nSolution:\nudRRR"]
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
        way = pygame.TEXTEDITING if dice.random() < 0.1 else pygame.TEXTINPUT
        post(way, text=dice.choice(TEXTS))
    elif kind == "copy":
        text = dice.choice(TEXTS)
        post(pygame.DROPTEXT, text=text) if dice.random() < 0.3 else pygame.scrap.put_text(
            text.strip("\0")
        )
    elif kind == "drop":
        post(pygame.DROPFILE, file=str(dice.choice(drops)))
    else:
        ui.window.native.size = dice.choice(SIZES)


def every_view(kind):
    found = set() if inspect.isabstract(kind) else {kind.__name__}
    return found.union(*map(every_view, kind.__subclasses__()))


def go_in(ui, source, way):
    ui.window.stage.dialog = None
    ui.services.notices.clear()
    ui.session.race.clear()
    ui.services.jobs.cancel("shorten")
    ui.session.choose(source, source.collection.entry(1))
    pygame.scrap.put_text(ROOM)
    ui.press("ctrl+0", "r")
    for step in way.split():
        if step == "settle":
            ui.until(lambda: not ui.services.jobs.busy("paste"))
        elif step == "nodes":
            ui.until(lambda: ui.session.race.searches[0].expansions or not ui.session.race.running)
        elif step == "faults":
            ui.services.report("Click here to see why.", "\n\n".join(TEXTS))
            ui.press("r")  # Any key redraws the window.
            ui.click("notice 0")
        elif step[0].isupper():
            ui.click(step)
        else:
            ui.press(step)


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
    drops = [tmp_path / name for name in (*contents, "missing", "", "a.png")]
    drops.append(draw_skin(tmp_path / "skin.png"))
    ui = launch(f"{ROOM}Comment: words\nSolution:\nudRRR\n\n{hall(16)}")
    source, dice, seen = ui.session.source, random.Random(4), set()
    for way in WAYS_IN * LAPS:
        go_in(ui, source, way)
        seen.add(type(ui.dialog or ui.window.shell.screen).__name__)
        for _ in range(BURSTS):
            for _ in range(BURST):
                storm(ui, dice, drops)
            ui.frames(seconds=0.05)
            level, position, reverse = ui.play.level, ui.game.position, ui.play.reverse
            assert replay(level, to_directions(position.lurd)) == (position.lurd, position.state)
            pushes = to_directions(UNTURNED.turned(2).moves(reverse.position.lurd[::-1]))
            assert replay(level.starting_at(reverse.state), pushes)[1].boxes == level.goals
    assert seen == every_view(Screen) | every_view(Dialog)
