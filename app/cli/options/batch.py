"""The options that `bench` and `paper` share."""

from functools import partial
from typing import Annotated

from typer import Option

from ...bench.running.task import Executor
from ...errors import PushwiseError

LevelRange = Annotated[
    str | None, Option(metavar="A-B", help="Only these levels, counted from 1: N, A-B or A-.")
]
Jobs = Annotated[
    int | None, Option(metavar="N", min=1, help="Worker processes. [default: all cores]")
]
Threads = Annotated[int, Option(metavar="N", min=1, max=256, help="Levels to work on at once.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace earlier results.")]


def choose_executor(jobs: int | None, scheduler: str | None) -> Executor:
    from ...bench.running.pool import run_locally
    from ...cores import available_cores

    if scheduler is None:
        return partial(run_locally, jobs=jobs or available_cores())
    if jobs:
        raise PushwiseError("--jobs is for local runs; a cluster uses all its workers")
    from ...bench.running.cluster import connect, run_on_cluster

    return partial(run_on_cluster, client=connect(scheduler))
