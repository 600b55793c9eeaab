"""What batch commands show: a progress bar on standard error, tables on standard output."""

import sys
from collections.abc import Sequence

from rich import box, progress, table
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from ..bench.batch import Series, run_batch
from ..bench.reports.summary import Summary
from ..bench.reports.tables import Table, printable
from ..bench.results import IfPresent
from ..bench.running.task import Executor
from ..bench.selection import Span

_UNLIMITED_WIDTH = 1000


def run_with_progress(
    spans: Sequence[Span], series: Sequence[Series], executor: Executor, if_present: IfPresent
) -> list[Summary]:
    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        refresh_per_second=4,
        redirect_stdout=False,
    )
    task = bar.add_task("")
    notes: set[str] = set()

    def advance(done: int, total: int) -> None:
        if not bar.live.is_started:
            bar.reset(task, total=total, completed=done)
            bar.start()
        bar.update(task, completed=done)

    def note(text: str) -> None:
        if text not in notes:
            notes.add(text)
            bar.console.print(Text(printable(text)), soft_wrap=True)

    try:
        summaries = run_batch(
            spans, series, executor, if_present=if_present, on_progress=advance, on_note=note
        )
    finally:
        if bar.live.is_started:
            bar.stop()
    for record in filter(None, (summary.first_error for summary in summaries)):
        place = f"{record['collection']}, level {record['number']}, {record['solver']}"
        note(f"First error: {place}: {record.get('detail')}")
    return summaries


def print_table(content: Table) -> None:
    """Numbers are never cut or wrapped; in a narrow terminal the table is shown in parts."""
    console = Console(width=None if sys.stdout.isatty() else _UNLIMITED_WIDTH)
    names, numbers = range(content.labels), range(content.labels, len(content.headings))
    too_wide = _width(content, [*names, *numbers]) > console.width
    if too_wide and _width(content, names) > console.width // 3:
        # Long names are listed once, and the rows refer to them by number.
        rows = []
        for number, row in enumerate(content.rows, 1):
            print(f"{number}: {printable(', '.join(row[: content.labels]))}")
            rows.append([str(number), *row[content.labels :]])
        print()
        content = Table(["", *content.headings[content.labels :]], rows, 1, content.group)
        names, numbers = range(1), range(1, len(content.headings))
    parts: list[list[int]] = [[]]
    for start in range(0, len(numbers), content.group):
        group = numbers[start : start + content.group]
        if parts[-1] and _width(content, [*names, *parts[-1], *group]) > console.width:
            parts.append([])
        parts[-1] += group
    for part in parts:
        grid = table.Table(
            box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 0, 0, 1), show_edge=False
        )
        for index in (*names, *part):
            grid.add_column(
                content.headings[index],
                justify="left" if index in names else "right",
                width=_width(content, [index]) if sys.stdout.isatty() else None,
                overflow="fold",
            )
        for row in content.rows:
            grid.add_row(*(Text(printable(row[index])) for index in (*names, *part)))
        if part is not parts[0]:
            console.print()
        console.print(grid)


def _width(content: Table, columns: Sequence[int]) -> int:
    """Of these columns side by side, with their headings wrapped."""
    texts = ([*content.headings[i].split(), *(row[i] for row in content.rows)] for i in columns)
    return sum(max(map(cell_len, column)) + 2 for column in texts) - 2
