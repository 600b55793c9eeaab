"""A level being drawn: a grid of XSB characters, a title and an author, with undo."""

import re
import textwrap
import unicodedata
from contextlib import suppress
from typing import NamedTuple

from ....errors import LevelError
from ....levels.collection import Entry
from ....levels.formats.text import one_line
from ....levels.level import MAX_SIDE, Level
from ....levels.symmetry import Symmetry

TOOLS = ("wall", "floor", "box", "goal", "player")
SIDES = range(3, MAX_SIDE + 1)
LONGEST_NAME = 200

_WITHOUT_PLAYER = str.maketrans("@+", " .")
_PAINTED = {
    #  on:     " #.$*@+"
    "wall": "#######",
    "floor": "       ",
    "box": "$$*$*$*",
    "goal": "...**++",
    "player": "@@+@+@+",
}


def empty_room(width: int = 9, height: int = 8) -> list[str]:
    return ["#" * width, *["#" + " " * (width - 2) + "#"] * (height - 2), "#" * width]


class Draft(NamedTuple):
    rows: tuple[str, ...]
    title: str
    author: str


class Editor:
    def __init__(self, rows: list[str], title: str = "", author: str = "") -> None:
        self.tool = "wall"
        self.draft = Draft(_rectangle(rows), title, author)
        self._undone: list[Draft] = []
        self._earlier: list[Draft] = []
        self._in_stroke = False

    @property
    def rows(self) -> tuple[str, ...]:
        return self.draft.rows

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def level(self) -> Level:
        """Raises LevelError with what is still wrong."""
        level = Level.from_rows(self.rows, "My level")
        if not level.goals:
            raise LevelError("no box within the player's reach")
        return level

    def entry(self) -> Entry:
        """To give to a writer. It has no level while something is wrong."""
        rows = textwrap.dedent("\n".join(row.rstrip() for row in self.rows)).strip("\n").split("\n")
        level = None
        with suppress(LevelError):
            level = Level.from_rows(rows)
        return Entry(1, self.draft.title, self.draft.author, rows, level)

    def paint(self, start: tuple[int, int], end: tuple[int, int], tool: str) -> None:
        """Paint a line of cells (column, row). All until `end_stroke` undoes as one."""
        rows = list(self.rows)
        length = max(abs(end[0] - start[0]), abs(end[1] - start[1]), 1)
        for step in range(length + 1):
            x, y = (round(a + (b - a) * step / length) for a, b in zip(start, end, strict=True))
            if 0 <= x < self.width and 0 <= y < self.height:
                if tool == "player":
                    rows = [row.translate(_WITHOUT_PLAYER) for row in rows]
                cell = _PAINTED[tool][" #.$*@+".index(rows[y][x])]
                rows[y] = rows[y][:x] + cell + rows[y][x + 1 :]
        painted = self.draft._replace(rows=tuple(rows))
        if self._in_stroke:
            self.draft = painted
        else:
            self._in_stroke = self._change(painted)

    def end_stroke(self) -> None:
        self._in_stroke = False

    def resize(self, width: int, height: int) -> None:
        """Grow or shrink inside the last column and row, so that an outer wall stays closed."""
        if width in SIDES and height in SIDES:
            rows = [_stretched(row, width, "#" if set(row) == {"#"} else " ") for row in self.rows]
            columns = ["".join(column) for column in zip(*rows, strict=True)]
            columns = [_stretched(c, height, "#" if set(c) == {"#"} else " ") for c in columns]
            self._redraw(["".join(row) for row in zip(*columns, strict=True)])

    def transform(self, symmetry: Symmetry) -> None:
        self._redraw(symmetry.rows(self.rows))

    def name(self, title: str, author: str) -> None:
        self._change(Draft(self.rows, _tidy(title), _tidy(author)))

    def clear(self) -> None:
        """The next level is likely by the same author."""
        self._change(Draft(_rectangle(empty_room()), "", self.draft.author))

    def load(self, entry: Entry) -> None:
        """A title that only numbers a level would be wrong in another collection."""
        title = "" if entry.title.removeprefix("Level ").isdigit() else entry.title
        self._change(Draft(_rectangle(entry.rows), title, entry.author))

    def undo(self) -> None:
        self._swap(self._earlier, self._undone)

    def redo(self) -> None:
        self._swap(self._undone, self._earlier)

    def _redraw(self, rows: list[str]) -> None:
        self._change(self.draft._replace(rows=_rectangle(rows)))

    def _swap(self, source: list[Draft], keep: list[Draft]) -> None:
        self.end_stroke()
        if source:
            keep.append(self.draft)
            self.draft = source.pop()

    def _change(self, draft: Draft) -> bool:
        self.end_stroke()
        if draft == self.draft:
            return False
        self._earlier.append(self.draft)
        self._undone.clear()
        self.draft = draft
        return True


def _tidy(name: str) -> str:
    """As a level file would give it back."""
    return unicodedata.normalize("NFC", " ".join(one_line(name).split()))


def _stretched(line: str, length: int, filler: str) -> str:
    return line[:-1][: length - 1].ljust(length - 1, filler) + line[-1]


def _rectangle(rows: list[str]) -> tuple[str, ...]:
    """Padded to full rows, with anything that is not XSB turned into floor."""
    rows = [row[:MAX_SIDE] for row in rows[:MAX_SIDE]] + [""] * (SIDES.start - len(rows))
    width = max(SIDES.start, *map(len, rows))
    return tuple(re.sub(r"[^#.$*@+]", " ", row).ljust(width) for row in rows)
