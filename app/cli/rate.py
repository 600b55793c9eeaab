"""`pushwise rate`"""

import json
import threading
from dataclasses import asdict
from typing import Annotated, Any

from typer import Argument, Option

from ..design import rating
from ..design.duplicates import Duplicates
from ..levels.collection import Entry
from ..solver.options import SolveOptions
from .in_threads import in_order
from .options.batch import LevelRange, Threads
from .options.symbols import SymbolsOption
from .output import LiveLine

_HEADINGS = ["Level", "Title", "Status", "Moves", "Pushes", "Difficulty", "Duplicate of"]


def rate(
    levels: Annotated[str, Argument(metavar="LEVELS", help="A file, a folder, a name or -.")],
    level: LevelRange = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Give up on a level sooner than usual.")
    ] = None,
    jobs: Threads = 1,
    as_json: Annotated[bool, Option("--json", help="Print a JSON object for each level.")] = False,
    symbols: SymbolsOption = None,
) -> None:
    """Tell which levels are unsolvable or repeated, and how hard people will find the others."""
    from ..bench.reports.tables import Table
    from ..bench.selection import require_playable, select
    from .batch_display import print_table

    SolveOptions(time_limit=time_limit)
    (span,) = select([levels], level, symbols)
    require_playable(span.entries())
    duplicates, line = Duplicates(), LiveLine()
    for number in range(1, span.numbers[0]):
        duplicates.first_copy(span.collection.entry(number))

    def work(entry: Entry, cancel: threading.Event) -> rating.Rating:
        return rating.rate(entry, time_limit=time_limit, cancel=cancel)

    records: list[dict[str, Any]] = []

    def show() -> None:
        line.show(f"Rated {len(records):,} of {len(span.numbers):,}")

    try:
        for entry, found in in_order(work, span.entries(), jobs, show):
            record = {"number": entry.number, "title": entry.title, "source": entry.source}
            records.append(record | asdict(found) | {"duplicate_of": duplicates.first_copy(entry)})
            line.note(entry.note)
            if as_json:
                line.clear()
                print(json.dumps(records[-1]), flush=True)
    finally:
        line.clear()
        if records and not as_json:
            print_table(Table(_HEADINGS, list(map(_row, records)), labels=3))
            for record in records:
                if record["reason"]:
                    print(f"Level {record['number']}: {record['status']}: {record['reason']}")


def _row(record: dict[str, Any]) -> list[str]:
    names = ("number", "title", "status", "moves", "pushes", "difficulty", "duplicate_of")
    return ["" if record[name] is None else str(record[name]) for name in names]
