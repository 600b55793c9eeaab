"""The symbols that boards are written in."""

from typing import NamedTuple

from ...errors import LevelError

_PLAIN = "#@+$*. "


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
DIALECTS = (
    Symbols("#", "&", "%", "B", "X", ".", " -_"),  # AI courses
    Symbols("X", "@", "+", "*", "&$", ".", " -_"),
    Symbols("+", "*", "%", "@", "$", "X", " -"),  # reasoning-gym
    STANDARD._replace(wall="XxW%=█▓▒■"),
    STANDARD._replace(goal="oOxX"),
    Symbols("#", "@", "+", "o", "O*", ".", " -_"),
    Symbols("#", "@", "+", "O0", "*", ".", " -_"),
    Symbols("#", "@P", "+", "B", "*", ".", " -_"),
    Symbols._make(map(_full_width, [*"#@+$*.", "-_"])),  # Chinese and Japanese forums
    Symbols("#", "P", "S", "X", "√", "O", " _"),  # Text environments for language models
    Symbols("#", "Pp", "", "*", "@", "Oo", " ."),  # PuzzleScript
    Symbols("#Ww", "PpA@", "+", "Bb", "*", "GgTt", " .-_"),  # Initials
)


class Legend(NamedTuple):
    """A user's own symbols."""

    symbols: Symbols

    @classmethod
    def parse(cls, text: str) -> "Legend":
        pairs = [pair.rpartition("=") for pair in text.split()]
        if not pairs or not all(own and plain in "#@+$*._" for own, _, plain in pairs):
            raise LevelError(f"--symbols takes pairs such as '0=_ 1=#', not {text!r}")
        kinds = ("".join(own for own, _, plain in pairs if plain == kind) for kind in "#@+$*._")
        return cls(Symbols(*kinds))
