import pytest

from pushwise.levels.level import Level
from pushwise.levels.lurd import replay, to_directions
from pushwise.levels.symmetry import SYMMETRIES, UNTURNED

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
