"""`pushwise generate`"""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from ..design.generation import generate_to_rating
from ..errors import PushwiseError
from ..levels.collection import Entry
from ..levels.formats.writers import check_writable, to_sok, write_levels
from ..levels.generator import generate_level
from .output import tell_written


def generate(
    count: Annotated[int, Option(min=1, metavar="N", help="How many levels.")] = 1,
    width: Annotated[int, Option(metavar="N", help="Columns, with the outer wall.")] = 10,
    height: Annotated[int, Option(metavar="N", help="Rows, with the outer wall.")] = 10,
    boxes: Annotated[int, Option(metavar="N", help="Boxes in each level.")] = 4,
    seed: Annotated[int, Option(metavar="N", help="The first level's seed; it counts up.")] = 0,
    difficulty: Annotated[
        float | None, Option(metavar="12-60", help="Make them to this rating, as rate gives it.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Save as SOK, or as its extension says.")
    ] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace FILE if it exists.")] = False,
) -> None:
    """Make solvable levels. The same options always give the same levels."""
    make = generate_level if difficulty is None else partial(generate_to_rating, difficulty)
    entries = (Entry.of(make(seed + at, width, height, boxes), at + 1) for at in range(count))
    if out is None:
        sys.stdout.writelines(to_sok([entry]) for entry in entries)
        return
    check_writable(out, default=".sok")
    if out.exists() and not overwrite:
        raise PushwiseError(f"{out} exists; add --overwrite to replace it")
    tell_written(write_levels(out, entries, default=".sok"), out)
