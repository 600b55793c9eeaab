"""`pushwise solve`"""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from ..bench.running.task import Record, Task, check_ready
from ..errors import PushwiseError
from ..levels.level import Level
from ..solver.options import SolveOptions
from ..solver.result import Result
from ..solver.search.monitor import Progress
from ..terminal import printable, unguarded
from .options.solver import takes_solver_options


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
) -> None:
    """Solve levels one by one and print their solutions."""
    from ..bench.selection import require_playable, select

    (span,) = select([levels], level)
    require_playable(span.entries())
    if gif and len(span.numbers) > 1:
        raise PushwiseError("--gif shows one level; choose it with --level")
    check_ready(options)
    all_solved = True
    for entry in span.entries():
        task = Task.of(span.collection.name, entry)
        if entry.level is None:
            record = task.failure(options, str(entry.error))
        else:
            record = task.record(_solve_aloud(entry.level, entry.number, options))
        print(json.dumps(record) if as_json else _describe(record, options), flush=True)
        all_solved &= record["status"] == "solved"
        if gif and all_solved:
            from ..ui.gif import export_gif

            export_gif(entry.playable(), record["solution"], gif)
    if not all_solved:
        raise Exit(1)


def _solve_aloud(level: Level, number: int, options: SolveOptions) -> Result:
    """Solve, with notes on standard error and, on a terminal, a line of live counts."""
    from ..solver.solve import solve as solve_level

    shown = 0

    def show(counts: str) -> None:
        nonlocal shown
        if counts or shown:
            print(f"\r{counts:{shown}}\r", end="", file=unguarded(sys.stderr), flush=True)
        shown = len(counts)

    def report(progress: Progress) -> None:
        if progress.note:
            show("")
            print(progress.note, file=sys.stderr, flush=True)
        elif progress.seconds >= 0.1 and sys.stderr.isatty():
            show(
                f"Level {number}: {progress.expansions:,} expansions in {progress.seconds:.1f} s, "
                f"{progress.expansions / progress.seconds:,.0f} a second"
            )

    try:
        return solve_level(level, options, on_progress=report)
    finally:
        show("")


def _describe(record: Record, options: SolveOptions) -> str:
    name = f"Level {record['number']}"
    if record["title"] not in ("", name, str(record["number"])):
        name += f" ({printable(record['title'])})"
    if record["status"] == "invalid":
        return f"{name}: invalid: {printable(record['detail'])}"
    over_pushes = options.unit == "pushes"
    work = (
        f"{record['solver']}{' (chosen by auto)' if options.solver == 'auto' else ''}, "
        f"{_count(record['expansions'], 'expansion', 's')}{' of pushes' if over_pushes else ''}, "
        f"{record['seconds']:.3f} s"
    )
    if record["status"] != "solved":
        cause = f": {printable(record['detail'])}" if record["detail"] else ""
        return f"{name}: {record['status']}{cause}; {work}"
    length = f"{_count(record['moves'], 'move', 's')}, {_count(record['pushes'], 'push', 'es')}"
    return f"{name}: solved in {length}; {work}\n{record['solution']}"


def _count(number: int, noun: str, plural_ending: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else plural_ending}"
