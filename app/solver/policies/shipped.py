"""The networks that come with Pushwise. docs/training.md has their model cards."""

import math
from typing import NamedTuple

from ...levels.level import Level

_MOST_POSITIONS = 10**8
"""Ways to place the boxes and the player. The teacher can label few levels with more, and LevinTS
over steps falls off there: see docs/benchmarks.md."""


class ShippedPolicy(NamedTuple):
    description: str
    most_floor_squares: int
    most_boxes: int
    """With `most_floor_squares`, the size beyond which it saw few levels or none."""

    def most_floor_for(self, boxes: int) -> int:
        """The more boxes, the less floor; 0 for too many."""
        floors = range(self.most_floor_squares + 1 if boxes <= self.most_boxes else 1)
        return max(floor for floor in floors if math.comb(floor, boxes) * floor <= _MOST_POSITIONS)

    def was_trained_for(self, level: Level) -> bool:
        return len(level.floor) <= self.most_floor_for(len(level.goals))


SHIPPED_POLICIES = {
    "default": ShippedPolicy("Learnt from an exact teacher.", 100, 7),
    "self-taught": ShippedPolicy("Learnt from its own solutions alone.", 50, 4),
}
"""By the name that `--policy` takes. Each is the file assets/policies/NAME.onnx."""
