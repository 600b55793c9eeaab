"""pushwise train"""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..training.recipe import Recipe
from .options.batch import Scheduler, choose_executor


def train(
    levels: Annotated[
        list[str] | None, Argument(help="Collections to learn from. Default: generated levels.")
    ] = None,
    method: Annotated[
        str,
        Option(
            help="teacher: exact distances. levin: the solver's own solutions. "
            "a3c: the paper's network, from rewards. "
            "pushes: the push policy of classic and --actions pushes, from classic's solutions."
        ),
    ] = Recipe.method,
    out: Annotated[
        Path | None, Option(help="The run's folder; a checkpoint there resumes. [runs/METHOD]")
    ] = None,
    states: Annotated[int, Option(help="States to learn from in all.")] = Recipe.states,
    start_from: Annotated[
        str | None, Option(help="Begin with this policy's weights: a name or a file.")
    ] = None,
    channels: Annotated[int, Option(help="Width of a new network.")] = Recipe.channels,
    blocks: Annotated[int, Option(help="Residual blocks of a new network.")] = Recipe.blocks,
    learning_rate: Annotated[float | None, Option(help="Default: the method's own.")] = None,
    sharpness: Annotated[
        float, Option(help="Multiplies the policy's logits: fewer expansions, longer solutions.")
    ] = Recipe.sharpness,
    max_expansions: Annotated[
        int, Option(help="levin, pushes: the first limit of each search.")
    ] = Recipe.max_expansions,
    workers: Annotated[int, Option(help="a3c: asynchronous workers.")] = Recipe.workers,
    threads: Annotated[int | None, Option(min=1, help="CPU threads for torch.")] = None,
    seed: int = Recipe.seed,
    jobs: Annotated[
        int | None,
        Option(metavar="N", min=1, help="pushes: processes that solve. [default: all cores]"),
    ] = None,
    scheduler: Scheduler = None,
) -> None:
    """Train a policy, and print where its file is."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from ..training.train import train as run_training

    recipe = Recipe(
        method=method,
        levels=tuple(levels or ()),
        states=states,
        seed=seed,
        start_from=start_from,
        channels=channels,
        blocks=blocks,
        learning_rate=learning_rate,
        sharpness=sharpness,
        max_expansions=max_expansions,
        workers=workers,
    )
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), speed_estimate_period=600) as bar:
        task = bar.add_task("starting", total=states, visible=False)
        policy = run_training(
            recipe,
            out or Path("runs", method),
            threads,
            lambda done, activity: bar.update(
                task, completed=min(done, states), description=activity, visible=True
            ),
            partial(choose_executor, jobs, scheduler),
        )
    print(policy)
