"""The networks that come with Pushwise. docs/training.md has their model cards."""

from typing import NamedTuple

from app.levels.level import Level


class ShippedPolicy(NamedTuple):
    description: str
    most_floor_squares: int
    most_boxes: int
    """With `most_floor_squares`, the size beyond which it saw few levels or none."""

    def was_trained_for(self, level: Level) -> bool:
        return len(level.floor) <= self.most_floor_squares and len(level.goals) <= self.most_boxes


SHIPPED_POLICIES = {
    "default": ShippedPolicy("Learnt from an exact teacher.", 100, 7),
    "self-taught": ShippedPolicy("Learnt from its own solutions alone.", 50, 4),
}
"""By the name that `--policy` takes. Each is the file assets/policies/NAME.onnx."""
