"""The paper's figure: each solver's expansions, from its easiest level to its hardest."""

from collections.abc import Sequence
from pathlib import Path

from ...errors import PushwiseError, import_extra
from ...paths import replacing
from .tables import printable

_FORMATS = ("png", "svg", "pdf")
# Okabe and Ito's palette, which reads without colour vision; with the dashes, 28 distinct lines.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DASHES = ("-", "--", ":", "-.")


def plot_expansions(curves: Sequence[tuple[str, Sequence[float]]], path: Path) -> None:
    """Draw a line for each label and the expansions of its solved levels."""
    if path.suffix[1:].lower() not in _FORMATS:
        raise PushwiseError(f"{path}: a plot's name ends in one of .{', .'.join(_FORMATS)}")
    matplotlib = import_extra("matplotlib.figure", "plot")
    figure = matplotlib.Figure(figsize=(9, 5), dpi=130, layout="constrained")
    axes = figure.subplots()
    lines = [
        axes.plot(
            range(1, len(expansions) + 1),
            [max(count, 1) for count in sorted(expansions)],
            color=_COLOURS[index % len(_COLOURS)],
            linestyle=_DASHES[index // len(_COLOURS) % len(_DASHES)],
            marker="o" if len(expansions) == 1 else "",
        )[0]
        for index, (_, expansions) in enumerate(curves)
    ]
    if not any(expansions for _, expansions in curves):
        axes.set_ylim(1, 10)
    axes.set_yscale("log")
    axes.set_xlim(left=0)
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set_xlabel("Solved levels, sorted for each solver from easiest to hardest")
    axes.set_ylabel("Expansions")
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    legend = figure.legend(lines, ["-"] * len(lines), loc="outside right upper", frameon=False)
    for text, (label, _) in zip(legend.get_texts(), curves, strict=True):
        text.set(text=printable(label if len(label) <= 40 else f"…{label[-39:]}"), parse_math=False)
    with replacing(path) as scratch:
        figure.savefig(scratch, format=path.suffix[1:].lower())
