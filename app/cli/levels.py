"""`pushwise levels`"""

import json
import sys
from typing import Annotated

from typer import Argument, Option

from ..bench.selection import require_playable
from ..levels.collection import Entry
from ..levels.library.catalog import (
    BUNDLED,
    download_hint,
    levels_present,
    levels_text,
    open_collection,
)
from ..levels.library.sets import SETS
from .options.symbols import SymbolsOption
from .output import tell_skipped


def levels(
    spec: Annotated[
        str | None, Argument(metavar="LEVELS", help="A file, a folder, a name or -.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print a JSON object for each level.")] = False,
    symbols: SymbolsOption = None,
) -> None:
    """List the levels of a collection or, without one, the collections known by name."""
    if spec is None:
        _list_names(as_json)
        return
    unplayable = 0
    collection = open_collection(spec, symbols)
    for entry in collection:
        print(json.dumps(_record(entry)) if as_json else _describe(entry))
        unplayable += entry.error is not None
    tell_skipped(collection)
    if unplayable == len(collection):
        require_playable(iter(collection))
    if unplayable and not as_json:
        print(f"{unplayable:,} of {len(collection):,} levels can't be played", file=sys.stderr)


def _record(entry: Entry) -> dict[str, object]:
    fields = (
        "number",
        "title",
        "author",
        "rows",
        "error",
        "solutions",
        "comment",
        "source",
        "note",
    )
    return {field: getattr(entry, field) for field in fields}


def _describe(entry: Entry) -> str:
    if entry.level is None:
        return f"{entry.number:>6}  {'unplayable':<18}  {entry.title}  ({entry.error})"
    size, boxes = f"{entry.level.width}x{entry.level.height}", len(entry.level.goals)
    noun = "box" if boxes == 1 else "boxes"
    note = f"  ({entry.note})" if entry.note else ""
    return f"{entry.number:>6}  {size:<7} {boxes:>4} {noun:<5}  {entry.title}{note}"


def _list_names(as_json: bool) -> None:
    known = [(name, count := len(open_collection(name)), count) for name in BUNDLED]
    known += [(name, levels_present(name), each.levels) for name, each in SETS.items()]
    for name, present, whole in known:
        if as_json:
            record = {"name": name, "levels": whole, "available": present > 0, "present": present}
            print(json.dumps(record))
        else:
            count_text = levels_text(present or whole, whole)
            print(f"{name:<26}{count_text:>25}{download_hint(name, present, whole)}")
