import os
import re
import subprocess
import sys
from pathlib import Path

import pushwise.levels.level

import app
import app.levels.level
import pushwise

ROOT = Path(__file__).parents[1]
USERS_APP = """
import multiprocessing, os, sys
MINE = True

def work():
    import pushwise
    import app
    level = pushwise.Level.from_rows(["######", "#@$ .#", "######"])
    assert app.MINE and not [name for name in sys.modules if name.startswith("app.")]
    assert os.environ["ORT_DISABLE_TELEMETRY"] == "1"
    return pushwise.solve(level, pushwise.SolveOptions(solver="phs", policy="uniform"))

if __name__ == "__main__":
    import app
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(pool.apply(work).solution, work().solution)
"""


def python(folder, *arguments):
    env = os.environ | {"PYTHONPATH": str(ROOT), "ORT_DISABLE_TELEMETRY": "0"}
    return subprocess.check_output([sys.executable, *arguments], cwd=folder, env=env, text=True)


def test_both_names_give_the_same_objects():
    assert app is pushwise
    assert app.levels.level is pushwise.levels.level is sys.modules["app.levels.level"]


def test_pushwise_works_from_and_beside_a_users_own_app(tmp_path):
    (tmp_path / "app.py").write_text(USERS_APP)
    assert python(tmp_path, "app.py").split() == ["RR", "RR"]
    assert "solve" in python(tmp_path, "-m", "pushwise", "--help")


def test_app_works_in_a_users_own_pushwise(tmp_path):
    (tmp_path / "pushwise.py").write_text("import app\nprint(app.generate_level(1).width)")
    assert python(tmp_path, "pushwise.py") == "10\n"


def test_no_string_in_the_source_names_a_module_under_app():
    """Only import statements are read as `pushwise`; a string must start from `__name__`."""
    naming = re.compile(r"""["']app\.[a-z_{]""")
    sources = (ROOT / "app").rglob("*.py")
    assert [path for path in sources if naming.search(path.read_text("utf-8"))] == []
