"""How responsive the window is: python benchmarks/window.py [--folder HUGE_FOLDER | --first-run]

It opens a real window, so it needs a display as large as --size (Xvfb will do). A frame's time
runs from its start to the start of the next, so it includes any wait for the interpreter and for
a core. Its own CPU time does not, so a busy machine hardly changes it. The tree is always open.
"""

import argparse
import math
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pygame

from pushwise import Entry, open_collection, write_levels
from pushwise.levels.library.catalog import BUNDLED
from pushwise.levels.lurd import play, to_directions
from pushwise.solver.options import POLICY_SOLVERS, SolveOptions
from pushwise.ui.model.library.overview import COLUMNS
from pushwise.ui.model.pace import FRAME_SECONDS
from pushwise.ui.model.play.solver_queries import SPARE_CORES
from pushwise.ui.model.search.setup import Setup
from pushwise.ui.model.session import Session
from pushwise.ui.window import Window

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
    "levin over pushes": [SolveOptions(solver="levin", actions="pushes", noise=0.75)],
    "classic on the spare cores": [SolveOptions(solver="classic", threads=SPARE_CORES)],
    "race of levin and luby": [LEVIN, LUBY],
}
UNIFORM = SolveOptions(solver="levin", policy="uniform")
MILLION, TABLE_ROWS = 1_000_000, 10_000
ARROWS = (pygame.K_UP, pygame.K_DOWN, pygame.K_LEFT, pygame.K_RIGHT)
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
from pushwise.cli import main
from pushwise.ui.window import Window

def run(window):
    window.frame(0)
    print(*({"numba", "onnxruntime"} & set(sys.modules)), flush=True)
    os._exit(0)

Window.run = run
main(["easy"])
"""


class Frames(NamedTuple):
    """The time of each, in budgets."""

    whole: np.ndarray
    cpu: np.ndarray


class ScriptedWindow(Window):
    def perform(self, script: Script) -> Frames:
        """Run the real loop until the script ends."""
        self._script, self._starts, self.open = script, [], True
        self.run()
        return Frames(*np.diff(self._starts, axis=0).T / FRAME_SECONDS)

    def frame(self, seconds: float) -> None:
        self._starts.append((time.perf_counter(), time.thread_time()))
        self.open = next(self._script, "ended") is None
        super().frame(seconds)


def press(*keys: int, mod: int = 0) -> None:
    for key in keys:
        for kind in (pygame.KEYDOWN, pygame.KEYUP):
            pygame.event.post(pygame.Event(kind, key=key, mod=mod))


def until(
    condition: Callable[[], object], each_frame: Callable[[], object] = lambda: None
) -> Script:
    yield
    while not condition():
        each_frame()
        yield


def wait(seconds: float, each_frame: Callable[[], object] = lambda: None) -> Script:
    end = time.perf_counter() + seconds
    return until(lambda: time.perf_counter() >= end, each_frame)


def prepared(session: Session) -> bool:
    return session.engine.preparation is not None and not session.engine.preparation.running


def endless_level() -> str:
    """A chequerboard of 181 boxes, with scattered goals: no search finishes it in a few seconds."""
    boxes = np.pad(np.indices((19, 19)).sum(0) % 2 == 0, 1)
    goals = np.random.default_rng(0).permutation(boxes.ravel()).reshape(boxes.shape)
    cells = np.array(list(" $.*"))[boxes + 2 * goals]
    cells[0, 0] = "+" if goals[0, 0] else "@"
    return "\n".join(map("".join, np.pad(cells, 1, constant_values="#")))


def report(name: str, frames: Frames, extra: str = "") -> None:
    whole, cpu = (np.percentile(each, 99) for each in frames)
    largest = frames.whole.max()
    print(f"{name:30} p99 {whole:.2f} (CPU {cpu:.2f}), largest {largest:.2f} budgets{extra}")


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
    window.perform(until(lambda: prepared(window.session)))
    wall, cpu = time.perf_counter(), time.process_time()
    window.perform(wait(seconds))
    share = (time.process_time() - cpu) / (time.perf_counter() - wall)
    print(f"{'idle':30} {share:.1%} of a core")


def start(window: ScriptedWindow, entrants: list[SolveOptions], nodes: float) -> None:
    """Search at full speed until each has expanded that many nodes, or has ended."""
    race = window.session.race
    race.paired = len(entrants) > 1
    for slot, options in enumerate(entrants):
        race.configure(slot, Setup(replace(options, actions="steps"), options.actions))
    press(pygame.K_3, *[pygame.K_UP] * 8, pygame.K_SPACE)
    window.perform(
        until(lambda: all(each.expansions >= nodes or each.result for each in race.searches))
    )


def watch(window: ScriptedWindow, name: str, seconds: float) -> None:
    race = window.session.race
    frames = window.perform(wait(seconds))
    if not race.running:
        sys.exit(f"{name} ended early: {race.searches[0].result}")
    report(name, frames, f"; {sum(each.expansions for each in race.searches):,} nodes")


def cancel(window: ScriptedWindow) -> None:
    jobs = window.session.services.jobs
    began, cancelled = time.perf_counter(), window.session.race.searches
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


def huge_tree(window: ScriptedWindow, seconds: float) -> None:
    start(window, [UNIFORM], MILLION)
    watch(window, "levin, past a million nodes", seconds)
    press(pygame.K_SPACE)
    keys = cycle([pygame.K_LEFT] * 3 + [pygame.K_DOWN, pygame.K_RIGHT, pygame.K_RIGHT])
    browsing = wait(seconds, lambda: press(next(keys), mod=pygame.KMOD_SHIFT))
    report("  choosing nodes in its tree", window.perform(browsing))
    press(pygame.K_ESCAPE)
    cancel(window)


def fresh_window(
    size: tuple[int, int], solver: str, seconds: float, empty_cache: bool
) -> tuple[np.ndarray, Frames]:
    """For a new process: the wall and CPU seconds from Space to a solution, once the engine is
    compiling or ready, and the frames of a player who then keeps walking and pushing.
    """
    # Once the window has closed, a thread of this process may go on compiling into the folder.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["PUSHWISE_HOME"] = home
        if empty_cache:
            os.environ["NUMBA_CACHE_DIR"] = home
        window = ScriptedWindow(Session("medium", 1), size)
        session = window.session
        window.perform(until(lambda: session.engine.progress if empty_cache else prepared(session)))
        began = time.perf_counter(), time.process_time()
        start(window, [SolveOptions(solver=solver)], math.inf)
        took = np.subtract((time.perf_counter(), time.process_time()), began)
        if not session.race.winner:
            raise RuntimeError(f"{solver} failed: {session.race.searches[0].result}")
        press(pygame.K_1)
        arrows = np.random.default_rng(0).choice(ARROWS, 1000).tolist()
        keys, motion = cycle(arrows), session.play.motion
        frames = window.perform(wait(seconds, lambda: motion.moving or press(next(keys))))
        if empty_cache and not session.engine.progress:
            raise RuntimeError("the engine was not compiling all along: use fewer --seconds")
        window.close()
    return took, frames


def first_run(size: tuple[int, int], seconds: float) -> None:
    playing = []
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for solver in POLICY_SOLVERS:
            later, _ = pool.apply(fresh_window, (size, solver, 0, False))
            first, frames = pool.apply(fresh_window, (size, solver, seconds, True))
            playing.append(frames)
            wall, cpu = first / later
            print(
                f"{'the first ' + solver:30} {first[0]:.2f} s, later {later[0]:.2f} s: "
                f"{wall:.2f} times (CPU {cpu:.2f})"
            )
    report("playing while it compiles", Frames(*np.hstack(playing)))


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


def solved_positions() -> Iterator[Entry]:
    """Each position along the bundled solutions, as a level with the rest of the moves."""
    for name in cycle(BUNDLED):
        for entry in open_collection(name):
            level, lurd = entry.playable(), entry.solutions[0]
            for made, (_, state) in enumerate(play(level, to_directions(lurd[:-1])), 1):
                yield Entry.of(level.starting_at(state), solutions=[lurd[made:]])


def long_table(window: ScriptedWindow, path: Path, seconds: float) -> None:
    write_levels(path, islice(solved_positions(), TABLE_ROWS))
    session, began = window.session, time.perf_counter()
    pygame.event.post(pygame.Event(pygame.DROPFILE, file=str(path)))
    frames = window.perform(until(lambda: not (session.library.busy or session.chores.running)))
    took = time.perf_counter() - began
    report(f"importing {TABLE_ROWS:,} solutions", frames, f"; done in {took:.1f} s")
    session.services.configure(table=True)
    press(pygame.K_2)
    overview, began = window.shell.screens["levels"].table.overview, time.perf_counter()
    frames = window.perform(until(lambda: len(overview.shown) == TABLE_ROWS))
    report("  reading their table", frames, f"; whole in {time.perf_counter() - began:.1f} s")
    columns = cycle(COLUMNS)

    def browse() -> None:
        press(pygame.K_PAGEDOWN)
        if not session.services.jobs.busy("arrange"):
            overview.sort_by(next(columns))

    report(f"table of {TABLE_ROWS:,} levels", window.perform(wait(seconds, browse)))
    session.services.configure(table=False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="a folder of very many levels")
    parser.add_argument("--size", type=int, nargs=2, default=(1920, 1080))
    parser.add_argument("--seconds", type=float, default=4, help="of each measurement")
    parser.add_argument("--first-run", action="store_true", help="only that, with an empty cache")
    arguments = parser.parse_args()
    if arguments.first_run:
        first_run(tuple(arguments.size), arguments.seconds)
        return
    with tempfile.TemporaryDirectory() as home:
        os.environ["PUSHWISE_HOME"] = home
        first_frame()
        level = Path(home, "hall.xsb")
        level.write_text(endless_level())
        window = ScriptedWindow(Session(str(level)), tuple(arguments.size))
        size, driver = window.native.get_surface().size, pygame.display.get_driver()
        print(f"{size[0]}×{size[1]} on {driver}; a budget is {FRAME_SECONDS * 1000:.1f} ms")
        idle(window, arguments.seconds)
        for name, entrants in SEARCHES.items():
            start(window, entrants, 1)
            watch(window, name, arguments.seconds)
            cancel(window)
        huge_tree(window, arguments.seconds)
        long_table(window, Path(home, "solutions.sok"), arguments.seconds)
        if arguments.folder:
            huge_folder(window, arguments.folder, arguments.seconds)
        window.close()


if __name__ == "__main__":
    main()
