"""The sets that have been asked for, fetched one after another."""

import math
import time
from collections.abc import Callable
from threading import Event

from ....levels.library.catalog import is_available, levels_present, levels_text
from ....levels.library.sets import SETS
from ..services import Services


class Downloads:
    def __init__(self, services: Services, changed: Callable[[], None]) -> None:
        """`changed` is called when more may be on the disk."""
        self._services, self._changed = services, changed
        self.queue: dict[str, Callable[[], object]] = {}
        """What to do when each is ready. The first is being fetched."""
        self.present: dict[str, int] = {}
        """The number of levels of each set that can be opened."""
        self._files, self._paused_until, self._cause = 0, 0.0, ""

    def look(self) -> None:
        self.present = {name: levels_present(name) for name in SETS if is_available(name)}

    def is_whole(self, name: str) -> bool:
        return self.present.get(name, 0) >= SETS[name].levels

    def share(self, name: str) -> float:
        return self._files / len(SETS[name].files) if name == self._current else 0

    def status(self, name: str) -> str:
        """Empty for a set that is all here or not at all."""
        wanted, present = SETS[name], self.present.get(name, 0)
        if name not in self.queue:
            return levels_text(present, wanted.levels) if 0 < present < wanted.levels else ""
        if name != self._current:
            return "Waiting for its turn"
        if (pause := self._paused_until - time.monotonic()) > 0:
            return f"Trying again in {math.ceil(pause):,} s"
        fetched = sum(file.levels for file in wanted.files[: self._files])
        return levels_text(fetched, wanted.levels) if fetched else "Downloading"

    def hindrance(self, name: str) -> str:
        """Why its download is waiting, if it is."""
        waits = name == self._current and self._paused_until > time.monotonic()
        return f"{self._cause[:1].upper()}{self._cause[1:]}." if waits else ""

    def add(self, name: str, ready: Callable[[], object]) -> None:
        idle = not self.queue
        self.queue[name] = ready
        if idle:
            self._start()

    def stop(self, name: str) -> None:
        was_current = name == self._current
        self.queue.pop(name, None)
        if was_current:
            self._services.jobs.cancel("download")
            self._changed()
            self._start()

    @property
    def _current(self) -> str:
        return next(iter(self.queue), "")

    def _start(self) -> None:
        self._files, self._paused_until = 0, 0.0
        if not (name := self._current):
            return

        def work(cancel: Event) -> None:
            from ....levels.library.download import download_set

            def advanced(done: int, _total: int) -> None:
                if not cancel.is_set():
                    self._files = done

            def paused(seconds: float, cause: str) -> None:
                if not cancel.is_set():
                    self._paused_until, self._cause = time.monotonic() + seconds, cause

            download_set(name, on_progress=advanced, on_wait=paused, cancel=cancel)

        def done(_: None) -> None:
            ready = self.queue[name]
            self.stop(name)
            ready()

        def failed(message: str) -> None:
            self.stop(name)
            self._services.complain(f"Couldn't download {SETS[name].title}. {message}")

        self._services.jobs.start("download", work, done, failed)
