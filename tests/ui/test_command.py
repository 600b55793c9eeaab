"""`pushwise play`."""

import os
import subprocess
import sys

import pygame
import pytest

from pushwise.cli import main
from tests.ui.boards import NO_PLAYER, ROOM

FIRST_FRAME = """
import sys
from pushwise.cli import main
from pushwise.ui.window import Window

def run(window):
    window.frame(0)
    print(window.session.place.number, *({"numba", "onnxruntime", "torch"} & set(sys.modules)))

Window.run = run
main(["easy", "--level", "2"])
"""


def test_the_first_frame_needs_neither_the_engine_nor_the_policy():
    done = subprocess.run([sys.executable, "-c", FIRST_FRAME], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "2\n", "")


@pytest.mark.parametrize(
    ("content", "options", "told"),
    [
        (None, [], "no such file"),
        ("", [], "empty"),
        (NO_PLAYER, [], "no player"),
        (f"{ROOM}\n{NO_PLAYER}", ["--level", "2"], "no player"),
        (ROOM, ["--level", "0"], "no level 0"),
    ],
)
def test_bad_levels_give_one_message_and_no_window(
    tmp_path, capsys, monkeypatch, content, options, told
):
    monkeypatch.delattr(pygame, "Window")
    path = tmp_path / "given.xsb"
    if content is not None:
        path.write_text(content)
    with pytest.raises(SystemExit) as stop:
        main([str(path), *options])
    (message,) = capsys.readouterr().err.splitlines()
    assert stop.value.code == 2
    assert told in message and "given.xsb" in message


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_no_display_gives_one_message():
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "XDG_RUNTIME_DIR", "SDL_VIDEODRIVER")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    done = subprocess.run(
        [sys.executable, "-m", "pushwise"],
        capture_output=True,
        text=True,
        env=environment,
        timeout=120,
    )
    (message,) = done.stderr.splitlines()
    assert (done.returncode, "can't open a window" in message) == (2, True)
