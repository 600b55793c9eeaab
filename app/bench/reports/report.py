"""What a results file says, for comparing it with others."""

from collections import defaultdict
from dataclasses import fields
from pathlib import Path
from typing import NamedTuple

from ...errors import PushwiseError
from ...solver.options import SolveOptions
from ..results import Header, ResultsReader, as_run, stored_options
from .summary import Summary


class Report(NamedTuple):
    path: Path
    solver: str
    """With the options that shaped its results."""
    summary: Summary
    curve: list[float]
    """The expansions of each solved level, for the seed with the median total."""
    warnings: list[str]


def read_report(path: Path) -> Report:
    """Read the output of `bench --out` or of `solve --json`."""
    reader, summary = ResultsReader(path), Summary()
    seen: dict[tuple[str, int], set[int]] = defaultdict(set)
    curves: dict[int, list[float]] = defaultdict(list)
    for record in reader:
        numbers = seen[record["collection"], record["seed"]]
        if record["number"] in numbers:
            raise reader.error(f"a second result for level {record['number']} with this seed")
        numbers.add(record["number"])
        summary.add(record)
        if record["status"] == "solved":
            curves[record["seed"]].append(record["expansions"])
    if not summary.count:
        raise PushwiseError(f"{path}: no results in it")
    solver, planned = ", ".join(sorted(summary.solvers)), summary.count
    warnings = []
    if header := reader.header:
        try:
            solver, planned = _describe(header, summary.solvers), _planned(header)
            partial = header.get("partial", {}).items()
            warnings += [f"{path}: {name} had only {text}" for name, text in partial]
        except (KeyError, TypeError, ValueError, AttributeError, PushwiseError) as error:
            raise PushwiseError(f"{path}: its header is damaged") from error
        summary.order = list(header["levels"])
    if summary.count < planned:
        warnings.append(f"{path}: unfinished, with {summary.count:,} of {planned:,} results")
    elif reader.cut_short:
        warnings.append(f"{path}: left out its half-written last line")
    seeds = sorted(summary.overall, key=lambda seed: (summary.overall[seed].expansions, seed))
    return Report(path, solver, summary, curves[seeds[len(seeds) // 2]], warnings)


def _describe(header: Header, solvers: set[str]) -> str:
    """With the options that shaped the results, and no others."""
    options = as_run(stored_options(header), solvers)
    solver = options.resolved.solver
    words, left_out = [solver if solver in solvers else options.solver], options.ignored(solvers)
    for field in fields(SolveOptions):
        value = getattr(options, field.name)
        text = ",".join(map(str, value)) if isinstance(value, tuple | list) else value
        if field.name not in ("solver", "seed", *left_out) and text != field.default:
            words.append(f"{field.name.replace('_', '-')}={text}")
    return " ".join(words)


def _planned(header: Header) -> int:
    levels = sum(int(last) - int(first) + 1 for first, last in header["levels"].values())
    return levels * int(header["seeds"])
