"""`pushwise bench`"""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import PushwiseError
from ..levels.library.catalog import shortfall
from ..solver.options import SolveOptions
from .options.batch import Jobs, LevelRange, Overwrite, Scheduler, choose_executor
from .options.solver import takes_solver_options, warn_ignored, warn_ignored_by_picks
from .options.symbols import SymbolsOption


@takes_solver_options(default_solver="levin")
def bench(
    levels: Annotated[list[str], Argument(metavar="LEVELS...", help="Files, folders or names.")],
    options: SolveOptions,
    level: LevelRange = None,
    jobs: Jobs = None,
    out: Annotated[
        Path | None, Option(metavar="RESULTS.jsonl", help="Write each result here as it comes.")
    ] = None,
    resume: Annotated[bool, Option("--resume", help="Finish the run that is in --out.")] = False,
    overwrite: Overwrite = False,
    seeds: Annotated[
        int, Option(metavar="N", min=1, max=10_000, help="Run N seeds, counting up from --seed.")
    ] = 1,
    scheduler: Scheduler = None,
    symbols: SymbolsOption = None,
) -> None:
    """Solve many levels in parallel and sum up the results."""
    from ..bench.batch import Series
    from ..bench.reports.tables import summary_table, unsolved
    from ..bench.selection import require_playable, select
    from .batch_display import print_table, run_with_progress

    if resume and overwrite:
        raise PushwiseError("give --resume or --overwrite, not both")
    if (resume or overwrite) and not out:
        raise PushwiseError("--resume and --overwrite need --out")
    if seeds > 1 and not options.uses("seed"):
        warn_ignored("seeds", f"the results of {options.resolved.solver}")
    spans = select(levels, level, symbols)
    require_playable(entry for span in spans for entry in span.collection)
    try:
        (summary,) = run_with_progress(
            spans,
            [Series(options, seeds, out)],
            choose_executor(jobs, scheduler),
            "resume" if resume else "overwrite" if overwrite else "refuse",
        )
    except KeyboardInterrupt:
        if out:
            print("Interrupted. Add --resume to finish the run.", file=sys.stderr)
        raise
    warn_ignored_by_picks(options, summary.solvers)
    lines = [([name], by_seed) for name, by_seed in summary.parts()]
    print_table(summary_table(["Collection"], lines))
    if rest := unsolved(summary.overall):
        print(f"Not solved: {rest}")
    for span in spans:
        if part := shortfall(span.collection):
            print(f"Partial set: {span.collection.name} has only {part}")
