"""The policy so far, as the teacher questions it."""

import math
from typing import NamedTuple

from ...solver.policies.floor import Boxes, Push, Walks
from ...solver.policies.model import PushModel
from ...solver.policies.planes import Planes


class Network(NamedTuple):
    model: PushModel
    sharpness: float
    """What its logits were multiplied by for export."""


class Pupil:
    """A network on one level."""

    def __init__(self, network: Network, planes: Planes) -> None:
        self._network, self._planes = network, planes

    def opinion(self, boxes: Boxes, walks: Walks) -> tuple[dict[Push, float], float]:
        """The probability of each push on offer as it was learnt, and that the layout is dead."""
        planes, (model, sharpness) = self._planes, self._network
        pushes = planes.floor.pushes(boxes, walks)
        logits, walk_costs, _, dead = model.evaluate(
            planes.of_layout(boxes, walks, pushes), planes.neighbours, planes.places(pushes)
        )
        scores = [
            (logit - cost * walks[square][0]) / sharpness
            for (square, _), logit, cost in zip(pushes, logits, walk_costs, strict=True)
        ]
        most = max(scores, default=0.0)
        weights = [math.exp(score - most) for score in scores]
        total = sum(weights)
        return {push: weight / total for push, weight in zip(pushes, weights, strict=True)}, dead
