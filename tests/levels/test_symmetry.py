import pytest

from pushwise.levels.level import Level
from pushwise.levels.lurd import replay, to_directions, winning_lurd
from pushwise.levels.symmetry import SYMMETRIES, UNTURNED, canonical

ROWS = ["#######", "#   ###", "#@$  .#", "# $ . #", "#######"]
LURD = "RRRllldRRu"


def test_a_turn_is_clockwise_and_a_mirror_swaps_left_and_right():
    assert UNTURNED.turned().rows(["ab", "cd", "e"]) == ["eca", " db"]
    assert UNTURNED.mirrored().rows(["ab", "c"]) == ["ba", " c"]


@pytest.mark.parametrize("symmetry", SYMMETRIES)
def test_squares_and_moves_go_where_the_rows_go(symmetry):
    level, turned = Level.from_rows(ROWS), Level.from_rows(symmetry.rows(ROWS))
    moves = symmetry.moves(LURD)
    lurd, end = replay(turned, to_directions(moves))
    assert lurd == moves
    assert turned.is_solved(end)
    assert {symmetry.square(at, 7, 5) for at in level.walls} == turned.walls
    assert symmetry.inverse.moves(moves) == LURD


@pytest.mark.parametrize("symmetry", SYMMETRIES)
def test_turning_and_mirroring_act_on_what_is_seen(symmetry):
    seen = symmetry.rows(ROWS)
    assert symmetry.turned().rows(ROWS) == UNTURNED.turned().rows(seen)
    assert symmetry.mirrored().rows(ROWS) == [row[::-1] for row in seen]


DECORATED = [
    "  *  $     ",
    " ######### ",
    " ##   ##.# ",
    "  #@$  .###",
    "  # $ . *##",
    "  #########",
]


@pytest.mark.parametrize("symmetry", SYMMETRIES)
def test_a_turned_and_decorated_copy_has_the_same_key_and_takes_the_same_moves(symmetry):
    copy = Level.from_rows(symmetry.rows(DECORATED))
    ours, theirs = canonical(Level.from_rows(ROWS)), canonical(copy)
    assert ours.key == theirs.key
    assert winning_lurd(copy, to_directions(ours.moves_for(theirs, LURD))) == symmetry.moves(LURD)
    assert winning_lurd(ours.level(), to_directions(ours.symmetry.moves(LURD)))


def test_stored_keys_stay_as_they_are():
    level = Level.from_rows([" ###", "#@$.#", " ###"])
    assert canonical(level).key == "###\n#.#\n#$#\n#@#\n###"


def test_another_game_has_another_key():
    others = [
        ROWS,
        ["#######", "#@  ###", "# $  .#", "# $ . #", "#######"],
        ["#######", "#    ##", "#@$  .#", "# $ . #", "#######"],
        ["#######", "#   ###", "#@$ *.#", "# $ . #", "#######"],
        # The same room as the first, but for a box that is shut in behind immovable ones.
        ["##########", "#   ######", "#@$  .####", "# $ . **$#", "######**.#", "##########"],
    ]
    assert len({canonical(Level.from_rows(rows)).key for rows in others}) == len(others)
