"""`pushwise export`"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from .output import tell_written


def export(
    out: Annotated[Path, Argument(metavar="FILE", help="SOK, or JSON if it ends in .json.")],
) -> None:
    """Save all your solutions and snapshots, and the solver's, with their levels."""
    from ..progress.transfer import export_solutions

    tell_written(export_solutions(out), out)
