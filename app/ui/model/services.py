"""What every part of the game shares: the store, the settings, jobs, notices and sounds."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ...progress.records import Settings
from ...progress.store import Store
from .jobs import Jobs

_MOST_NOTICES = 3


@dataclass(eq=False)
class Notice:
    text: str
    alarming: bool
    seconds_left: float
    details: str = ""
    """What a click on it shows."""


class Services:
    def __init__(self) -> None:
        self.notices: list[Notice] = []
        self.sounds: list[str] = []
        """Waiting to be played by the window."""
        self.jobs = Jobs(failed=self.complain)
        self.store = Store(warn=lambda text: self._post(Notice(text, True, math.inf)))
        self.settings = self.store.load(Settings)

    def toggle(self, setting: str) -> None:
        self.configure(**{setting: not getattr(self.settings, setting)})

    def configure(self, **changes: Any) -> None:
        self.settings = replace(self.settings, **changes)
        self.store.save(self.settings)

    @property
    def step_seconds(self) -> float:
        return 1 / max(self.settings.move_speed, 1)

    def cue(self, sound: str) -> None:
        if self.settings.sound:
            self.sounds.append(sound)

    def tell(self, text: str, lasting: bool = False) -> None:
        """`lasting` news is for a player who may be away: it waits for a click or the next news."""
        self._post(Notice(text, False, math.inf if lasting else 2.5 + len(text) / 30))

    def complain(self, text: str) -> None:
        self._post(Notice(text, True, 6 + len(text) / 20))

    def report(self, text: str, details: str) -> None:
        """A complaint that is too long for a notice. It waits for a click."""
        self._post(Notice(text, True, math.inf, details))

    def dismiss(self, notice: Notice) -> None:
        self.notices = [other for other in self.notices if other is not notice]

    def age_notices(self, seconds: float) -> bool:
        """True if one has gone."""
        before = len(self.notices)
        for notice in self.notices:
            notice.seconds_left -= seconds
        self.notices = [notice for notice in self.notices if notice.seconds_left > 0]
        return len(self.notices) != before

    def _post(self, notice: Notice) -> None:
        """It replaces passing news. A warning about saved progress stays until it is dismissed."""
        kept = [old for old in self.notices if old.alarming and old.text != notice.text]
        kept.sort(key=lambda old: old.seconds_left == math.inf)
        self.notices = [*kept[1 - _MOST_NOTICES :], notice]
