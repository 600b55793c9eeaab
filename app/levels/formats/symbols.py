"""The symbols that boards are written in."""

from typing import NamedTuple

_PLAIN = "#@+$*. "
_FULL_WIDTH = 0xFEE0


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
        foreign = {ord(each): chr(ord(each) + _FULL_WIDTH) for each in "".join(STANDARD)}
        own = {ord(each): plain for kind, plain in zip(self, _PLAIN, strict=True) for each in kind}
        return foreign | own | {ord(" "): " "}


STANDARD = Symbols("#", "@p", "+P", "$b", "*B", ".", " -_")
DIALECTS = (
    Symbols("#", "&", "%", "B", "X", ".", " -_"),  # AI courses
    Symbols("X", "@", "+", "*", "&$", ".", " -_"),
    Symbols("+", "*", "%", "@", "$", "X", " -"),  # reasoning-gym
    Symbols("X%=█", "@", "+", "$", "*", ".", " -_"),  # Only the wall differs.
    Symbols("#", "@", "+", "o", "O*", ".", " -_"),
    Symbols("#", "P", "S", "X", "√", "O", " _"),  # Text environments for language models
    Symbols("#", "Pp", "", "*", "@", "Oo", " ."),  # PuzzleScript
    Symbols("#W", "P", "+", "B", "*", "GT", " .-_"),  # Initials
)
