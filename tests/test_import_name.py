import os
import subprocess
import sys
from pathlib import Path

import pytest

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


SAME_OBJECTS = """
import builtins, sys
before = list(sys.meta_path), dict(vars(builtins))
import app.levels.level
from app import bounds, solve
import pushwise.levels.level
assert app is pushwise and app.levels.level is pushwise.levels.level
assert solve is pushwise.solve and bounds is pushwise.bounds
assert (sys.meta_path, vars(builtins)) == before
assert solve.__globals__["__builtins__"] is vars(builtins)
print(solve.__module__)
"""


def python(folder, *arguments, **env):
    env = os.environ | {"ORT_DISABLE_TELEMETRY": "0"} | env
    return subprocess.check_output([sys.executable, *arguments], cwd=folder, env=env, text=True)


@pytest.mark.parametrize("in_checkout", [False, True])
def test_both_names_give_the_same_objects_without_a_hook(tmp_path, in_checkout):
    folder = ROOT if in_checkout else tmp_path
    assert python(folder, "-c", SAME_OBJECTS) == "pushwise.solver.solve\n"
    assert python(folder, "-m", "app", "--version").startswith("pushwise ")


def test_pushwise_works_from_and_beside_a_users_own_app(tmp_path):
    (tmp_path / "app.py").write_text(USERS_APP)
    assert python(tmp_path, "app.py").split() == ["RR", "RR"]
    assert "solve" in python(tmp_path, "-m", "pushwise", "--help")


@pytest.mark.parametrize("has_init", [False, True])
@pytest.mark.parametrize("place", ["insert(0, folder)", "append(folder)"])
def test_a_users_app_folder_wins(tmp_path, has_init, place):
    (app := tmp_path / "project" / "app").mkdir(parents=True)
    (app / "main.py").write_text("mine = 'theirs'")
    (app / "solve.py").write_text("mine = 'too'")
    if has_init:
        (app / "__init__.py").touch()
    program = f"""
import sys
folder = "project"
sys.path.{place}
from app.main import mine
from app import solve
import pushwise
print(mine, solve.mine, pushwise.solve.__name__)
"""
    assert python(tmp_path, "-c", program) == "theirs too solve\n"


@pytest.mark.parametrize("file", ["notes.txt", "main.py"])
def test_old_programs_work_beside_a_plain_folder_named_app(tmp_path, file):
    (tmp_path / "app").mkdir()
    (tmp_path / "app" / file).touch()
    program = "import pushwise; from app import solve; print(solve is pushwise.solve)"
    assert python(tmp_path, "-c", program) == "True\n"


def test_app_works_in_a_users_own_pushwise(tmp_path):
    (tmp_path / "pushwise.py").write_text("import app\nprint(app.generate_level(1).width)")
    assert python(tmp_path, "pushwise.py") == "10\n"


def test_app_is_found_past_a_finder_of_the_old_kind(tmp_path):
    program = """
import sys, types
if sys.version_info < (3, 12):
    sys.meta_path.append(types.SimpleNamespace(find_module=lambda name, path=None: None))
import app
print(app.__name__)
"""
    assert python(tmp_path, "-c", program) == "pushwise\n"
