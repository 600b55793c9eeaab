"""Numbers and directions as the window shows them."""

from ...levels.lurd import count_pushes
from ...levels.symmetry import Symmetry
from ...wording import lengths

DIRECTION_NAMES = ("up", "down", "left", "right")
"""Indexed by Direction."""
_LONGEST_NAME = 40


def brief(name: str) -> str:
    """A user's title or name, cut so that it can't push the rest of a line out of sight."""
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1].rstrip() + "…"


def score(lurd: str) -> str:
    return lengths(len(lurd), count_pushes(lurd))


def orientation(symmetry: Symmetry) -> str:
    parts = ["mirrored"] * symmetry.flipped + [f"rotated {90 * symmetry.turns}°"] * bool(
        symmetry.turns
    )
    return ", ".join(parts)


def compact(number: float) -> str:
    """At most six characters."""
    if number < 99_999.5:
        return f"{number:,.0f}"
    return f"{number / 1e3:.0f} k" if number < 999_500 else f"{number / 1e6:.3g} M"


def duration(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.0f} ms"
    return f"{seconds:.1f} s" if seconds < 100 else f"{seconds / 60:.1f} min"
