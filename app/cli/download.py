"""`pushwise download`"""

import os
import sys
from typing import Annotated

from typer import Argument, Option

from app.levels.library.catalog import BOXOBAN_SETS

_SETS = ", ".join(f"{name} ({count:,} levels)" for name, count in BOXOBAN_SETS.items())


def download(
    name: Annotated[
        str, Argument(metavar="SET", help=f"One of {_SETS}.")
    ] = "boxoban/unfiltered/test",
    base_url: Annotated[
        str | None,
        Option(metavar="URL", help="A mirror of the Boxoban repository; or PUSHWISE_BOXOBAN_URL."),
    ] = None,
    timeout: Annotated[
        float, Option(metavar="SECONDS", help="Give up after this much silence.")
    ] = 20,
) -> None:
    """Fetch a set of DeepMind's Boxoban levels. Files that are already here are skipped."""
    from rich import progress
    from rich.console import Console

    from app.levels.library.download import download_set, set_name

    name = set_name(name)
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

        folder = download_set(name, base_url=base_url, on_progress=show, timeout=timeout)
    print(f"{BOXOBAN_SETS[name]:,} levels are in {folder}\nPlay them with: pushwise {name}")
    if os.environ.get("PUSHWISE_BOXOBAN"):
        print("PUSHWISE_BOXOBAN is set; unset it to use this download.", file=sys.stderr)
