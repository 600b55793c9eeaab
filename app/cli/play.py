"""pushwise play"""

import os
import sys
from typing import Annotated

import typer


def play(
    levels: Annotated[
        str | None,
        typer.Argument(
            metavar="[LEVELS]",
            help="A file, a folder, - for standard input, a bundled collection or a Boxoban set. "
            "By default, where you left off.",
        ),
    ] = None,
    level: Annotated[
        int | None, typer.Option(metavar="N", help="The level's position, from 1.")
    ] = None,
) -> None:
    """Open the game's window."""
    from ..ui.model.session import Session
    from ..ui.window import Window

    window = Window(Session(levels, level))
    try:
        window.run()
    finally:
        stopped = window.close()
    if not stopped:
        # Compiling can't be interrupted, and can crash an interpreter that shuts down around it.
        sys.stderr.flush()
        os._exit(0)
