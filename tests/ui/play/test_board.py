"""How the board is shown: which way round, in which skin, and with nothing hidden."""

from dataclasses import replace

import pygame
import pytest
from PIL import Image

from pushwise.levels.formats.reader import read_text
from pushwise.levels.level import DIRECTIONS, Level, State
from pushwise.levels.symmetry import SYMMETRIES
from pushwise.ui.art.palette import DARK, LIGHT
from pushwise.ui.art.skin import Skin
from pushwise.ui.model.play.motion import still
from pushwise.ui.views.board.painter import whole_board
from tests.ui import skins
from tests.ui.boards import ROOM, level_of
from tests.ui.driver import ARROWS

BENT = ["########", "########", "#@$   ##", "##    ##", "###  .##", "########"]


def picture(ui):
    return pygame.image.tobytes(ui.window.native.get_surface().subsurface(ui.spot("board")), "RGB")


def pixel(ui, column, row, dx=0, dy=0):
    (x, y), tile = ui.cell(column, row), ui.play.camera.framing.tile
    return ui.window.native.get_surface().get_at((x + int(dx * tile), y + int(dy * tile)))[:3]


def turn(ui, symmetry):
    ui.press("ctrl+0", *["ctrl+f"] * symmetry.flipped, *["ctrl+r"] * symmetry.turns)


def test_a_turned_view_looks_and_answers_like_the_turned_level(launch):
    def act(ui, symmetry):
        """Push with a key, and choose the box with the mouse."""
        ui.press("r", ARROWS[symmetry.moves("r")])
        ui.click(ui.cell(*symmetry.point(3, 2, 8, 6)))
        ui.hover((0, 0))
        assert ui.play.selection
        return picture(ui)

    ui, seen = launch("\n".join(BENT)), []
    ui.services.configure(animation=False, warnings=False)
    for symmetry in SYMMETRIES[1:]:
        turn(ui, symmetry)
        seen.append(act(ui, symmetry))
        assert ui.game.position.lurd == "R"
    for symmetry, expected in zip(SYMMETRIES[1:], seen, strict=True):
        assert act(launch("\n".join(symmetry.rows(BENT))), symmetry) == expected


def test_moves_are_copied_for_the_file_and_pasted_either_way_round(launch):
    launch(ROOM).press("ctrl+r")
    ui = launch()
    ui.press("down", "ctrl+shift+c")
    assert pygame.scrap.get_text() == "R"
    ui.press("ctrl+c", "r")
    assert read_text(pygame.scrap.get_text(), "copy")[0].level == level_of(ROOM)
    for text, lurd in (("RRR", "RRR"), ("DDD", "RRR"), ("d", "d")):
        ui.paste(text)
        assert ui.session.playback.lurd == lurd


@pytest.mark.parametrize("tile", [8, 24, 76])
@pytest.mark.parametrize("look", ["dark", "light", "skin with one picture for both"])
def test_a_goal_shows_under_whatever_covers_it(tmp_path, look, tile):
    palette = LIGHT if look == "light" else DARK
    if look.startswith("skin"):
        with Image.open(skins.draw_skin(tmp_path / "a.png", rows=4)) as image:
            image.paste(image.crop((40, 0, 120, 40)), (40, 40))
            image.save(tmp_path / "b.png")
        palette = replace(DARK, skin=Skin(tmp_path / "b.png"))
    goal = Level.from_rows(["#######", "#@. $ #", "#######"])
    level, covered = replace(goal, goals=frozenset()), State(9, frozenset())
    covers = [
        *(lambda p, way=way: p.paint_pose(still(level, covered, way)) for way in DIRECTIONS),
        lambda p: p.paint_pose(still(level, covered), ghost=True),
        lambda p: p.paint_boxes(frozenset([9])),
        lambda p: p.paint_arrows(8, (0, 0, 0, 1)),
        lambda p: p.paint_rows(["#######", "# +   #" if p.ground.goals else "# @   #"]),
    ]
    for cover in covers:
        squares = []
        for painter in (whole_board(each, palette, tile) for each in (goal, level)):
            painter.paint_ground(palette.background)
            cover(painter)
            squares.append(pygame.surfarray.array3d(painter.surface).astype(int))
        assert (abs(squares[0] - squares[1]).max(axis=2) > 50).sum() > 0.1 * tile * tile


@pytest.mark.parametrize(("name", "rows"), [("a.png", 6), ("b.BMP", 6), ("c.png", 4), ("d.bmp", 8)])
def test_a_dropped_skin_draws_each_tile_in_its_place_and_is_kept(launch, tmp_path, name, rows):
    ui = launch("########\n##    ##\n#+$ *  #\n########\n")
    ui.drop(skins.draw_skin(tmp_path / name, rows, opaque=name.lower().endswith("bmp")))
    ui = launch()
    assert [pixel(ui, column, 2) for column in range(5)] == [
        *(skins.WALL, skins.PLAYER_HOME, skins.BOX, skins.FLOOR, skins.BOX_HOME)
    ]
    edges = [pixel(ui, 3, 0, *side) for side in ((-0.47, 0), (0.47, 0), (0, -0.47), (0, 0.47))]
    assert edges == [skins.WALL] * 2 + [skins.WALL_EDGE] * 2
    assert pixel(ui, 0, 0, 0.47, 0.47) == pixel(ui, 1, 1, -0.47, -0.47) == skins.CAP
    ui.press("right")
    ui.frames(30)
    assert (pixel(ui, 1, 2), pixel(ui, 2, 2)) == (skins.GOAL, skins.PLAYER)
    assert pixel(ui, 2, 2, 0.22) == (skins.NOSE if rows == 6 else skins.PLAYER)
    ui.press("f2")
    ui.click("No skin")
    ui.press("escape")
    assert pixel(ui, 5, 2) in (DARK.floor, DARK.floor_alternate)


def test_a_file_that_is_no_skin_is_explained_and_changes_nothing(launch, tmp_path):
    ui, good = launch(ROOM), skins.draw_skin(tmp_path / "good.png")
    ui.drop(good)
    Image.new("RGB", (300, 100)).save(tmp_path / "wide.png")
    Image.new("1", (5000, 5000)).save(tmp_path / "huge.png")
    (tmp_path / "text.png").write_text("no picture")
    (tmp_path / "cut.png").write_bytes(good.read_bytes()[:200])
    for name, cause in {
        "wide": "300 × 100 pixels",
        "huge": "more than 16,000,000",
        "text": "not a PNG",
        "cut": "damaged",
        "gone": "No such file",
    }.items():
        ui.drop(tmp_path / f"{name}.png")
        assert f"{name}.png" in ui.services.notices[-1].text
        assert cause in ui.services.notices[-1].text
        ui.frames(seconds=100)
        assert pixel(ui, 2, 2) == skins.BOX
    good.unlink()
    assert "good.png" in launch().notices
    assert launch().notices == ""


def wide_skin(folder, columns, rows):
    narrow = Image.open(skins.draw_skin(folder / "narrow.png", rows=4))
    image = Image.new("RGBA", (40 * columns, 40 * rows), (9, 200, 200))
    image.paste(narrow)
    image.save(folder / "wide.png")
    return folder / "wide.png"


@pytest.mark.parametrize("shape", [(5, 4), (6, 8), (7, 8), (8, 8)])
def test_a_wide_skin_is_read_without_its_ini(launch, tmp_path, shape):
    ui = launch(ROOM)
    ui.drop(wide_skin(tmp_path, *shape))
    assert (pixel(ui, 2, 2), pixel(ui, 1, 2), pixel(ui, 3, 1)) == (
        skins.BOX,
        skins.PLAYER,
        skins.FLOOR,
    )


@pytest.mark.parametrize("dropped", ["wide.png", "other.ini"])
def test_an_ini_says_where_the_tiles_are(launch, tmp_path, dropped):
    wide_skin(tmp_path, 7, 8)
    settings = (
        "# A skin\ncombined_file = wide.png\nobject = 2, 1\nreal_width\t= 40\nreal_height = 40\n"
    )
    (tmp_path / "other.ini").write_text(settings)
    ui = launch(ROOM)
    ui.drop(tmp_path / dropped)
    assert pixel(ui, 2, 2) == skins.BOX_HOME
    (tmp_path / "other.ini").write_text(settings + "wall = 9, 0")
    ui.drop(tmp_path / dropped)
    assert "wall is outside the image" in ui.notices


def test_a_player_with_one_facing_is_turned(tmp_path):
    whole = Skin(path := skins.draw_skin(tmp_path / "skin.png"))
    image = Image.open(path)
    image.paste((0, 0, 0, 0), (40, 160, 160, 240))
    image.save(path)
    for facing, nose in enumerate(((20, 11), (20, 28), (11, 20), (28, 20))):
        for skin in (whole, Skin(path)):
            assert skin.player(40, False, facing).get_at(nose)[:3] == skins.NOSE
