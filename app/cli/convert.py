"""`pushwise convert`"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from ..errors import PushwiseError
from ..levels.formats.writers import SUFFIXES, check_writable
from .options.batch import LevelRange
from .options.symbols import SymbolsOption
from .output import is_same_file, save, tell, tell_skipped


def convert(
    levels: Annotated[str, Argument(metavar="IN", help="A file, a folder, a name or -.")],
    out: Annotated[Path, Argument(metavar="OUT", help=f"Ends in one of {' '.join(SUFFIXES)}.")],
    level: LevelRange = None,
    symbols: SymbolsOption = None,
) -> None:
    """Save levels in the format that OUT's extension names."""
    from ..bench.selection import require_playable, select

    check_writable(out)
    (span,) = select([levels], level, symbols)
    if len(span.numbers) < len(span.collection) and is_same_file(levels, out):
        raise PushwiseError(f"{out}: its other levels would be lost; give OUT another name")
    tell_skipped(span.collection)
    entries = list(span.entries())
    require_playable(iter(entries))
    tell(entry.note for entry in entries if entry.note)
    save(out, entries, span.collection)
