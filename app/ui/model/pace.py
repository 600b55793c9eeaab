"""How long the window rests between frames."""

FRAME_SECONDS = 1 / 60
_REST_PER_WORK = 1 / 3


class Pace:
    """However slow the frames are, the jobs get a quarter of the time.

    They get it over a few frames, so that one slow frame among quick ones is not made slower still.
    """

    def __init__(self) -> None:
        self._ahead = 0.0
        """What the jobs have lately had beyond their share."""

    def rest(self, worked: float, jobs_idle: bool) -> float:
        owed = 0 if jobs_idle else worked * _REST_PER_WORK
        rest = max(FRAME_SECONDS - worked, owed - self._ahead, 0)
        self._ahead = min(self._ahead + rest - owed, FRAME_SECONDS)
        return rest
