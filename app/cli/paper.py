"""`pushwise paper`"""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import PushwiseError
from .options.batch import Jobs, LevelRange, Overwrite, Scheduler, choose_executor
from .options.symbols import SymbolsOption


def paper(
    levels: Annotated[
        str, Argument(metavar="LEVELS", help="A file, a folder or a name.")
    ] = "boxoban/unfiltered/test",
    level: LevelRange = None,
    jobs: Jobs = None,
    out: Annotated[
        Path, Option(metavar="FOLDER", help="For each row's results, the table and the plot.")
    ] = Path("paper-results"),
    policy: Annotated[
        str,
        Option(metavar="NAME|FILE|CODE:make", help="The policy of every row but Uniform and LAMA."),
    ] = "default",
    overwrite: Overwrite = False,
    scheduler: Scheduler = None,
    symbols: SymbolsOption = None,
) -> None:
    """Run every row of the paper's Table 1 and show our figures beside its own.

    Run it again to finish an interrupted run.
    """
    from ..bench.reports.paper import CAPTION, ROWS, comparison
    from ..bench.reports.plot import plot_expansions
    from ..bench.reports.report import read_report
    from ..bench.reports.tables import escape_markdown, printable, save_text, to_markdown
    from ..bench.selection import require_playable, select
    from ..solver.lama.planner import planner_folder
    from .batch_display import print_table, run_with_progress

    (span,) = select([levels], level, symbols)
    require_playable(iter(span.collection))
    rows = list(ROWS)
    try:
        planner_folder()
    except PushwiseError as error:
        print(f"Skipping LAMA: {error}", file=sys.stderr)
        rows = [row for row in rows if row.options.solver != "lama"]
    series = [row.series(out, policy) for row in rows]
    executor = choose_executor(jobs, scheduler)
    summaries = run_with_progress([span], series, executor, "overwrite" if overwrite else "resume")

    table = comparison({row.name: summary for row, summary in zip(rows, summaries, strict=True)})
    ours = f"Ours are for levels {span.numbers[0]} to {span.numbers[-1]} of {span.collection.name}."
    named = "" if policy == "default" else f" Our policy is {policy}."
    caption = printable(f"{CAPTION} {ours}{named}")
    print_table(table)
    print(f"\n{caption}")
    save_text(f"{to_markdown(table)}\n{escape_markdown(caption)}\n", out / "table.md")
    try:
        curves = [(row.name, read_report(row.results_file(out)).curve) for row in rows]
        plot_expansions(curves, out / "expansions.png")
    except PushwiseError as error:
        print(f"Skipping the plot: {error}", file=sys.stderr)
    print(f"Saved in {out}", file=sys.stderr)
