"""Pasting or trimming a board may take the indentation off its first row."""

from contextlib import suppress

from ..errors import LevelError
from .level import Level


def lost_indentation(rows: list[str]) -> int:
    """The one shift of the first row that makes an unplayable board playable, or 0.

    Of several, the only one that also closes the corners counts.
    """
    if len(rows) < 3 or not rows[0].startswith("#"):
        return 0
    closed: dict[int, Level] = {}
    below = len(rows[1]) - len(rows[1].lstrip())
    for shift in range(max(1, below - len(rows[0])), len(rows[1])):
        with suppress(LevelError):
            level = Level.from_rows([" " * shift + rows[0], *rows[1:]])
            # Otherwise the row does not bound the room, and was not what was wrong.
            if level.goals and min(level.floor) < 2 * level.width:
                closed[shift] = level
    shifts = [shift for shift, level in closed.items() if _has_corners(level)] or list(closed)
    return shifts[0] if len(shifts) == 1 else 0


def may_be_cut_off(level: Level) -> bool:
    """With its top open, boxes on goals may pass for a wall, and leave the rest as scenery."""
    return level.scenery_boxes != level.scenery_goals and min(level.floor) >= 2 * level.width


def _has_corners(level: Level) -> bool:
    second_row = (square for square in level.floor if square < 2 * level.width)
    return all({at - level.width - 1, at - level.width + 1} <= level.walls for at in second_row)
