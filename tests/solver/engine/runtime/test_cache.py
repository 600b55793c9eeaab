"""The machine-code cache, tried with tiny functions. A new dispatcher stands for a new process."""

import errno
import os
import random
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import pushwise
from pushwise.solver.engine.runtime import cache_files
from pushwise.solver.engine.runtime.cache_files import Entry
from pushwise.solver.engine.runtime.jit import in_place


def triple(number):
    return 3 * number


def run_afresh():
    function = in_place(triple)
    assert function(14) == 42
    return "loaded" if function.stats.cache_hits else "compiled"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "chosen"))
    return tmp_path / "chosen" / "pushwise"


def flip_a_bit(content):
    place = random.Random(1).randrange(len(content))
    return content[:place] + bytes([content[place] ^ 4]) + content[place + 1 :]


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda old: old[: len(old) // 2], lambda old: old[::-1], flip_a_bit],
    ids=["empty", "cut short", "garbage", "flipped"],
)
def test_a_damaged_file_counts_as_missing_and_is_replaced(folder, damage):
    assert run_afresh() == "compiled"
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [run_afresh(), run_afresh()] == ["compiled", "loaded"]


def test_a_folder_in_a_files_place_sends_the_code_to_the_next_cache(folder, home):
    run_afresh()
    (file,) = folder.iterdir()
    file.unlink()
    file.mkdir()
    assert [run_afresh(), run_afresh()] == ["compiled", "loaded"]
    assert (home / "compiled" / file.name).is_file()


def test_a_full_disk_means_compile_and_go_on(folder, monkeypatch):
    def write_half(path, content):
        with path.open("wb") as file:
            file.write(content[: len(content) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert [run_afresh(), run_afresh()] == ["compiled", "compiled"]
    assert not list(folder.iterdir())


def test_with_no_writable_folder_children_share_a_temporary_one(folder, home, monkeypatch):
    # A file in a folder's place refuses even the superuser.
    folder.parent.touch()
    home.touch()
    monkeypatch.setenv("PUSHWISE_SCRATCH_CACHE", "")
    assert [run_afresh(), run_afresh()] == ["compiled", "compiled"]
    assert cache_files.share_with_children()
    assert [run_afresh(), run_afresh()] == ["compiled", "loaded"]


def test_a_second_claim_waits_for_the_first():
    entry, waiting, found = Entry("module", "edition", "key"), threading.Event(), []

    def second():
        with entry.claim(waiting.set):
            found.append(entry.read())

    with entry.claim(pytest.fail):
        (thread := threading.Thread(target=second)).start()
        assert waiting.wait(30)
        entry.write(b"code")
    thread.join()
    assert found == [b"code"]


CALLEE = """
from ...{} import VALUE
from .runtime.jit import in_place
@in_place
def answer():
    return VALUE
"""
CALLER = """
from . import callee
from .runtime.jit import in_place
@in_place
def ask():
    return callee.answer()
"""
MAIN = """
from pushwise import Monitor
from pushwise.solver.engine import bystander, caller
from pushwise.solver.engine.runtime.jit import prepare
for function in (caller.ask, bystander.answer):
    prepare(function, Monitor(on_progress=lambda progress: print(progress.note.split()[0])))
    print(function())
"""


def test_a_changed_constant_anywhere_recompiles_its_readers_alone_and_paths_stay_short(tmp_path):
    source, skip = Path(pushwise.__file__).parent, shutil.ignore_patterns("compiled", "assets")
    shutil.copytree(source, tmp_path / "pushwise", ignore=skip)
    engine = tmp_path / "pushwise" / "solver" / "engine"
    (engine / "caller.py").write_text(CALLER)
    (engine / "bystander.py").write_text(CALLEE.format("steady"))
    (engine / "callee.py").write_text(CALLEE.format("changing"))
    (tmp_path / "pushwise" / "steady.py").write_text("VALUE = 7")

    def run(value):
        (tmp_path / "pushwise" / "changing.py").write_text(f"VALUE = {value}")
        command, env = [sys.executable, "-c", MAIN], os.environ | {"NUMBA_CACHE_DIR": ""}
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).split()

    assert run(1)[:2] == ["Preparing", "1"]
    assert run(22) == ["Preparing", "22", "7"]
    files = [str(path.relative_to(tmp_path)) for path in tmp_path.glob("pushwise/*/compiled/*")]
    assert len(files) == 3
    assert max(map(len, files)) < 80
