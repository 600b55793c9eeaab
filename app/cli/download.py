"""`pushwise download`"""

import os
import sys
from typing import Annotated

from typer import Argument, Option

from ..errors import PushwiseError
from ..levels.library.catalog import levels_present, levels_text, set_path
from ..levels.library.sets import BOXOBAN_SETS, SET_NAMES, LevelSet, find_set, series


def download(
    names: Annotated[
        list[str] | None,
        Argument(
            metavar="SET",
            help=f"{SET_NAMES}; microban or sasquatch for a whole series. "
            "[default: boxoban/unfiltered/test]",
        ),
    ] = None,
    base_url: Annotated[
        str | None,
        Option(metavar="URL", help="A mirror; or PUSHWISE_SKINNER_URL, PUSHWISE_BOXOBAN_URL."),
    ] = None,
    timeout: Annotated[
        float, Option(metavar="SECONDS", help="A try fails after this much silence.")
    ] = 20,
    retries: Annotated[
        int, Option(metavar="N", min=0, help="Further tries for a file after a passing fault.")
    ] = 5,
) -> None:
    """Fetch David W. Skinner's Microban or Sasquatch, or DeepMind's Boxoban levels.

    New to Sokoban? Start with microban-1. Files that are already here are skipped.
    """
    asked = [each for name in names or ["unfiltered/test"] for each in series(name) or [name]]
    for wanted in dict.fromkeys(map(find_set, asked)):
        name = wanted.name
        try:
            place = _fetch(wanted, base_url, timeout, retries)
        except (PushwiseError, KeyboardInterrupt):
            if 0 < (present := levels_present(name)) < wanted.levels:
                print(f"{name}: {levels_text(present, wanted.levels)} are here", file=sys.stderr)
            raise
        print(f"{wanted.title}, by {wanted.publisher.credit}")
        print(f"{wanted.levels:,} levels are in {place}\nPlay them with: pushwise {name}")
        if name in BOXOBAN_SETS and os.environ.get("PUSHWISE_BOXOBAN"):
            print("PUSHWISE_BOXOBAN is set; unset it to use this download.", file=sys.stderr)


def _fetch(wanted: LevelSet, base_url: str | None, timeout: float, retries: int) -> str:
    """With a progress bar. Returns where the levels are."""
    from rich import progress
    from rich.console import Console

    from ..levels.library.download import download_set

    name = wanted.name
    with progress.Progress(
        name,
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "files",
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
    ) as bar:
        task = bar.add_task("")

        def show(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if bar.disable and done and (done == total or done % max(1, total // 20) == 0):
                print(f"{name}: {done}/{total} files", file=sys.stderr)

        def wait(seconds: float, cause: str) -> None:
            bar.console.out(f"{name}: {cause}; trying again in {seconds:g} s", highlight=False)

        folder = download_set(
            name,
            base_url=base_url,
            on_progress=show,
            on_wait=wait,
            timeout=timeout,
            retries=retries,
        )
    return str(folder if name in BOXOBAN_SETS else set_path(name))
