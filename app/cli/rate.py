"""`pushwise rate`"""

import json
import threading
from collections import Counter
from dataclasses import asdict
from heapq import nlargest
from pathlib import PurePath
from typing import Annotated, Any

from typer import Argument, Option

from ..design import rating
from ..design.duplicates import Duplicates
from ..levels.collection import Entry
from ..solver.options import SolveOptions
from .in_threads import in_order
from .options.batch import LevelRange, Threads
from .options.symbols import SymbolsOption
from .output import LiveLine, level_name, tell_skipped

Record = dict[str, Any]

_HEADINGS = {
    "number": "Level",
    "file": "File",
    "title": "Title",
    "status": "Status",
    "moves": "Moves",
    "pushes": "Pushes",
    "difficulty": "Difficulty",
    "duplicate_of": "Copy of",
}
_HARDEST_NAMED = 5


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
    from ..bench.selection import require_playable, select

    SolveOptions(time_limit=time_limit)  # Refuses a bad value before any work.
    (span,) = select([levels], level, symbols)
    require_playable(span.entries())
    tell_skipped(span.collection)
    duplicates, line = Duplicates(), LiveLine()
    for number in range(1, span.numbers[0]):
        duplicates.first_copy(span.collection.entry(number))

    def work(entry: Entry, cancel: threading.Event) -> rating.Rating:
        return rating.rate(entry, time_limit=time_limit, cancel=cancel)

    records: list[Record] = []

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
            _print_report(records)


def _print_report(records: list[Record]) -> None:
    from ..bench.reports.tables import Table
    from .batch_display import print_table

    has_files = len({record["source"] for record in records}) > 1
    columns = {key: heading for key, heading in _HEADINGS.items() if has_files or key != "file"}
    named = (record | {"file": PurePath(record["source"]).name} for record in records)
    rows = [["" if each[key] is None else str(each[key]) for key in columns] for each in named]
    print_table(Table(list(columns.values()), rows, labels=list(columns).index("moves")))
    for record in records:
        if record["reason"]:
            name = level_name(record["number"], record["title"])
            print(f"{name}: {record['status']}: {record['reason']}")
    counts = Counter(record["status"] for record in records)
    counts["repeated"] = sum(record["duplicate_of"] is not None for record in records)
    print(", ".join(f"{count:,} {kind}" for kind, count in counts.items() if count))
    rated = [each for each in records if each["difficulty"] and not each["duplicate_of"]]
    if len(rated) > 1:
        hardest = nlargest(_HARDEST_NAMED, rated, key=lambda each: each["difficulty"])
        print("Hardest:", ", ".join(f"{each['number']} ({each['difficulty']})" for each in hardest))
