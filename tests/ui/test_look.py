"""What can be measured of the look: nothing clipped or overlapping, and enough contrast."""

import re
from itertools import combinations

import pygame
import pytest
from PIL import Image

from pushwise.errors import MoveError, PushwiseError
from pushwise.levels.level import DIRECTIONS
from pushwise.ui.art import sprites
from pushwise.ui.art.palette import DARK, LIGHT
from pushwise.ui.gif import export_gif
from tests.ui.boards import ROOM, hall, level_of

TITLE = "Title: Untold <b>倉庫番</b> %{x} " + "and more " * 60
MAY_TRAIL = re.compile(
    r"^Untold|[/\\]|(Import|levels|to|Shorten|Choose|solutions|Save|author|Preparing|Searching|8)…"
)
"""The long title, paths, and labels that end in an ellipsis of their own."""


def tour(ui):
    """Stops on every screen and dialog."""
    for keys in (
        "h",
        "right up right down",
        "b",
        "r right right right",
        "v return",
        "escape r x",
        "shift+left",
        "x right ctrl+r ctrl+f",
        "2",
        "v",
        "ctrl+f",
        "escape v",
        "4",
        "3",
    ):
        ui.press(*keys.split())
        ui.settle()
        yield
        ui.press("f1")
        yield
        ui.press("escape")
    ui.press("1")
    ui.play.take_snapshot("Half way")
    for keys in ("v", "v delete", "o", "k", "k down delete"):
        ui.press(*keys.split())
        yield
        ui.press("escape")
    ui.click("More")
    yield
    ui.click("About this level")
    yield
    ui.press("escape", "4", "ctrl+t")
    yield
    ui.press("escape", "1", "r", "3")
    for key in ("f2", "g", "ctrl+o", "ctrl+e", "c", "o"):
        ui.press(key)
        ui.settle()
        yield
        ui.press("escape")
    ui.press("r")
    ui.click("Right solver")
    yield
    ui.press("right")
    ui.until(lambda: all(search.expansions for search in ui.session.race.searches))
    yield
    for key in ("1", "3", "shift+left", "v", "v"):
        ui.press(key)
        yield
    ui.press(*["up"] * 8, "space")
    ui.settle()
    yield
    ui.click("Replay")
    yield
    ui.press("page down", "+")
    yield
    for key in ("3", "r", "right"):
        ui.press(key)
        ui.until(lambda: all(search.current for search in ui.session.race.searches))
        yield
    ui.press("u")
    while ui.session.tour:
        ui.until(lambda: ui.session.race.searches[0].current)
        yield
        ui.press("return")


@pytest.mark.parametrize("size", [(800, 600), (1280, 720), (800, 1400), (3840, 2160)])
def test_no_text_or_control_is_clipped_or_overlaps(launch, texts, size):
    ui = launch(f"{ROOM}{TITLE}\n\n{hall(60)}", size=size)
    window = pygame.Rect((0, 0), size)
    for _ in tour(ui):
        assert len(texts) >= 3
        assert [text for text, ink in texts if not window.contains(ink)] == []
        assert [
            (a, b) for (a, one), (b, other) in combinations(texts, 2) if one.colliderect(other)
        ] == []
        assert [
            text for text, _ in texts if text.endswith("…") and not MAY_TRAIL.search(text)
        ] == []
        buttons = [
            spot for spot in ui.window.pointer.hotspots if spot.click and spot.name != "outside"
        ]
        assert [
            (a.name, b.name)
            for a, b in combinations(buttons, 2)
            if a.rect.colliderect(b.rect) and not a.rect.contains(b.rect)
        ] == []


def test_typed_text_grows_with_the_window(launch):
    heights = []
    for size in ((800, 600), (2360, 1480)):
        ui = launch("easy", size=size)
        ui.press("g")
        ui.type("8")
        field = ui.window.native.get_surface().subsurface(ui.spot("text field"))
        ink = pygame.mask.from_threshold(field, DARK.text, (70, 70, 70))
        heights.append(max(part.height for part in ink.get_bounding_rects()))
    assert heights[1] == pytest.approx(2 * heights[0], abs=3)


def luminance(colour):
    linear = [c / 3294.6 if c <= 10 else ((c / 255 + 0.055) / 1.055) ** 2.4 for c in colour[:3]]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


def contrast(one, other):
    low, high = sorted((luminance(one), luminance(other)))
    return (high + 0.05) / (low + 0.05)


@pytest.mark.parametrize("palette", [DARK, LIGHT])
def test_the_palette_reads_without_colour_vision(palette):
    for ink in (palette.text, palette.muted, palette.accent, palette.danger):
        for paper in (palette.background, palette.panel, palette.raised):
            assert contrast(ink, paper) >= 4.5
    assert contrast(palette.on_accent, palette.accent) >= 4.5
    assert contrast(palette.goal, palette.floor) >= 3
    assert contrast(palette.wall, palette.floor) >= 2
    away, home = (
        pygame.transform.average_color(sprites.crate(palette, 48, on), consider_alpha=True)
        for on in (False, True)
    )
    assert contrast(away, home) >= 1.3


def test_the_player_looks_different_each_way():
    pictures = {pygame.image.tobytes(sprites.hero(DARK, 32, way), "RGBA") for way in DIRECTIONS}
    assert len(pictures) == 4


def test_a_gif_shows_the_box_reach_its_goal(tmp_path):
    export_gif(level_of(ROOM), "RRR", tmp_path / "win.gif")
    with Image.open(tmp_path / "win.gif") as gif:
        goal = (16 + 5 * 48 + 24, 16 + 2 * 48 + 6)
        assert gif.n_frames > 9
        assert gif.convert("RGB").getpixel(goal) == pytest.approx(DARK.floor_alternate, abs=12)
        gif.seek(gif.n_frames - 1)
        assert gif.convert("RGB").getpixel(goal) == pytest.approx(DARK.crate_home, abs=24)


def test_a_gif_that_cannot_be_made_leaves_no_file(tmp_path):
    with pytest.raises(MoveError):
        export_gif(level_of(ROOM), "l", tmp_path / "bad.gif")
    (tmp_path / "file").touch()
    with pytest.raises(PushwiseError, match="can't write"):
        export_gif(level_of(ROOM), "R", tmp_path / "file" / "bad.gif")
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
