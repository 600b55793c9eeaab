"""Drives a window as a user would: with posted keyboard, mouse and drop events."""

import time

import pygame

from pushwise.ui.model.pace import FRAME_SECONDS
from pushwise.ui.model.session import Session
from pushwise.ui.window import Window

ARROWS = {"u": "up", "d": "down", "l": "left", "r": "right"}
_MODIFIERS = {"ctrl": pygame.KMOD_CTRL, "shift": pygame.KMOD_SHIFT}


def post(kind, **attributes):
    pygame.event.post(pygame.Event(kind, **attributes))


def post_key(chord, release=True):
    *held, name = [chord] if chord == "+" else chord.split("+")
    key, mod = pygame.key.key_code(name), sum(_MODIFIERS[modifier] for modifier in held)
    post(pygame.KEYDOWN, key=key, mod=mod, unicode=name if len(name) == 1 and not held else "")
    if release:
        post(pygame.KEYUP, key=key, mod=mod)


class Driver:
    def __init__(self, spec=None, number=None, size=(800, 600)):
        self.session = Session(spec, number)
        self.window = Window(self.session, size)
        self.services = self.session.services
        pygame.event.clear()
        self.frames(2)

    @property
    def play(self):
        return self.session.play

    @property
    def game(self):
        return self.session.play.game

    @property
    def dialog(self):
        return self.window.stage.dialog

    @property
    def notices(self):
        return " ".join(notice.text for notice in self.services.notices)

    def frames(self, count=1, seconds=FRAME_SECONDS):
        for _ in range(count):
            self.window.frame(seconds)

    def until(self, condition, seconds=FRAME_SECONDS):
        """The patience is for the first test to need the engine, which compiles it."""
        deadline = time.monotonic() + 300
        while not condition():
            assert time.monotonic() < deadline, "the window never got there"
            time.sleep(0.01)
            self.frames(seconds=seconds)
        self.frames()

    def settle(self):
        """The window's clock stands still while jobs run, so notices outlast a slow machine."""
        self.until(lambda: self.services.jobs.idle, 0)
        self.until(lambda: not self.play.motion.moving, 0.1)

    def press(self, *chords):
        for chord in chords:
            post_key(chord)
        self.frames()

    def walk(self, lurd):
        self.press(*(ARROWS[letter] for letter in lurd.lower()))

    def type(self, text):
        for letter in text:
            post(pygame.TEXTINPUT, text=letter)
        self.frames()

    def spot(self, name):
        return next(spot for spot in self.window.pointer.hotspots if spot.name == name).rect

    def cell(self, column, row, camera=None):
        tile, left, top = (camera or self.play.camera).framing
        board = self.spot("board")
        return board.x + left + column * tile + tile // 2, board.y + top + row * tile + tile // 2

    def hover(self, at):
        post(pygame.MOUSEMOTION, pos=self.spot(at).center if isinstance(at, str) else at)
        self.frames(2)

    def drag(self, start, end, button=pygame.BUTTON_LEFT):
        post(pygame.MOUSEBUTTONDOWN, pos=start, button=button)
        post(pygame.MOUSEMOTION, pos=end)
        post(pygame.MOUSEBUTTONUP, pos=end, button=button)
        self.frames(2)

    def click(self, at):
        at = self.spot(at).center if isinstance(at, str) else at
        self.drag(at, at)

    def wheel(self, at, turns):
        self.hover(at)
        post(pygame.MOUSEWHEEL, x=0, y=turns)
        self.frames()

    def drop(self, path):
        post(pygame.DROPFILE, file=str(path))
        self.frames()
        self.settle()

    def paste(self, text):
        pygame.scrap.put_text(text)
        self.press("ctrl+v")
        self.settle()

    def resize(self, size):
        self.window.native.size = size
        self.frames(2)
