"""Learning curves, as a table and as a picture."""

import csv
import math
from pathlib import Path

from matplotlib.figure import Figure

from ..paths import replacing

BY_CHANCE = " by chance"
"""Ends the name of a measure's baseline, which shares its panel."""

_COLUMNS = 3


def draw_curves(curve: list[dict[str, float]], folder: Path) -> None:
    """Write curves.csv and curves.png: each measure against the states learnt from."""
    names = list(dict.fromkeys(name for point in curve for name in point))
    with (
        replacing(folder / "curves.csv") as scratch,
        scratch.open("w", newline="", encoding="utf-8") as file,
    ):
        table = csv.DictWriter(file, names)
        table.writeheader()
        table.writerows(curve)

    panels = [name for name in names if name != "states" and not name.endswith(BY_CHANCE)]
    if not panels:
        return
    rows, columns = math.ceil(len(panels) / _COLUMNS), min(len(panels), _COLUMNS)
    figure = Figure(figsize=(1.5 + 3 * columns, 2.8 * rows), layout="constrained")
    for index, name in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, index, title=name, xlabel="states")
        if (chance := curve[-1].get(name + BY_CHANCE)) is not None:
            axes.axhline(chance, color="grey", linestyle="--", label="random play")
            axes.legend()
        points = [(point["states"], point[name]) for point in curve if name in point]
        axes.plot(*zip(*points, strict=True), marker=".", markersize=3)
        axes.grid(alpha=0.3)
    with replacing(folder / "curves.png") as scratch:
        figure.savefig(scratch, format="png", dpi=90)
