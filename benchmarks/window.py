"""How responsive the window is: python benchmarks/window.py [--folder HUGE_FOLDER]

It opens a real window, so it needs a display as large as --size (Xvfb will do). A frame's time
runs from its start to the start of the next, so it includes any wait for the interpreter.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pygame

from app.solver.options import SolveOptions
from app.ui.model.session import Session
from app.ui.window import FRAME_SECONDS, Window

Script = Iterator[None]
"""Does a little before each frame."""

# Without the noise, the default policy may solve the level before the measurement ends.
LEVIN = SolveOptions(solver="levin", noise=0.5)
LUBY = SolveOptions(solver="luby", noise=0.5, sims=10**9)
SEARCHES = {
    "levin": [LEVIN],
    "luby": [LUBY],
    "phs, uniform (most Python)": [SolveOptions(solver="phs", policy="uniform")],
    "optimal (compiled)": [SolveOptions(solver="optimal")],
    "race of levin and luby": [LEVIN, LUBY],
}
BLANK_WINDOW = """
import pygame
pygame.display.init()
window = pygame.Window()
window.get_surface()
window.flip()
print(flush=True)
"""
FIRST_FRAME = """
import os, sys
from app.cli import main
from app.ui.window import Window

def run(window):
    window.frame(0)
    print(*({"numba", "onnxruntime"} & set(sys.modules)), flush=True)
    os._exit(0)

Window.run = run
main(["easy"])
"""


class ScriptedWindow(Window):
    def perform(self, script: Script) -> np.ndarray:
        """Run the real loop until the script ends. Returns each frame's time, in budgets."""
        self._script, self._starts, self.open = script, [], True
        self.run()
        return np.diff(self._starts) / FRAME_SECONDS

    def frame(self, seconds: float) -> None:
        self._starts.append(time.perf_counter())
        self.open = next(self._script, "ended") is None
        super().frame(seconds)


def press(*keys: int) -> None:
    for key in keys:
        for kind in (pygame.KEYDOWN, pygame.KEYUP):
            pygame.event.post(pygame.Event(kind, key=key))


def until(condition: Callable[[], object]) -> Script:
    yield
    while not condition():
        yield


def wait(seconds: float, each_frame: Callable[[], object] = lambda: None) -> Script:
    end = time.perf_counter() + seconds
    while time.perf_counter() < end:
        each_frame()
        yield


def endless_level() -> str:
    """Fourteen scattered boxes in an open hall: none of the searches will finish it."""
    cells = np.full((10, 10), " ")
    cells.flat[np.random.default_rng(0).permutation(100)[:29]] = list("@" + "$." * 14)
    hall = np.pad(np.pad(cells, 2, constant_values=" "), 1, constant_values="#")
    return "\n".join(map("".join, hall))


def report(name: str, frames: np.ndarray, extra: str = "") -> None:
    print(
        f"{name:30} p99 {np.percentile(frames, 99):.2f}, largest {frames.max():.2f} budgets{extra}"
    )


def time_to_a_line(program: str) -> tuple[float, str]:
    began = time.perf_counter()
    quiet = os.environ | {"PYGAME_HIDE_SUPPORT_PROMPT": "1"}
    with subprocess.Popen(
        [sys.executable, "-c", program], stdout=subprocess.PIPE, env=quiet
    ) as child:
        line = child.stdout.readline().decode().strip()
        return time.perf_counter() - began, line


def first_frame() -> None:
    blank, _ = min(time_to_a_line(BLANK_WINDOW) for _ in range(3))
    ours, loaded = min(time_to_a_line(FIRST_FRAME) for _ in range(3))
    print(
        f"{'first frame':30} {ours:.2f} s, {ours / blank:.1f} times a blank pygame window; "
        f"loaded by then: {loaded or 'neither numba nor onnxruntime'}"
    )


def idle(window: ScriptedWindow, seconds: float) -> None:
    window.perform(wait(1))
    wall, cpu = time.perf_counter(), time.process_time()
    window.perform(wait(seconds))
    share = (time.process_time() - cpu) / (time.perf_counter() - wall)
    print(f"{'idle':30} {share:.1%} of a core")


def search(window: ScriptedWindow, name: str, seconds: float) -> None:
    race, jobs = window.session.race, window.session.services.jobs
    race.paired = len(SEARCHES[name]) > 1
    for slot, options in enumerate(SEARCHES[name]):
        race.configure(slot, options)
    press(pygame.K_3, *[pygame.K_UP] * 8, pygame.K_SPACE)
    window.perform(until(lambda: all(each.expansions or each.result for each in race.searches)))
    frames = window.perform(wait(seconds))
    if not race.running:
        sys.exit(f"{name} ended early: {race.searches[0].result}")
    report(name, frames, f"; {sum(each.expansions for each in race.searches):,} nodes")
    began, cancelled = time.perf_counter(), race.searches
    press(pygame.K_ESCAPE)
    window.frame(0)
    shown, counts = time.perf_counter() - began, [each.progress.expansions for each in cancelled]
    frames = window.perform(until(lambda: jobs.idle))
    late = sum(each.progress.expansions for each in cancelled) - sum(counts)
    report(
        "  after Cancel",
        frames,
        f"; {cancelled[0].result.status} on screen in {shown * 1000:.0f} ms, {late} more nodes, "
        f"memory freed in {(time.perf_counter() - began) * 1000:.0f} ms",
    )


def huge_folder(window: ScriptedWindow, folder: Path, seconds: float) -> None:
    session, began = window.session, time.perf_counter()
    pygame.event.post(pygame.Event(pygame.DROPFILE, file=str(folder)))
    frames = window.perform(until(lambda: not session.library.busy))
    size, took = len(session.source.collection), time.perf_counter() - began
    report(f"opening {size:,} levels", frames, f"; open in {took:.1f} s")
    press(pygame.K_2)
    window.pointer.at = (200, 300)
    wheel = pygame.Event(pygame.MOUSEWHEEL, x=0, y=-0.3)
    report("scrolling them", window.perform(wait(seconds, lambda: pygame.event.post(wheel))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="a folder of very many levels")
    parser.add_argument("--size", type=int, nargs=2, default=(1920, 1080))
    parser.add_argument("--seconds", type=float, default=10, help="of each measurement")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["PUSHWISE_HOME"] = home
        first_frame()
        level = Path(home, "hall.xsb")
        level.write_text(endless_level())
        window = ScriptedWindow(Session(str(level)), tuple(arguments.size))
        size, driver = window.native.get_surface().size, pygame.display.get_driver()
        print(f"{size[0]}×{size[1]} on {driver}; a budget is {FRAME_SECONDS * 1000:.1f} ms")
        idle(window, arguments.seconds)
        for name in SEARCHES:
            search(window, name, arguments.seconds)
        if arguments.folder:
            huge_folder(window, arguments.folder, arguments.seconds)
        window.close()


if __name__ == "__main__":
    main()
