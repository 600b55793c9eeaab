"""Getting the compiled solvers ready while the player plays."""

from threading import Event
from typing import TYPE_CHECKING

from ..jobs import Jobs

if TYPE_CHECKING:
    from ....solver.engine.preparation import Preparation


class Engine:
    def __init__(self, jobs: Jobs) -> None:
        self._jobs, self._asked = jobs, False
        self.preparation: Preparation | None = None

    @property
    def progress(self) -> float | None:
        """From 0 to 1, only while there is something to compile."""
        return self.preparation.progress if self.preparation else None

    def prepare(self) -> None:
        """As a job, so that the first frame does not wait for the other process to start."""
        if not self._asked:
            self._asked = True
            self._jobs.start("engine", self._start, lambda _: None)

    def close(self) -> None:
        if self.preparation:
            self.preparation.close()

    def _start(self, cancel: Event) -> None:
        from ....solver.engine.preparation import Preparation

        self.preparation = Preparation()
        if cancel.is_set():
            self.close()
