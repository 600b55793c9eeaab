"""`pushwise export`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import PushwiseError
from ..paths import typed_path
from .output import tell_written


def export(
    out: Annotated[Path, Argument(metavar="FILE", help="SOK, or JSON if it ends in .json.")],
    force: Annotated[
        bool, Option("--force", help="Replace FILE even if it is not an earlier export.")
    ] = False,
) -> None:
    """Save all your solutions and snapshots, and the solver's, with their levels."""
    from ..progress.transfer import export_solutions, is_export

    # A slip for `import` must not cost the player the collection that it names.
    if not force and _has_content(out) and not is_export(out):
        raise PushwiseError(f"{out}: exists, and is not an earlier export; --force replaces it")
    tell_written(export_solutions(out), out)


def _has_content(path: Path) -> bool:
    try:
        return typed_path(path).is_file() and typed_path(path).stat().st_size > 0
    except OSError:
        return False
