"""The compile cache, tried on a copy of the package with two tiny compiled modules."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import app

CALLEE = """
from app.solver.engine.runtime.jit import kernel
@kernel
def answer():
    return {}
"""
CALLER = """
from app.solver.engine.callee import answer
from app.solver.engine.runtime.jit import compiled, prepare
from app.solver.search.monitor import Monitor
@compiled
def ask():
    return answer()
def main():
    prepare(ask, Monitor(on_progress=lambda progress: print(progress.note.split()[0])))
    print(ask())
"""


def test_a_read_only_install_caches_at_home_and_notices_a_changed_callee(tmp_path, home):
    skip = shutil.ignore_patterns("__pycache__", "assets")
    shutil.copytree(Path(app.__file__).parent, tmp_path / "app", ignore=skip)
    engine = tmp_path / "app" / "solver" / "engine"
    # A file in the folder's place refuses even the superuser.
    (engine / "__pycache__").touch()
    (engine / "caller.py").write_text(CALLER)

    def run(value):
        (engine / "callee.py").write_text(CALLEE.format(value))
        command = [sys.executable, "-c", "from app.solver.engine.caller import main; main()"]
        env = os.environ | {"NUMBA_CACHE_DIR": ""}
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).split()

    assert run(1) == ["Preparing", "1"]
    assert run(1) == ["1"]
    assert run(2) == ["Preparing", "2"]
    assert len(list((home / "compiled").glob("caller-*"))) == 1
