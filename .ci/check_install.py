"""Run from an installed copy, outside the checkout, beside a user's own app/ folder.

It must solve and open without torch, and leave the name `app` to that folder.
"""

import importlib.util
import json
import subprocess
import sys
from pathlib import Path

import pygame

import pushwise
from app.main import mine
from pushwise.ui.model.session import Session
from pushwise.ui.window import Window

assert mine == "theirs", "`app` is not the user's folder"
assert Path(pushwise.__file__).is_relative_to(sys.prefix), "this is not the installed copy"
assert importlib.util.find_spec("torch") is None, "torch is installed"

command = [Path(sys.executable).with_name("pushwise"), "solve", "medium", "--level", "1", "--json"]
result = json.loads(subprocess.check_output([*command, "--solver", "levin"]))
assert result["status"] == "solved" and result["evaluations"] > 0, result

batch = [command[0], "bench", "easy", "--solver", "levin", "--jobs", "2", "--out", "easy.jsonl"]
subprocess.run(batch, check=True, capture_output=True)
rows = [json.loads(line) for line in Path("easy.jsonl").read_text("utf-8").splitlines()[1:]]
assert {row["status"] for row in rows} == {"solved"}, rows

level = pushwise.open_collection("medium").entry(1).level
assert pushwise.solve(level, pushwise.SolveOptions(solver="levin")).solution == result["solution"]
compiled = pushwise.SolveOptions(solver="levin", policy="uniform")
assert pushwise.solve(pushwise.Level.from_rows(["#####", "#@$.#", "#####"]), compiled).moves == 1

# -P keeps this folder, and so the user's app/, off the path.
old_name = "import app, pushwise; assert app.solve is pushwise.solve"
subprocess.run([sys.executable, "-P", "-c", old_name], check=True)

window = Window(Session("first-steps", 1))
window.frame(0.02)
pixels = pygame.image.tobytes(window.native.get_surface(), "RGB")
assert len(set(pixels)) > 100, "the window is blank"
window.close()
print("The installed copy solves a bundled level and opens its window.")
