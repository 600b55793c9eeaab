"""`pushwise solve`"""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from ..bench.running.task import Record, Task, check_ready
from ..errors import PushwiseError
from ..levels.collection import Entry, SavedMoves
from ..levels.formats.writers import check_writable
from ..solver.options import SolveOptions
from ..solver.search.monitor import Progress
from ..terminal import printable
from ..wording import counted, lengths
from .options.solver import takes_solver_options, warn_ignored_by_picks
from .options.symbols import SymbolsOption
from .output import LiveLine, is_same_file, level_name, save, tell_skipped


@takes_solver_options(default_solver="auto")
def solve(
    levels: Annotated[str, Argument(metavar="LEVELS", help="A file, a folder, a name or -.")],
    options: SolveOptions,
    level: Annotated[
        str | None, Option(metavar="N", help="The level, from 1, or a range A-B. [default: all]")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print a JSON object for each level.")] = False,
    gif: Annotated[
        Path | None, Option(metavar="FILE", help="Save one level's playback as a GIF.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Save the levels with their solutions.")
    ] = None,
    symbols: SymbolsOption = None,
) -> None:
    """Solve levels one by one and print their solutions."""
    from ..bench.selection import require_playable, select

    (span,) = select([levels], level, symbols)
    require_playable(span.entries())
    if gif and len(span.numbers) > 1:
        raise PushwiseError("--gif shows one level; choose it with --level")
    if out:
        check_writable(out)
    check_ready(options)
    tell_skipped(span.collection)
    solved: dict[int, Entry] = {}
    all_solved, picked = True, set()
    try:
        for entry in span.entries():
            record = _solve_entry(span.collection.name, entry, options)
            all_solved &= record["status"] == "solved"
            picked.add(record["solver"])
            if out and record["solution"] is not None:
                is_proved = record["solver"] == "optimal"
                found = SavedMoves(
                    record["solution"], True, "", True, (options.metric,) * is_proved
                )
                solved[entry.number] = entry.with_solution(found)
            print(json.dumps(record) if as_json else _describe(record, options), flush=True)
            if gif and all_solved:
                from ..ui.gif import export_gif

                export_gif(entry.playable(), record["solution"], gif)
    finally:
        if out:
            # A file that is saved over keeps the levels that were not asked for.
            entries = span.collection if is_same_file(levels, out) else span.entries()
            save(out, (solved.get(each.number, each) for each in entries), span.collection)
    warn_ignored_by_picks(options, picked)
    if not all_solved:
        raise Exit(1)


def _solve_entry(collection: str, entry: Entry, options: SolveOptions) -> Record:
    """With notes on standard error and, on a terminal, a line of live counts."""
    from ..solver.solve import solve as solve_level

    task, line = Task.of(collection, entry), LiveLine()
    if entry.level is None:
        return task.failure(options, str(entry.error))

    def report(progress: Progress) -> None:
        if progress.note:
            line.note(progress.note)
        elif progress.seconds >= 0.1:
            line.show(
                f"Level {entry.number}: {progress.expansions:,} expansions in "
                f"{progress.seconds:.1f} s, {progress.expansions / progress.seconds:,.0f} a second"
            )

    line.note(entry.note)
    level = replace(entry.level, title=level_name(entry.number, entry.title))
    try:
        return task.record(solve_level(level, options, on_progress=report))
    finally:
        line.clear()


def _describe(record: Record, options: SolveOptions) -> str:
    name = level_name(record["number"], record["title"])
    if record["status"] == "invalid":
        return f"{name}: invalid: {printable(record['detail'])}"
    over_pushes = options.unit == "pushes"
    work = (
        f"{record['solver']}{' (chosen by auto)' if options.solver == 'auto' else ''}, "
        f"{counted(record['expansions'], 'expansion')}{' of pushes' if over_pushes else ''}, "
        f"{record['seconds']:.3f} s"
    )
    if record["status"] != "solved":
        cause = f": {printable(record['detail'])}" if record["detail"] else ""
        bound = (
            f"; at least {record['lower_bound']:,} {options.metric}"
            if record["lower_bound"]
            else ""
        )
        return f"{name}: {record['status']}{cause}{bound}; {work}"
    length = lengths(record["moves"], record["pushes"])
    return f"{name}: solved in {length}; {work}\n{record['solution']}"
