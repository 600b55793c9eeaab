"""Some boxes can reach fewer targets between them than they are many."""

from ..board.matching import Matching
from ..board.position import Position
from ..runtime.arrays import fill
from ..runtime.jit import kernel


@kernel
def blame_unmatched(matching: Matching, position: Position) -> None:
    """After `match` has failed: the box that got no target, its rivals, and their targets."""
    targets = matching.targets
    fill(position.blamed, 0)
    for target in range(len(targets)):
        # Targets are marked with their owners, except those under a box that is no rival.
        if targets[target].done:
            position.blamed[targets[target].owner] = 1
            position.blamed[targets[target].cell] |= not position.blocked[targets[target].cell]
    for box in position.boxes:
        if targets[matching.assigned[box]].owner != box:
            position.blamed[box] = 1
            return
