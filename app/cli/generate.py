"""`pushwise generate`"""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

from typer import Option

from ..errors import PushwiseError
from ..levels.collection import Entry
from ..levels.formats.writers import to_slc, to_sok
from ..levels.generator import generate_level
from ..paths import replacing


def generate(
    count: Annotated[int, Option(min=1, metavar="N", help="How many levels.")] = 1,
    width: Annotated[int, Option(metavar="N", help="Columns, with the outer wall.")] = 10,
    height: Annotated[int, Option(metavar="N", help="Rows, with the outer wall.")] = 10,
    boxes: Annotated[int, Option(metavar="N", help="Boxes in each level.")] = 4,
    seed: Annotated[int, Option(metavar="N", help="The first level's seed; it counts up.")] = 0,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Save as SOK, or as SLC if it ends in .slc.")
    ] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace FILE if it exists.")] = False,
) -> None:
    """Make solvable levels. The same options always give the same levels."""
    entries = (
        Entry.of(generate_level(seed + index, width, height, boxes), index + 1)
        for index in range(count)
    )
    if out is None:
        sys.stdout.writelines(_as_sok(entries))
        return
    if not out.name or out.is_dir():
        raise PushwiseError(f"{out}: is a folder; give a file name")
    if out.exists() and not overwrite:
        raise PushwiseError(f"{out} exists; add --overwrite to replace it")
    with replacing(out) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines([to_slc(entries)] if out.suffix.lower() == ".slc" else _as_sok(entries))
    print(f"Wrote {count:,} level{'s' * (count > 1)} to {out}", file=sys.stderr)


def _as_sok(entries: Iterable[Entry]) -> Iterator[str]:
    return (to_sok([entry]) for entry in entries)
