"""All that a search in one direction knows before it starts."""

from collections.abc import Sequence
from typing import NamedTuple

from ....search.monitor import Monitor
from ...board.cells import Board
from ...board.matching import Matching, matching_bytes, new_matching
from ...board.position import Position
from ...board.routes import Routes
from ...runtime.arrays import Array
from .packing import Packing, new_packing
from .parking import Undoing, undo
from .plan import Plan, list_stages, new_plan

_FEWEST_BOXES = 5
"""With fewer, the search is over sooner than the planning."""
_MOST_PLANNED = 20_000_000
"""Cells × boxes²: beyond it a plan would take seconds to find."""
_MOST_PATIENCE = 600_000


class Heading(NamedTuple):
    """Forward, pushing from the start to the goal, or backward, pulling from the goal."""

    pulls: bool
    origin: Array
    end: Array
    matching: Matching
    packing: Packing
    plan: Plan


def usual_undoing(board: Board) -> Undoing:
    """About as long as one undoing without any parking takes."""
    return Undoing(min(8 * len(board.step) * board.box_count**2, _MOST_PATIENCE))


def heading_bytes(board: Board) -> int:
    """About: a matching, and a plan of twice as many stages as boxes."""
    return (3 if _is_planned(board) else 1) * matching_bytes(board)


def new_headings(
    board: Board,
    position: Position,
    routes: Routes,
    monitor: Monitor,
    undoing: Undoing | None = None,
    sides: Sequence[bool] = (False, True),
) -> list[Heading]:
    """One for each of `sides`, which says whether it pulls."""
    monitor.check_memory(2 * heading_bytes(board))
    undoing = undoing or usual_undoing(board)
    matchings = (
        new_matching(board, board.goal, False, routes, monitor),
        new_matching(board, board.start, True, routes, monitor),
    )
    headings = []
    for pulls in sides:
        (origin, end), matching, stages = board.ends(pulls), matchings[pulls], []
        packing = new_packing(board.step, origin, end, pulls, matching, routes, monitor)
        if _is_planned(board) and undoing.patience:
            moves = undo(board, pulls, matchings, position, routes, undoing, monitor)
            targets = matching.targets["cell"].tolist()
            stages = list_stages(sorted(targets, key=packing.round.item, reverse=True), moves)
        plan = new_plan(board, stages, pulls, matching.live, routes, monitor)
        headings.append(Heading(pulls, origin, end, matching, packing, plan))
    return headings


def _is_planned(board: Board) -> bool:
    boxes = board.box_count
    return boxes >= _FEWEST_BOXES and len(board.step) * boxes**2 <= _MOST_PLANNED
