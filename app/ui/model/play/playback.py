"""A cursor that runs along a line of moves."""

from ....levels.level import Level
from ....levels.lurd import to_directions
from ..search.search import Search
from .game import Position
from .motion import STEP_SECONDS, Motion

SPEEDS = (1, 2, 4, 7, 12, 25, 60, 200)
"""Moves a second."""
_OPENING_PAUSE_SECONDS = 0.4


class Playback:
    def __init__(
        self,
        level: Level,
        origin: Position,
        lurd: str,
        title: str = "",
        own: bool = False,
        search: Search | None = None,
    ) -> None:
        """`own` moves are the player's; `search` is the one that found them, if any did."""
        self.origin, self.lurd, self.title, self.own, self.search = origin, lurd, title, own, search
        self.speed = 7
        self.line = origin.after(level, to_directions(lurd)).line(origin.moves)
        self.motion = Motion(level, origin.state)
        self.cursor = 0
        self.stretch = [0, self.line[-1].moves]
        """The moves to shorten, counted from the level's start."""
        self.playing = bool(lurd)
        self._wait = _OPENING_PAUSE_SECONDS

    @property
    def position(self) -> Position:
        return self.line[self.cursor]

    @property
    def at_end(self) -> bool:
        return self.cursor == len(self.lurd)

    def toggle(self) -> None:
        if self.at_end:
            self.seek(0)
        self.playing, self._wait = not self.playing and not self.at_end, 0.0

    def step(self, by: int) -> None:
        """Pause, and go one move on (1) or back (-1)."""
        self.playing = False
        self._step(by, STEP_SECONDS)

    def seek(self, cursor: int) -> None:
        self.playing = False
        self.cursor = min(max(cursor, 0), len(self.lurd))
        self.motion.jump(self.position.state)
        if self.position.letter:
            (self.motion.facing,) = to_directions(self.position.letter)

    def advance(self, seconds: float) -> None:
        self.motion.advance(seconds)
        self._wait -= seconds
        while self.playing and self._wait <= 0:
            self._wait += 1 / self.speed
            self._step(1, min(1 / self.speed, 2 * STEP_SECONDS))
            self.playing = not self.at_end

    def _step(self, by: int, seconds: float) -> None:
        if 0 <= self.cursor + by <= len(self.lurd):
            before = self.position.state
            self.cursor += by
            self.motion.follow([before, self.position.state], by < 0, seconds)
