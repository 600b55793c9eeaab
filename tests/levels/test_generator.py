import pytest

from pushwise.errors import LevelError
from pushwise.levels.generator import generate_level
from pushwise.levels.level import DIRECTIONS, Level
from pushwise.levels.library.catalog import BUNDLED, open_collection


def fewest_moves(level):
    layer, seen, moves = {level.start}, {level.start, None}, 0
    while layer and not any(map(level.is_solved, layer)):
        layer = {level.step(state, direction) for state in layer for direction in DIRECTIONS} - seen
        seen |= layer
        moves += 1
    return moves if layer else None


@pytest.mark.parametrize(
    "shape", [(5, 3, 1), (3, 9, 2), (6, 6, 1), (6, 6, 6), (7, 7, 3), (12, 5, 2)]
)
def test_levels_are_solvable_and_unsolved(shape):
    for seed in range(25):
        assert fewest_moves(generate_level(seed, *shape)) not in (None, 0)


@pytest.mark.parametrize("shape", [(10, 10, 4), (14, 6, 6), (60, 60, 40), (100, 4, 3)])
def test_levels_have_the_size_and_boxes_asked_for(shape):
    level = generate_level(7, *shape)
    assert (level.width, level.height, len(level.goals)) == shape
    assert Level.from_rows(level.rows()) == level


def test_a_seed_fixes_the_level():
    levels = [generate_level(seed) for seed in range(-15, 15)]
    assert levels == [generate_level(seed) for seed in range(-15, 15)]
    assert len({level.floor for level in levels}) == 30


@pytest.mark.parametrize("shape", [(4, 4, 1), (2, 9, 1), (101, 9, 1), (9, 9, 0), (6, 6, 7)])
def test_impossible_requests(shape):
    with pytest.raises(LevelError, match=f"{shape[0]}x{shape[1]}"):
        generate_level(0, *shape)


def test_bundled_levels_are_distinct_solved_and_graded():
    entries = [entry for name in BUNDLED for entry in open_collection(name)]
    assert len({entry.playable() for entry in entries}) == 240
    lengths = [len(entry.solutions[0]) for entry in entries[:200]]
    assert lengths == sorted(lengths)
    assert lengths[:60:3] == [fewest_moves(entry.level) for entry in entries[:60:3]]
