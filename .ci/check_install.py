"""Run from an installed copy, outside the checkout: it must solve and open without torch."""

import importlib.util
import json
import subprocess
import sys
from pathlib import Path

import pygame

import app
from app.ui.model.session import Session
from app.ui.window import Window

assert Path(app.__file__).is_relative_to(sys.prefix), "this is not the installed copy"
assert importlib.util.find_spec("torch") is None, "torch is installed"

command = [Path(sys.executable).with_name("pushwise"), "solve", "medium", "--level", "1", "--json"]
result = json.loads(subprocess.check_output([*command, "--solver", "levin"]))
assert result["status"] == "solved" and result["evaluations"] > 0, result

window = Window(Session("first-steps", 1))
window.frame(0.02)
pixels = pygame.image.tobytes(window.native.get_surface(), "RGB")
assert len(set(pixels)) > 100, "the window is blank"
window.close()
print("The installed copy solves a bundled level and opens its window.")
