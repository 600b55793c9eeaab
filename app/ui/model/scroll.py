"""A scroll position that glides to where it is sent."""

import math

_GLIDE_RATE = 18.0


class Scroll:
    """In logical pixels. The view that draws the content sets the two heights."""

    def __init__(self) -> None:
        self.offset = self._target = 0.0
        self.content = self.view = 0.0

    @property
    def limit(self) -> float:
        return max(self.content - self.view, 0)

    @property
    def moving(self) -> bool:
        return self.offset != self._target

    def measure(self, content: float, view: float) -> None:
        self.content, self.view = content, view
        self.offset = min(self.offset, self.limit)
        self.by(0)

    def by(self, distance: float) -> None:
        self._target = min(max(self._target + distance, 0), self.limit)

    def jump(self, offset: float) -> None:
        self.offset = self._target = min(max(offset, 0), self.limit)

    def reveal(self, top: float, bottom: float) -> None:
        self.by(min(top - self._target, 0) or max(bottom - self.view - self._target, 0))
        if abs(self._target - self.offset) > 3 * self.view:
            self.jump(self._target)

    def advance(self, seconds: float) -> None:
        rest = (self._target - self.offset) * math.exp(-_GLIDE_RATE * seconds)
        self.offset = self._target - (rest if abs(rest) > 0.5 else 0)
