"""`pushwise import`"""

import json
from dataclasses import asdict
from typing import Annotated

from typer import Argument, Exit, Option

from ..errors import PushwiseError
from .options.symbols import SymbolsOption


def import_(
    files: Annotated[list[str], Argument(metavar="FILE...", help="Level files or folders.")],
    as_json: Annotated[bool, Option("--json", help="Print the report as JSON.")] = False,
    symbols: SymbolsOption = None,
) -> None:
    """Add the solutions and unfinished games in level files to your progress."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from ..progress.transfer import import_solutions

    console, columns = Console(stderr=True), (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console) as bar:
        task = bar.add_task("levels", total=None, visible=False)
        report = import_solutions(
            *files,
            symbols=symbols,
            on_progress=lambda done, total: bar.update(
                task, completed=done, total=total, visible=True
            ),
        )
    if not report.files:
        raise PushwiseError("\n".join(report.wrong))
    lines = [*(f"Wrong: {cause}" for cause in report.wrong), str(report)]
    print(json.dumps(asdict(report)) if as_json else "\n".join(lines))
    if report.wrong:
        raise Exit(1)
