"""What keeps frames short: pictures that are kept or pieced together, and turns with the jobs."""

import threading
from itertools import product
from random import Random

import pygame
import pytest

from pushwise.ui.art import tiles
from pushwise.ui.art.palette import DARK
from pushwise.ui.model.jobs import Jobs
from pushwise.ui.model.pace import FRAME_SECONDS, Pace
from pushwise.ui.views import canvas as canvas_module
from pushwise.ui.views.canvas import Canvas
from pushwise.ui.views.kept import Kept
from pushwise.ui.views.search import tree
from tests.ui.boards import SUBTLE


def pixels(surface):
    return pygame.image.tobytes(surface, "RGBA")


def redrawn(ui):
    surface = pygame.Surface(ui.window.native.get_surface().size)
    scale = max(min(surface.width / 1180, surface.height / 740), 1)
    ui.window.shell.draw(Canvas(surface, scale, ui.window.stage.palette, (-1, -1)))
    return pixels(surface)


@pytest.mark.parametrize("size", [(800, 600), (1501, 903)])
def test_kept_parts_of_a_race_look_as_if_drawn_anew(launch, monkeypatch, size):
    monkeypatch.setattr(tree, "_REFRESH_SECONDS", 1e-9)
    ui = launch(SUBTLE, size=size)
    race, seen = ui.session.race, set()

    def check():
        kept = redrawn(ui)
        with monkeypatch.context() as patch:
            patch.setattr(Kept, "draw", lambda _, canvas, rect, paint, *rest: paint(canvas, *rest))
            assert (redrawn(ui) == kept, kept in seen) == (True, False)
        seen.add(kept)

    ui.press("3", "r")
    for count in range(1, 5):
        ui.press("right")
        ui.until(lambda n=count: all(each.tree.top.work == n for each in race.searches))
        ui.until(lambda: all(each.current is each._latest for each in race.searches))
        check()
    for change in (
        lambda: ui.press("shift+left"),
        lambda: ui.window.shell.commands()["dark"].run(),
        lambda: ui.resize((size[0] + 31, size[1] + 17)),
        lambda: ui.press("v"),
        lambda: ui.press("v", *["up"] * 8, "space") or ui.settle(),
    ):
        change()
        ui.frames()
        check()


@pytest.mark.parametrize("size", [8, 17, 64])
def test_a_wall_made_of_quarters_is_the_wall_drawn_whole(size):
    sides = [(-1, 0), (1, 0), (0, -1), (0, 1)]
    corners = list(product((-1, 1), repeat=2))
    kinds = set()
    for present in product((False, True), repeat=8):
        near = {step for step, there in zip(sides + corners, present, strict=True) if there}
        kinds.add(frozenset((x, y) for x, y in near if not x * y or {(x, 0), (0, y)} <= near))
    assert len(kinds) == 47
    for joined in kinds:
        pieced, whole = (pygame.Surface((size, size)) for _ in range(2))
        pieced.blit(tiles.wall(DARK, size, joined))
        whole.blit(tiles._whole_wall(DARK, size, joined))
        assert pixels(pieced) == pixels(whole), joined


def test_a_box_is_the_same_from_one_picture_or_from_its_ends_and_a_fill(monkeypatch):
    dice = Random(0)
    for _ in range(100):
        rect = pygame.FRect(*(dice.uniform(low, 50) for low in (-20, -20, 0, 0)))
        radius, pictures = dice.uniform(0, 30), []
        for small in (0, 10**6):
            monkeypatch.setattr(canvas_module, "_SMALL_BOX", small)
            canvas = Canvas(pygame.Surface((90, 90)), 1.5, DARK, (0, 0))
            with canvas.clipped(pygame.FRect(3, 4, 50, 50)):
                canvas.box(rect, DARK.panel, radius, DARK.accent)
            pictures.append(pixels(canvas.surface))
        assert pictures[0] == pictures[1], (rect, radius)


@pytest.mark.parametrize("seed", range(5))
def test_jobs_get_a_quarter_of_any_stretch_of_frames(seed):
    dice, pace = Random(seed), Pace()
    work = [FRAME_SECONDS * dice.choice((0.1, 0.9, 1.3, 4)) for _ in range(60)]
    rests = [pace.rest(each, jobs_idle=False) for each in work]
    assert min(map(sum, zip(work, rests, strict=True))) >= FRAME_SECONDS - 1e-9
    for first, last in product(range(60), repeat=2):
        assert sum(rests[first:last]) >= sum(work[first:last]) / 3 - FRAME_SECONDS - 1e-9


def test_one_slow_frame_among_quick_ones_is_followed_at_once_by_the_next():
    pace = Pace()
    rests = [pace.rest(FRAME_SECONDS * each, jobs_idle=False) for each in (0.3, 0.3, 1.4)]
    assert rests[-1] == 0


@pytest.mark.parametrize("ending", ["frame", "close"])
def test_a_job_waits_from_when_a_frame_is_due_until_it_is_over(ending):
    jobs, passed = Jobs(pytest.fail), threading.Event()
    jobs.run_for(0)
    jobs.start("lane", lambda cancel: passed.set(), lambda answer: None)
    jobs.poll()
    assert not passed.wait(0.05)
    if ending == "frame":
        with jobs.frame():
            assert not passed.wait(0.05)
    else:
        assert jobs.close(60)
    assert passed.wait(60)
