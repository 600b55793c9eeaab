"""Summaries as tables: for the terminal, as Markdown and as CSV."""

import csv
import io
import re
import statistics
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...paths import replacing
from .summary import BySeed


class Column(NamedTuple):
    heading: str
    attribute: str
    """Of Totals."""
    decimals: int = 0


LEVELS = Column("Levels", "levels")
PAPER_COLUMNS = (
    Column("Solved", "solved"),
    Column("Average length", "average_length", 1),
    Column("Longest", "longest"),
    Column("Total expansions", "expansions"),
)
EVALUATIONS = Column("Evaluations", "evaluations")
COLUMNS = (
    LEVELS,
    *PAPER_COLUMNS,
    Column("Mean expansions", "mean_expansions", 1),
    EVALUATIONS,
    Column("Seconds", "seconds", 2),
)


class Figure(NamedTuple):
    """A mean over seeds and, with several, their sample standard deviation."""

    mean: float | None
    deviation: float | None = None

    @classmethod
    def of(cls, by_seed: BySeed, column: Column) -> "Figure":
        values = [getattr(totals, column.attribute) for totals in by_seed.values()]
        values = [value for value in values if value is not None]
        if len(values) < 2:
            return cls(values[0] if values else None)
        return cls(statistics.mean(values), statistics.stdev(values))

    def text(self, decimals: int) -> str:
        if self.mean is None:
            return "-"
        if not self.deviation:
            return f"{self.mean:,.{decimals}f}"
        decimals = max(decimals, int(self.deviation < 100))
        return f"{self.mean:,.{decimals}f} ± {self.deviation:,.{decimals}f}"


class Table(NamedTuple):
    """Plain text. The first `labels` columns are names and the rest are numbers."""

    headings: list[str]
    rows: list[list[str]]
    labels: int
    group: int = 1
    """Number columns come in groups of this many, which are never shown apart."""


Line = tuple[Sequence[str], BySeed]
"""A row's names and its results."""


def summary_table(names: Sequence[str], lines: Sequence[Line]) -> Table:
    headings = [*names, *(column.heading for column in COLUMNS)]
    rows = [[*labels, *cells(by_seed, COLUMNS)] for labels, by_seed in lines]
    return Table(headings, rows, len(names))


def cells(by_seed: BySeed, columns: Sequence[Column]) -> list[str]:
    return [Figure.of(by_seed, column).text(column.decimals) for column in columns]


def unsolved(by_seed: BySeed) -> str:
    """Such as `3 budget, 1 error`, over all seeds."""
    statuses: Counter[str] = sum((totals.statuses for totals in by_seed.values()), Counter())
    del statuses["solved"]
    return ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())


def printable(text: str) -> str:
    """Users' text without control codes."""
    return "".join(char if char.isprintable() else " " for char in text)


def escape_markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", printable(text))


def to_markdown(table: Table) -> str:
    rule = ["---"] * table.labels + ["---:"] * (len(table.headings) - table.labels)
    rows = [table.headings, rule, *table.rows]
    return "".join(f"| {' | '.join(map(escape_markdown, row))} |\n" for row in rows)


def to_csv(names: Sequence[str], lines: Sequence[Line]) -> str:
    """Unformatted numbers, each deviation in a column of its own."""
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    keys = [column.heading.lower().replace(" ", "_") for column in COLUMNS]
    writer.writerow([*map(str.lower, names), "seeds", *keys, *(f"{key}_sd" for key in keys)])
    for labels, by_seed in lines:
        means, deviations = zip(*(Figure.of(by_seed, column) for column in COLUMNS), strict=True)
        numbers = ["" if value is None else round(value, 6) for value in (*means, *deviations)]
        writer.writerow([*map(_not_a_formula, labels), len(by_seed), *numbers])
    return output.getvalue()


def _not_a_formula(text: str) -> str:
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def save_text(text: str, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, "utf-8")
