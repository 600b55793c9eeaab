"""pushwise play"""

import os
import sys
from typing import Annotated

import typer

from .options.symbols import SymbolsOption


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
    policy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE|CODE:make",
            help="Open the Solver tab with this policy. Repeat it to add more.",
        ),
    ] = None,
    symbols: SymbolsOption = None,
) -> None:
    """Open the game's window."""
    from ..bench.running.task import check_ready
    from ..solver.options import SolveOptions
    from ..ui.model.search.setup import is_push_policy
    from ..ui.model.session import Session
    from ..ui.window import Window

    for name in policy or ():
        check_ready(
            SolveOptions(push_policy=name) if is_push_policy(name) else SolveOptions(policy=name)
        )
    session = Session(levels, level, symbols)
    if policy:
        session.race.use_policies(policy)
        session.go("solver")
    window = Window(session)
    try:
        window.run()
    finally:
        stopped = window.close()
    if not stopped:
        # Compiling can't be interrupted, and can crash an interpreter that shuts down around it.
        sys.stderr.flush()
        os._exit(0)
