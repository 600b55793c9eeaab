"""Table 1 of Orseau, Lelis, Lattimore and Weber (NeurIPS 2018): its runs and its figures."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...solver.options import SAMPLERS, SolveOptions
from ..batch import Series
from .summary import Summary
from .tables import EVALUATIONS, PAPER_COLUMNS, Figure, Table, cells

_SEEDS = 5
_STAR, _STAR_NOISE = " (*)", 0.01

CAPTION = (
    "(*) has 1% noise. ± is the standard deviation over five seeds. The paper's figures are for "
    "the 1,000 levels of unfiltered/test and a policy learnt from rewards alone."
)


class Row(NamedTuple):
    name: str
    options: SolveOptions
    published: Sequence[Figure]
    """One for each of PAPER_COLUMNS."""

    def results_file(self, folder: Path) -> Path:
        options = self.options
        parts = ["uniform" if self is ROWS[0] else options.solver, options.sims, options.depth]
        name = "-".join(str(part) for part in parts if part)
        return folder / f"{name}{'-noise' if options.noise else ''}.jsonl"

    def series(self, folder: Path, policy: str) -> Series:
        options = self.options
        if options.policy == "default" and options.solver != "lama":
            options = replace(options, policy=policy)
        seeds = _SEEDS if options.solver in SAMPLERS else 1
        return Series(options, seeds, self.results_file(folder))


def _sampler(solver: str, sims: int, depth: int, *published: tuple[float, float]) -> Row:
    name = f"{'LubyTS' if solver == 'luby' else 'MultiTS'}({sims}, {depth})"
    options = SolveOptions(solver=solver, sims=sims, depth=depth)
    return Row(name, options, [Figure(*pair) for pair in published])


def _single(name: str, options: SolveOptions, *published: float) -> Row:
    return Row(name, options, [Figure(value) for value in published])


def _starred(row: Row) -> Row:
    return Row(row.name + _STAR, replace(row.options, noise=_STAR_NOISE), row.published)


_LEVIN = SolveOptions(solver="levin")
_UNIFORM = replace(_LEVIN, policy="uniform", max_expansions=100_000)

ROWS = (
    _single("Uniform", _UNIFORM, 88, 19, 59, 94_423_278),
    # The paper misprints this total as 63,8481.
    _sampler("luby", 256, 1, (753, 5), (41.0, 0.6), (228, 18.6), (638_481, 2_434)),
    _sampler("luby", 256, 32, (870, 2), (48.4, 0.9), (1638.4, 540.7), (6_246_293, 73_382)),
    _sampler("luby", 512, 32, (884, 4), (54.8, 4.2), (3266.6, 1287.8), (11_515_937, 211_524)),
    _starred(
        _sampler("luby", 512, 32, (896, 2), (50.7, 2.5), (1975.6, 904.5), (10_730_753, 164_410))
    ),
    _sampler("multi", 1, 200, (669, 5), (41.3, 0.6), (196.4, 2.2), (93_768, 925)),
    _sampler("multi", 100, 200, (866, 4), (47.8, 0.5), (199.4, 0.5), (3_260_536, 57_185)),
    _sampler("multi", 200, 200, (881, 1), (47.9, 0.7), (196.4, 2.3), (5_768_680, 116_152)),
    _starred(_sampler("multi", 200, 200, (895, 3), (48.8, 0.4), (198.8, 1), (5_389_534, 45_085))),
    _single("LevinTS", _LEVIN, 1000, 39.8, 106, 6_602_666),
    _starred(_single("LevinTS", _LEVIN, 1000, 39.5, 106, 5_026_200)),
    _single("LAMA", SolveOptions(solver="lama"), 1000, 51.6, 185, 3_151_325),
)


def comparison(summaries: dict[str, Summary]) -> Table:
    """Each of our figures with the paper's beside it. A row that was not run has dashes."""
    headings, rows = ["Algorithm"], []
    for column in PAPER_COLUMNS:
        headings += [column.heading, "Paper"]
    for row in ROWS:
        by_seed = summaries[row.name].overall if row.name in summaries else {}
        *ours, evaluations = cells(by_seed, (*PAPER_COLUMNS, EVALUATIONS))
        line = [row.name]
        for figure, published in zip(ours, row.published, strict=True):
            line += [figure, _as_published(published)]
        rows.append([*line, evaluations])
    return Table([*headings, EVALUATIONS.heading], rows, labels=1, group=2)


def _as_published(figure: Figure) -> str:
    """With no more digits than the paper gives."""
    return " ± ".join(f"{value:,}" for value in figure if value is not None)
