"""A level being drawn: a grid of XSB characters with undo."""

import re

from app.errors import LevelError
from app.levels.level import MAX_SIDE, Level

TOOLS = ("wall", "floor", "box", "goal", "player")
SIDES = range(3, MAX_SIDE + 1)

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


class Editor:
    def __init__(self, rows: list[str]) -> None:
        self.tool = "wall"
        self.rows = _rectangle(rows)
        self._undone: list[tuple[str, ...]] = []
        self._earlier: list[tuple[str, ...]] = []
        self._in_stroke = False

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
        if self._in_stroke:
            self.rows = tuple(rows)
        else:
            self._in_stroke = self._change(tuple(rows))

    def end_stroke(self) -> None:
        self._in_stroke = False

    def resize(self, width: int, height: int) -> None:
        """Grow or shrink inside the last column and row, so that an outer wall stays closed."""
        if width in SIDES and height in SIDES:
            rows = [_stretched(row, width, "#" if set(row) == {"#"} else " ") for row in self.rows]
            columns = ["".join(column) for column in zip(*rows, strict=True)]
            columns = [_stretched(c, height, "#" if set(c) == {"#"} else " ") for c in columns]
            self.replace(["".join(row) for row in zip(*columns, strict=True)])

    def replace(self, rows: list[str]) -> None:
        self.end_stroke()
        self._change(_rectangle(rows))

    def undo(self) -> None:
        self._swap(self._earlier, self._undone)

    def redo(self) -> None:
        self._swap(self._undone, self._earlier)

    def _swap(self, source: list[tuple[str, ...]], keep: list[tuple[str, ...]]) -> None:
        self.end_stroke()
        if source:
            keep.append(self.rows)
            self.rows = source.pop()

    def _change(self, rows: tuple[str, ...]) -> bool:
        if rows == self.rows:
            return False
        self._earlier.append(self.rows)
        self._undone.clear()
        self.rows = rows
        return True


def _stretched(line: str, length: int, filler: str) -> str:
    return line[:-1][: length - 1].ljust(length - 1, filler) + line[-1]


def _rectangle(rows: list[str]) -> tuple[str, ...]:
    """Padded to full rows, with anything that is not XSB turned into floor."""
    rows = [row[:MAX_SIDE] for row in rows[:MAX_SIDE]] + [""] * (SIDES.start - len(rows))
    width = max(SIDES.start, *map(len, rows))
    return tuple(re.sub(r"[^#.$*@+]", " ", row).ljust(width) for row in rows)
