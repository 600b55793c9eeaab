"""The rules that prove a position lost. Each is a bit, so that a set of them is a number.

A rule that fires marks its evidence in `position.blamed`: the boxes that lose, and the free
cells that they cut off, if any.
"""

NOT_LOST = 0
FROZEN_BOX, GOAL_CUT_OFF, BOX_CUT_OFF, MATCHING, PI_CORRAL, SHUT_CORRAL, SQUARE = (
    1 << place for place in range(7)
)
FREEZE = FROZEN_BOX | GOAL_CUT_OFF | BOX_CUT_OFF
ALL_RULES = (1 << 7) - 1
