"""A collection as a table: a row for each level, sorted and filtered."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import itemgetter
from threading import Event
from typing import Any, NamedTuple

from ....design.difficulty import SCALE
from ....levels.collection import Entry
from ....progress.boards import level_key
from ....progress.solutions import Standing
from ..camera import extent
from ..services import Services
from .chores import Chores
from .source import Source

MOST_ROWS, ROWS_LANE = 100_000, "rows"
_UNSEEN = Standing()
_REFRESH_SECONDS = 0.5


class Row(NamedTuple):
    number: int
    title: str
    author: str
    size: tuple[int, int] | None
    """None if it can't be played."""
    boxes: int | None
    key: str

    @classmethod
    def of(cls, entry: Entry) -> "Row":
        if (level := entry.level) is None:
            return cls(entry.number, entry.title, entry.author, None, None, "")
        columns, rows = map(len, extent(level))
        return cls(
            entry.number,
            entry.title,
            entry.author,
            (columns, rows),
            len(level.goals),
            level_key(level),
        )


_Arranged = tuple[dict[str, Standing], list[Row], dict[int, int]]

COLUMNS: dict[str, Callable[[Row, Standing], Any]] = {
    "No.": lambda row, standing: row.number,
    "Title": lambda row, standing: (
        row.title.rstrip("0123456789").casefold(),
        len(row.title),
        row.title,
    ),
    "Author": lambda row, standing: row.author.casefold() or None,
    "Size": lambda row, standing: row.size and row.size[0] * row.size[1],
    "Boxes": lambda row, standing: row.boxes,
    "Solved": lambda row, standing: -standing.by_player - (standing.moves is not None),
    "Moves": lambda row, standing: standing.moves,
    "Pushes": lambda row, standing: standing.pushes,
    "Difficulty": lambda row, standing: standing.difficulty,
}
"""What each sorts by. Rows for which it is None come last."""
FILTERS: dict[str, Callable[[Standing], bool]] = {
    "All": lambda standing: True,
    "Solved": lambda standing: standing.by_player,
    "Unsolved": lambda standing: not standing.by_player,
    "Optimal": lambda standing: standing.is_optimal("moves") or standing.is_optimal("pushes"),
    "Unproved": lambda standing: standing.moves is not None and not FILTERS["Optimal"](standing),
}


class Overview:
    """Reading, sorting and rating are all jobs, so a frame costs the same for any collection."""

    def __init__(self, services: Services, chores: Chores) -> None:
        self._services, self._chores = services, chores
        self.source: Source | None = None
        self.rows: list[Row] = []
        self.shown: Sequence[Row] = []
        self.places: dict[int, int] = {}
        """Where in `shown` each level is, by its number."""
        self.column, self.descending, self.filter, self.text = "No.", False, "All", ""
        self._standings: dict[str, Standing] = {}
        self._arranged_for: object = None
        self._rated: set[str] = set()
        """Keys that have had their try. It may find no rating."""
        self._since_refresh = 0.0

    @property
    def is_reading(self) -> bool:
        return self.source is not None and len(self.rows) < min(
            len(self.source.collection), MOST_ROWS
        )

    @property
    def choice(self) -> tuple[str, bool, str, str]:
        """What the player has asked to see."""
        return self.column, self.descending, self.filter, self.text

    def standing(self, row: Row) -> Standing:
        return self._standings.get(row.key, _UNSEEN)

    def numbers(self, wanted: Callable[[Standing], bool]) -> list[int]:
        """Of the rows that are shown."""
        return [row.number for row in self.shown if row.key and wanted(self.standing(row))]

    def sort_by(self, column: str) -> None:
        self.column, self.descending = column, column == self.column and not self.descending

    def advance(self, seconds: float, source: Source | None) -> None:
        """Call each frame in which it is in view."""
        jobs = self._services.jobs
        if source is not self.source:
            self.source, self.rows, self.shown, self._arranged_for = source, [], [], None
            self.places = {}
            jobs.cancel("arrange", "rate row")
            if source:
                jobs.start(ROWS_LANE, partial(self._read, source, self.rows), lambda _: None)
        choice = (self.choice, self.is_reading)
        wanted = (choice, len(self.rows), self._services.store.database.changes)
        self._since_refresh += seconds
        is_urgent = not isinstance(self._arranged_for, tuple) or self._arranged_for[0] != choice
        is_due = self._since_refresh > _REFRESH_SECONDS or jobs.idle
        if wanted != self._arranged_for and (is_urgent or (is_due and not jobs.busy("arrange"))):
            self._arranged_for, self._since_refresh = wanted, 0.0
            jobs.start("arrange", self._arrange, self._arranged)

    def rate_one_of(self, in_view: Sequence[Row]) -> None:
        """Difficulty takes a moment a level, so it is found for what is looked at."""
        jobs, source = self._services.jobs, self.source
        if source is None or self.is_reading or self._chores.running or jobs.busy("rate row"):
            return
        for row in in_view:
            if row.key and row.key not in self._rated and self.standing(row).difficulty is None:
                work = partial(self._chores.rate, source.collection.entry(row.number).playable())
                tried = partial(self._tried, row.key)
                jobs.start("rate row", work, tried, tried)
                return

    def _tried(self, key: str, _: object) -> None:
        self._rated.add(key)

    def _read(self, source: Source, rows: list[Row], cancel: Event) -> None:
        for entry in source.collection:
            self._services.jobs.give_way()
            if cancel.is_set() or len(rows) == MOST_ROWS:
                return
            rows.append(Row.of(entry))

    def _arrange(self, _: Event) -> _Arranged:
        standings, text = self._services.store.standings(SCALE), self.text.casefold().strip()
        value_of, passes, known, unknown = COLUMNS[self.column], FILTERS[self.filter], [], []
        for row in self.rows[:]:
            self._services.jobs.give_way()
            standing = standings.get(row.key, _UNSEEN)
            if passes(standing) and text in f"{row.title}\n{row.author}".casefold():
                if (value := value_of(row, standing)) is None:
                    unknown.append(row)
                else:
                    known.append((value, row))
        known.sort(key=itemgetter(0), reverse=self.descending)
        shown = [row for _, row in known] + unknown
        return standings, shown, {row.number: place for place, row in enumerate(shown)}

    def _arranged(self, found: _Arranged) -> None:
        self._standings, self.shown, self.places = found
