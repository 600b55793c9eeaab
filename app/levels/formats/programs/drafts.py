"""What the readers in this folder share."""

from collections.abc import Iterable

from ....errors import LevelError
from ...collection import MAX_LEVELS, About, Draft, Drafts
from ...level import MAX_SIDE, TOO_LARGE
from ..rows import board_rows, is_playable
from ..sok.boards import MAX_LINE

_TRIED_LEVELS = 30


class DraftList(list[Draft]):
    def __init__(self, drafts: Iterable[Draft], about: About) -> None:
        super().__init__()
        self.about = about
        for draft in drafts:
            self.append(draft)
            if len(self) > MAX_LEVELS:
                raise LevelError(f"{draft.source}: more than the limit of {MAX_LEVELS:,} levels")


def count_playable(drafts: Drafts) -> int:
    """Of the first few."""
    first = map(drafts.__getitem__, range(min(len(drafts), _TRIED_LEVELS)))
    return sum(not draft.problem and is_playable(draft.rows) for draft in first)


def with_board(draft: Draft) -> Draft:
    """From one whose `rows` are still the lines of its file."""
    lines = [row[:MAX_LINE].rstrip() or "-" for row in draft.rows[: 2 * MAX_SIDE]]
    rows, fault = board_rows(lines) if lines else ([], None)
    problem = f"row {fault[0] + 1}: {fault[1]}" if fault and any(draft.rows) else None
    return draft._replace(rows=rows, problem=TOO_LARGE if len(draft.rows) > len(lines) else problem)
