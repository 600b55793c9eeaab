"""Everything in one window: the level in play, the tab in view, and going between them."""

from functools import partial
from typing import Literal

from ...errors import LevelError
from ...levels.collection import Entry
from ...levels.level import Level
from ...levels.library.catalog import BUNDLED
from ...levels.lurd import length
from ...progress.records import Place
from ...wording import counted
from .library.chores import Chores
from .library.library import Library
from .library.source import Source, label
from .play.game import Position
from .play.play import Play
from .play.playback import SPEEDS, Playback
from .play.shortening import QUICK_SECONDS, Metric, Shortening, Stretch
from .search.engine import Engine
from .search.parameters import solver_name
from .search.race import Race
from .search.search import Search
from .search.tour import TOUR_LEVEL, Tour
from .services import Services
from .wording import brief, score

Tab = Literal["play", "solver", "replay", "levels", "editor"]


class Session:
    place: Place
    entry: Entry
    play: Play

    def __init__(
        self, spec: str | None = None, number: int | None = None, symbols: str | None = None
    ) -> None:
        """Open on the level asked for, or where the last session was left. May raise LevelError."""
        source = None if spec is None else Source.open(spec, symbols)
        self.services = Services()
        self.library = Library(self.services)
        self.engine = Engine(self.services.jobs)
        self.race = Race(self.services, self._search_finished)
        self.tab: Tab = "play"
        self.source: Source | None = None
        self.playback: Playback | None = None
        self.shortening: Shortening | None = None
        self.tour: Tour | None = None
        self.chores = Chores(self.services, self._progress_changed)
        if source or number is not None or not self._resume():
            source = source or Source.open(self.services.store.load(Place).spec or BUNDLED[0])
            self._enter(source, source.opening_entry(number, self.library.last_played))

    @property
    def title(self) -> str:
        """Boxoban's titles are bare numbers, which count from 0 in each file."""
        place = self.place
        return f"Level {place.number:,}" if place.title.isdigit() else place.title

    def go(self, tab: Tab) -> None:
        if self.tour and tab != "solver":
            self.tour.end()
        self.tab = tab
        self.play.selection = None
        if tab != "play":
            self.play.motion.finish()
            self.play.celebration = None
        if tab == "levels":
            self.library.refresh()

    def choose(self, source: Source, entry: Entry) -> None:
        """Play a level. One that was left won starts afresh; undo brings the win back."""
        if entry.error:
            self.services.complain(entry.error)
            return
        self.services.jobs.cancel("open")
        self._enter(source, entry)
        if self.play.game.won:
            self.play.restart()

    def open(self, spec: str, browse: bool = False) -> None:
        self.library.open(label(spec), partial(Source.open, spec), partial(self.opened, browse))

    def opened(self, browse: bool, source: Source, entry: Entry | None) -> None:
        self.library.source = source
        if entry and not browse:
            self.choose(source, entry)
        elif entry:
            self.library.refresh()
        else:
            self.services.complain(source.collection[0].error or "")
            self.go("levels")

    def turn(self, by: int) -> None:
        """Go to the next (1) or previous (-1) playable level."""
        if source := self.source:
            end = len(source.collection) + 1 if by > 0 else 0
            numbers = range(self.place.number + by, end, by)
            if entry := source.first(numbers):
                self.choose(source, entry)
            elif by > 0 and source.spec in BUNDLED[:-1]:
                self.open(BUNDLED[BUNDLED.index(source.spec) + 1])
            else:
                self.services.tell(f"This is the {'last' if by > 0 else 'first'} level.")

    def next_unsolved(self, source: Source, after: int) -> None:
        solved = self.services.store.solved("player")

        def found(entry: Entry | None) -> None:
            if entry:
                self.choose(source, entry)
            else:
                self.services.tell("You have solved every level here.")

        self.library.opening = "the next unsolved level"
        self.services.jobs.start(
            "open", partial(source.first, source.onward(after + 1), solved), found
        )

    def solve(self, hurried: bool = False) -> None:
        game = self.play.game
        self.race.start(game.level, game.position, hurried)
        self.go("solver")

    def replay(
        self,
        title: str,
        origin: Position,
        lurd: str,
        own: bool = False,
        search: Search | None = None,
    ) -> None:
        """Show a line that starts at any position of this level."""
        playback = Playback(self.play.level, origin, lurd, title, own, search)
        if self.services.settings.replay_speed in SPEEDS:
            playback.speed = self.services.settings.replay_speed
        self.playback = playback
        self.go("replay")

    def replay_search(self, search: Search) -> None:
        if self.race.origin and search.result and search.result.solution is not None:
            title = f"{solver_name(search.result.solver)} solution"
            self.race.unseen = False
            self.replay(title, self.race.origin, search.result.solution, search=search)

    def take_over(self) -> None:
        if playback := self.playback:
            self.play.take_over(playback.origin, playback.lurd[: playback.cursor], not playback.own)
        self.go("play")

    @property
    def can_shorten(self) -> bool:
        """One solution at a time."""
        return not (self.shortening and self.shortening.running)

    def shorten(self, lurd: str, metric: Metric, seconds: int, stretch: Stretch = None) -> None:
        level, title = self.play.level, brief(self.title)
        self.shortening = Shortening(self.services, level, title, lurd, metric, seconds, stretch)
        self.shortening.start(partial(self._shortened, self.shortening, self.play.shown.position))

    def keep_solver_solution(self, lurd: str) -> None:
        self.services.store.add_solution(self.play.level, lurd, "solver")
        self.play.read_records()

    def advance(self, seconds: float) -> None:
        self.race.advance(seconds, self.play.game.position, watched=self.tab == "solver")

    def close(self) -> bool:
        """False if a job is still running."""
        self.race.cancel()
        self.chores.close()
        self.engine.close()
        if self.shortening:
            self.shortening.stop()
        unfinished = None if self.can_shorten else self.shortening
        stopped = self.services.jobs.close(patience=1.0)
        if unfinished:
            unfinished.keep()
        self.services.store.close()
        return stopped

    def _shortened(self, run: Shortening, asked_at: Position) -> None:
        """It is shown only to a player who is still waiting for it."""
        run.keep()
        if not run.gained:
            self.services.tell(f"Found nothing shorter for {run.title}: {run.standing}.")
            return
        self.play.read_records()
        waiting = self.tab in ("play", "replay") and self.play.shown.position is asked_at
        if waiting and run.seconds == QUICK_SECONDS:
            before = counted(length(run.original, run.metric)[0], run.unit)
            self.replay(f"Shortened from {before}", self.play.game.start, run.best)
            self.services.tell(f"{run.standing}.")
        else:
            news = f"{run.title} is down from {score(run.original)} to {score(run.best)}."
            self.services.tell(
                f"{news} Now {run.standing}. It is among that level's solutions.", lasting=True
            )

    def start_tour(self) -> None:
        """On a level of its own. The one in play waits, and is the one to come back to."""
        place, entry, level, source = self.place, self.entry, self.play.level, self.source

        def come_back() -> None:
            self._begin(place, level)
            self.source = source
            self._use_entry(entry)
            self.go("solver")

        self.source = None
        self.race.clear()  # The tour needs the tab, which is no news.
        self._begin(Place(name="A tour of the solver", title="A tiny level"), TOUR_LEVEL)
        self.go("solver")
        self.tour = Tour(self.race, self.play.game.start, come_back)

    def _progress_changed(self) -> None:
        self.library.refresh()
        self.play.read_records()

    def _search_finished(self, search: Search) -> None:
        if self.tour:
            return
        if (
            (result := search.result)
            and result.lower_bound
            and self.race.origin is self.play.game.start
        ):
            self.services.store.add_bound(
                self.play.level, search.options.metric, result.lower_bound
            )
        if self.race.origin and search.result and search.result.solution is not None:
            self.keep_solver_solution(self.race.origin.lurd + search.result.solution)
            if self.tab == "solver" and self.race.only_wants_the_answer:
                self.replay_search(search)

    def _enter(self, source: Source, entry: Entry) -> None:
        level = entry.playable()
        self.source = self.library.source = source
        board = "\n".join(level.rows())
        self._begin(Place(source.spec, source.name, entry.number, entry.title, board), level)
        self._use_entry(entry)
        self.services.store.save(self.place)
        if source.spec:
            self.services.store.visit(source.spec, entry.number, level)

    def _begin(self, place: Place, level: Level) -> None:
        if self.tour:
            self.race.clear()
        self.tour = self.race.fixed_pace = None
        self.race.leave_level()
        self.place, self.entry = place, Entry.of(level, place.number)
        self.play = Play(self.services, level)
        self.go("play")

    def _resume(self) -> bool:
        """Show the last level at once; its collection follows when it has been read."""
        place = self.services.store.load(Place)
        try:
            level = Level.from_rows(place.board.split("\n"), place.title)
        except LevelError:
            return False
        self._begin(place, level)
        if place.spec:
            self.library.open(place.name, partial(Source.open, place.spec), self._attach)
        return True

    def _attach(self, source: Source, _: Entry | None) -> None:
        self.source = self.library.source = source
        if 1 <= self.place.number <= len(source.collection):
            entry = source.collection.entry(self.place.number)
            if entry.level == self.play.level:
                self._use_entry(entry)

    def _use_entry(self, entry: Entry) -> None:
        self.entry, self.play.coach.from_file = entry, entry.solutions
