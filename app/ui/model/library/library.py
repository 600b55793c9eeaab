"""The collections on offer: the one being browsed, the player's own, and the published sets."""

from collections.abc import Callable
from threading import Event

from ....errors import PushwiseError
from ....levels.collection import Entry
from ....levels.formats.reader import read_text
from ....levels.library.catalog import BUNDLED
from ....levels.library.pasted import keep_paste, pasted_folder, pastes
from ....levels.library.sets import SETS, SKINNER
from ..services import Services
from .downloads import Downloads
from .source import Source, is_named
from .tallies import Tallies

Opened = Callable[[Source, Entry | None], None]

_MOST_RECENT = 8


class Library:
    def __init__(self, services: Services) -> None:
        self._services = services
        self.source: Source | None = None
        self.opening = ""
        """The name of what the latest `open` was asked for."""
        self.downloads, self.tallies = Downloads(services, self.refresh), Tallies(services)
        self._look()

    @property
    def busy(self) -> bool:
        return self._services.jobs.busy("open")

    @property
    def has_classics(self) -> bool:
        return any(SETS[name].publisher is SKINNER for name in self.downloads.present)

    def refresh(self) -> None:
        self._look()
        specs = (*BUNDLED, *self.own, *self.downloads.present)
        self.tallies.count(specs, self.source, self.solved)

    def open(self, name: str, read: Callable[[], Source], opened: Opened) -> None:
        """`opened` also gets the level to play: the one last played, else the first playable."""
        self.opening, last_played = name, self._services.store.recent()

        def work(cancel: Event) -> tuple[Source, Entry | None]:
            source = read()
            numbers = source.onward(last_played.get(source.spec, 1))
            return source, source.first(numbers, cancel=cancel)

        self._services.jobs.start("open", work, lambda found: opened(*found))

    def paste(self, text: str, name: str, opened: Opened) -> None:
        """Keep the text among the pasted levels, if any of it can be played, and open it there."""
        self.opening = name

        def work(cancel: Event) -> tuple[Source, Entry | None, str]:
            alone = Source("", read_text(text, name))
            if not (entry := alone.first(alone.onward(1), cancel=cancel)):
                return alone, None, ""
            try:
                keep_paste(text)
                kept = Source.open(str(pasted_folder()))
                number = len(kept.collection) - len(alone.collection) + entry.number
                return kept, kept.collection.entry(number), ""
            except PushwiseError as error:
                return alone, entry, f"What you pasted can't be kept: {error}"

        def done(found: tuple[Source, Entry | None, str]) -> None:
            source, entry, trouble = found
            opened(source, entry)
            if trouble:
                self._services.complain(trouble)

        self._services.jobs.start("open", work, done)

    def forget(self, spec: str) -> None:
        self._services.store.forget(spec)
        self._look()

    def _look(self) -> None:
        store, pasted = self._services.store, str(pasted_folder())
        self.solved, self.solved_by_solver = store.solved("player"), store.solved("solver")
        self.last_played = store.recent()
        self.recent = [spec for spec in self.last_played if not is_named(spec) and spec != pasted]
        del self.recent[_MOST_RECENT:]
        self.own = [pasted] * bool(pastes()) + self.recent
        self.downloads.look()
