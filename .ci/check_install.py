"""Run from an installed copy, outside the checkout, beside a user's own app.py.

It must solve and open without torch, and leave the name `app` to that file.
"""

import importlib.util
import json
import subprocess
import sys
from pathlib import Path

import pygame
from pushwise.ui.model.session import Session
from pushwise.ui.window import Window

import app
import pushwise

assert Path(app.__file__).resolve() == Path("app.py").resolve(), "`app` is not the user's file"
assert Path(pushwise.__file__).is_relative_to(sys.prefix), "this is not the installed copy"
assert importlib.util.find_spec("torch") is None, "torch is installed"

command = [Path(sys.executable).with_name("pushwise"), "solve", "medium", "--level", "1", "--json"]
result = json.loads(subprocess.check_output([*command, "--solver", "levin"]))
assert result["status"] == "solved" and result["evaluations"] > 0, result

level = pushwise.open_collection("medium").entry(1).level
assert pushwise.solve(level, pushwise.SolveOptions(solver="levin")).solution == result["solution"]
compiled = pushwise.SolveOptions(solver="levin", policy="uniform")
assert pushwise.solve(pushwise.Level.from_rows(["#####", "#@$.#", "#####"]), compiled).moves == 1

# -P keeps this folder, and so the user's app.py, off the path.
old_name = "import app, pushwise; assert app.solve is pushwise.solve"
subprocess.run([sys.executable, "-P", "-c", old_name], check=True)

window = Window(Session("first-steps", 1))
window.frame(0.02)
pixels = pygame.image.tobytes(window.native.get_surface(), "RGB")
assert len(set(pixels)) > 100, "the window is blank"
window.close()
print("The installed copy solves a bundled level and opens its window.")
