"""`pushwise report`"""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import PushwiseError


def report(
    results: Annotated[
        list[Path], Argument(metavar="RESULTS.jsonl...", help="From bench --out or solve --json.")
    ],
    csv: Annotated[
        Path | None, Option("--csv", metavar="FILE", help="Save the table as CSV; - prints it.")
    ] = None,
    markdown: Annotated[
        Path | None, Option(metavar="FILE", help="Save the table as Markdown; - prints it.")
    ] = None,
    plot: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw the sorted expansions per level: PNG, SVG or PDF."),
    ] = None,
) -> None:
    """Compare results files in a table and a plot."""
    from ..bench.reports.plot import plot_expansions
    from ..bench.reports.report import read_report
    from ..bench.reports.tables import (
        printable,
        save_text,
        summary_table,
        to_csv,
        to_markdown,
        unsolved,
    )
    from .batch_display import print_table

    taken = {path.resolve() for path in results}
    for output in filter(None, (csv, markdown, plot)):
        if output.resolve() in taken or output.suffix == ".jsonl":
            raise PushwiseError(f"{output}: each export needs a file of its own")
        taken.add(output.resolve())
    reports = [read_report(path) for path in results]
    for warning in (warning for each in reports for warning in each.warnings):
        print(printable(warning), file=sys.stderr)
    stems = [path.stem for path in results]
    labels = stems if len(set(stems)) == len(stems) else [str(path) for path in results]
    names = ["File", "Solver", "Collection"]
    lines = [
        ([label, each.solver, collection], by_seed)
        for label, each in zip(labels, reports, strict=True)
        for collection, by_seed in each.summary.parts()
    ]
    table = summary_table(names, lines)
    if plot:
        plot_expansions(list(zip(labels, (each.curve for each in reports), strict=True)), plot)
    for path, text in ((csv, to_csv(names, lines)), (markdown, to_markdown(table))):
        if path == Path("-"):
            print(text, end="")
        elif path:
            save_text(text, path)
    if Path("-") not in (csv, markdown):
        print_table(table)
        for label, each in zip(labels, reports, strict=True):
            if rest := unsolved(each.summary.overall):
                print(f"Not solved in {printable(label)}: {rest}")
