"""The symbols that boards are written in."""

import re
from typing import NamedTuple

from ...errors import LevelError

SYMBOLS_HINT = "For boards in other symbols, give --symbols '0=_ 1=# 2=. 3=$ 4=@ 5=*' or the like"
_PLAIN = "#@+$*. "
_KEPT = {*_PLAIN, "-", "_"}


def _full_width(text: str) -> str:
    return "".join(chr(ord(each) + 0xFEE0) for each in text)


class Symbols(NamedTuple):
    """The characters that stand for each kind of square. A space is always floor."""

    wall: str
    player: str
    player_on_goal: str
    box: str
    box_on_goal: str
    goal: str
    floor: str

    @property
    def legend(self) -> str:
        return (
            f"wall {self.wall[0]}, player {self.player[0]}, box {self.box[0]}, goal {self.goal[0]}"
        )

    def to_standard(self) -> dict[int, str]:
        """For `str.translate`. A standard symbol that means nothing here becomes a look-alike."""
        foreign = {ord(each): _full_width(each) for each in "".join(STANDARD)}
        own = {ord(each): plain for kind, plain in zip(self, _PLAIN, strict=True) for each in kind}
        return foreign | own | {ord(" "): " "}


STANDARD = Symbols("#", "@p", "+P", "$b", "*B", ".", " -_")
PUZZLESCRIPT = Symbols("#", "Pp", "", "*", "@", "Oo", " .")
DIALECTS = (
    Symbols("#", "&", "%", "B", "X", ".", " -_"),  # AI courses
    Symbols("X", "@", "+", "*", "&$", ".", " -_"),
    Symbols("+", "*", "%", "@", "$", "X", " -"),  # reasoning-gym
    STANDARD._replace(wall="XxW%=█▓▒■"),
    STANDARD._replace(goal="oOxX?"),
    Symbols("#", "@", "+", "o", "O*", ".", " -_"),
    Symbols("#", "@", "+", "O0", "*", ".", " -_"),
    Symbols("#", "@P", "+", "B", "*", ".", " -_"),
    Symbols._make(map(_full_width, [*"#@+$*.", "-_"])),  # Chinese and Japanese forums
    Symbols("#", "P", "S", "X", "√", "O", " _"),  # Text environments for language models
    PUZZLESCRIPT,
    Symbols("#Ww", "PpA@", "+", "Bb", "*", "GgTt", " .-_"),  # Initials
)


class Legend(NamedTuple):
    """A user's own symbols. One may have several characters."""

    plain: dict[str, str]
    """XSB for each, with `-` for floor."""
    is_spaced: bool = False
    """Whether spaces part the squares. Otherwise they are floor, unless a row has commas."""

    @classmethod
    def parse(cls, text: str) -> "Legend":
        plain: dict[str, str] = {}
        for pair in re.split(r"(?<==.),?\s+|(?<==.),", text.strip()):
            own, _, symbol = pair.rpartition("=")
            symbol = symbol.replace("_", "-")
            if not own or len(symbol) != 1 or symbol not in "#@+$*.-":
                raise LevelError(
                    f"--symbols takes pairs such as '0=_ 1=#', each ending in one of "
                    f"# @ + $ * . _; not {pair!r}"
                )
            if plain.setdefault(own, symbol) != symbol:
                raise LevelError(f"--symbols gives {own!r} two meanings")
        return cls(plain)

    def row_of(self, cells: list[str]) -> str:
        """Empty unless they are a row. XSB symbols that it does not mention keep their meaning."""
        row = [self.plain.get(cell) or (cell if cell in _KEPT else "") for cell in cells]
        return "".join(row).replace(" ", "-") if len(row) > 2 and all(row) else ""

    def row_in(self, text: str) -> str:
        """The row that a text spells, with or without delimiters between its squares."""
        if self.is_spaced or re.search(r"[\t,;]", text):
            cells = [cell.strip("\"'") for cell in re.split(r"[\s,;]+", text.strip(" \t,;"))]
            if row := self.row_of(cells):
                return row
        return self.row_of(list(text.rstrip()))
