from types import SimpleNamespace

import pytest

from pushwise.ui.art import lettering
from pushwise.ui.screens.base import Dialog
from pushwise.ui.views.canvas import Canvas
from tests.ui.driver import Driver


@pytest.fixture
def launch(tmp_path, monkeypatch, capsys):
    """Opens a window, closing the one before. Give it a level's text, or a collection."""
    monkeypatch.chdir(tmp_path)
    for name in ("PUSHWISE_BOXOBAN_URL", "PUSHWISE_SKINNER_URL"):
        monkeypatch.setenv(name, "no address, so that nothing can be fetched")
    opened = []

    def launch(levels=None, number=None, size=(800, 600)):
        if opened:
            opened.pop().window.close()
        if levels and "#" in levels:
            (tmp_path / "own.sok").write_text(levels, encoding="utf-8")
            levels = "own.sok"
        opened.append(Driver(levels, number, size))
        return opened[0]

    yield launch
    if opened:
        opened.pop().window.close()
    assert "Traceback" not in capsys.readouterr().err, "a job has crashed"


@pytest.fixture
def texts(monkeypatch):
    """Each text of the latest frame, or of the dialog over it, with the pixels it inks."""
    drawn = []
    begin, write, cover = Canvas.__init__, Canvas.text, Dialog.take_pointer

    def clearing(method):
        def cleared(*arguments):
            drawn.clear()
            method(*arguments)

        return cleared

    def recorded(canvas, rect, text, *style, **options):
        surface, blits = canvas.surface, []
        canvas.surface = SimpleNamespace(blit=lambda *blit: blits.append(blit))
        write(canvas, rect, text, *style, **options)
        canvas.surface = surface
        ((picture, corner),) = blits
        ink = picture.get_bounding_rect(64).move(corner)
        if surface.get_clip() != surface.get_rect():
            ink = ink.clip(surface.get_clip())  # A list that scrolls.
        if ink:
            room = canvas.pixels(rect).width
            face = canvas.face(
                style[0] if style else 14, options.get("bold", style[2:3] == (True,))
            )
            drawn.append((lettering.shortened(text, face, room), ink))

    monkeypatch.setattr(Canvas, "__init__", clearing(begin))
    monkeypatch.setattr(Dialog, "take_pointer", clearing(cover))
    monkeypatch.setattr(Canvas, "text", recorded)
    return drawn
