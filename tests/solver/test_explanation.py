"""The sentences that say why a position is lost."""

import pytest

from pushwise import Level
from pushwise.solver.explanation import describe_loss

LEVEL = Level.from_rows(["#######", "#     #", "#@$$..#", "#     #", "#######"])


@pytest.mark.parametrize("rule", ["goal cut off", "box cut off", "matching", "corral", "pattern"])
def test_a_reader_without_the_board_gets_places_and_no_marks(rule):
    located = describe_loss(LEVEL, rule, LEVEL.start.boxes).located
    assert "two boxes" in located and "marked" not in located
    assert located.endswith("(row,column 3,3 3,4)")


@pytest.mark.parametrize("rule", ["matching", "pattern"])
def test_one_box_is_not_spoken_of_as_several(rule):
    loss = describe_loss(LEVEL, rule, frozenset([min(LEVEL.start.boxes)]))
    assert loss.sentence == "This box can no longer be pushed to a goal."
