"""`pushwise shorten`"""

import json
import threading
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from ..errors import MoveError, PushwiseError
from ..levels.collection import Collection, Entry, SavedMoves
from ..levels.formats.writers import check_writable
from ..levels.lurd import count_pushes, parse_moves, winning_lurd
from ..solver import shortening
from ..solver.options import METRICS, SolveOptions
from ..solver.result import Shortened
from ..wording import lengths
from .in_threads import in_order
from .options.batch import LevelRange, Threads
from .options.moves import SolutionArgument, read_claims
from .options.symbols import SymbolsOption
from .output import LiveLine, level_name, save, tell_skipped


def shorten(
    levels: Annotated[str, Argument(metavar="LEVELS", help="A file, a folder, a name or -.")],
    solution: SolutionArgument = None,
    level: LevelRange = None,
    metric: Annotated[
        str, Option(metavar="|".join(METRICS), help="What to minimise; the other breaks ties.")
    ] = "moves",
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For each level.")] = 10,
    max_memory: Annotated[
        int, Option(metavar="MB", help="For each job.")
    ] = SolveOptions.max_memory,
    jobs: Threads = 1,
    as_json: Annotated[bool, Option("--json", help="Print a JSON object for each level.")] = False,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Save the collection with its solutions.")
    ] = None,
    symbols: SymbolsOption = None,
) -> None:
    """Shorten the saved solutions, or SOLUTION. A level that has none is solved first.

    Ctrl+C keeps the best so far.
    """
    from ..bench.selection import require_playable, select

    SolveOptions(metric=metric, time_limit=time_limit, max_memory=max_memory)
    if out:
        check_writable(out)
    ((collection, numbers),) = select([levels], level, symbols)
    require_playable(map(collection.entry, numbers))
    tell_skipped(collection)
    line = LiveLine()
    given = _given(collection, solution, numbers, line) if solution is not None else {}
    so_far: dict[int, Shortened] = {}

    def work(entry: Entry, cancel: threading.Event) -> Shortened:
        if entry.level is None:
            return Shortened(status="invalid", metric=metric, detail=entry.error)
        return shortening.shorten(
            entry.level,
            [*given.get(entry.number, ()), *entry.solutions],
            metric=metric,
            time_limit=time_limit,
            max_memory=max_memory,
            cancel=cancel,
            on_progress=lambda best: so_far.update({entry.number: best}),
        )

    def show() -> None:
        for number, best in sorted(so_far.copy().items())[:1]:
            if best.detail:
                line.note(best.detail)
            state = _outcome(best) if best.solution is not None else "solving"
            line.show(f"Level {number} of {numbers[-1]}: {state}; {best.seconds:.0f} s")

    shortened: dict[int, Entry] = {}
    chosen = sorted(given) or numbers
    try:
        for entry, result in in_order(work, map(collection.entry, chosen), jobs, show):
            so_far.pop(entry.number, None)
            if result.solution is not None:
                shortened[entry.number] = _with_result(entry, result.solution, result)
            line.clear()
            for cause in (entry.note, *(f"Wrong solution: {each}" for each in entry.rejected)):
                line.note(cause)
            record = {"collection": collection.name, "number": entry.number, "title": entry.title}
            record |= asdict(result) | {"rejected": entry.rejected}
            print(json.dumps(record) if as_json else _describe(entry, result), flush=True)
    finally:
        line.clear()
        if out:
            save(out, (shortened.get(each.number, each) for each in collection), collection)
    if len(shortened) < len(chosen):
        raise Exit(1)


def _given(
    collection: Collection, solution: str, numbers: range, line: LiveLine
) -> dict[int, list[str]]:
    given = defaultdict(list)
    for number, moves in read_claims(
        collection, solution, numbers[0] if len(numbers) == 1 else None
    ):
        try:
            if number in numbers:
                lurd = winning_lurd(collection.entry(number).playable(), parse_moves(moves))
                given[number].append(lurd)
        except PushwiseError as cause:
            line.note(f"Wrong solution: level {number}: {cause}")
    if not given:
        raise MoveError("SOLUTION solves none of the levels")
    return given


def _with_result(entry: Entry, lurd: str, result: Shortened) -> Entry:
    """It replaces the solutions that it is as good as in both moves and pushes."""
    beaten = (
        old
        for old in entry.solutions
        if len(lurd) <= len(old) and count_pushes(lurd) <= count_pushes(old)
    )
    new = SavedMoves(lurd, by_solver=True, optimal=(result.metric,) * result.optimal)
    return entry.with_solution(new, beaten)


def _outcome(result: Shortened) -> str:
    now = lengths(result.moves or 0, result.pushes or 0)
    if result.optimal:
        return f"{now}; optimal in {result.metric}"
    return f"{now}; at least {result.lower_bound:,} {result.metric}" if result.lower_bound else now


def _describe(entry: Entry, result: Shortened) -> str:
    name = level_name(entry.number, entry.title)
    if result.solution is None:
        return f"{name}: {result.status}: {result.detail}"
    before = f"{result.moves_before:,}/{result.pushes_before:,}"
    verdict = f"solved in {_outcome(result)}; was {before}; {result.seconds:.1f} s"
    return f"{name}: {verdict}\n{result.solution}"
