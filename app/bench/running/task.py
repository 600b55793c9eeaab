"""The work on one level, and the record that comes of it."""

import threading
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import PushwiseError
from ...levels.collection import Entry
from ...levels.level import Level
from ...paths import typed_path
from ...solver.options import SolveOptions
from ...solver.policies.shipped import SHIPPED_POLICIES
from ...solver.policies.users import Code
from ...solver.result import Result
from ...solver.search.monitor import Progress

Record = dict[str, Any]
"""One line of a results file."""

Run = int
"""An index into the batch's options, which has an item for each solver and seed."""

Outcome = tuple[Run, Record]
OnNote = Callable[[str], None]
Job = Callable[..., Result]
"""Called as `solve` is. It travels to the workers by pickle."""


class Task(NamedTuple):
    """A level and the runs it still needs. They stay together to share network evaluations."""

    collection: str
    number: int
    title: str
    rows: list[str]
    error: str | None
    runs: tuple[Run, ...]
    job: Job | None = None
    """What to do in place of `solve`."""

    @classmethod
    def of(cls, collection: str, entry: Entry, runs: tuple[Run, ...] = ()) -> "Task":
        return cls(collection, entry.number, entry.title, entry.rows, entry.error, runs)

    def record(self, result: Result) -> Record:
        record = {"collection": self.collection, "number": self.number, "title": self.title}
        record |= vars(result)
        record["seconds"] = round(result.seconds, 7)
        record["network_seconds"] = round(result.network_seconds, 7)
        record["level_hash"] = f"{level_hash(self.rows):08x}"
        return record

    def failure(self, options: SolveOptions, detail: str) -> Record:
        """The record of a run that gave no result."""
        return self.record(
            Result(
                solver=options.resolved.solver,
                seed=options.seed,
                actions=options.unit,
                status="invalid" if self.error else "error",
                detail=detail,
            )
        )


Executor = Callable[
    [Iterator[Task], Sequence[SolveOptions], OnNote], Generator[Outcome, None, None]
]
"""Gives exactly one outcome for each run of each task, in any order."""


def level_hash(rows: Sequence[str]) -> int:
    return zlib.crc32("\n".join(rows).encode("utf-8", "replace"))


def perform(
    task: Task,
    options: Sequence[SolveOptions],
    on_progress: Callable[[Progress], None],
    cancel: threading.Event | None = None,
) -> Iterator[Outcome]:
    """Solve the level once for each run. A failure costs that run alone."""
    from ...solver.solve import solve

    for run in task.runs:
        try:
            if task.error:
                raise PushwiseError(task.error)
            level = Level.from_rows(task.rows, task.title)
            job = task.job or solve
            record = task.record(job(level, options[run], cancel=cancel, on_progress=on_progress))
        except PushwiseError as error:
            record = task.failure(options[run], str(error))
        except Exception as error:
            record = task.failure(options[run], f"{type(error).__name__}: {error}")
        yield run, record


def policies_in_use(options: SolveOptions) -> tuple[str, ...]:
    """Those over steps."""
    return options.policies if options.uses("policy") and options.unit == "steps" else ()


def with_pinned_code(options: SolveOptions) -> SolveOptions:
    """So that an edit to a policy's file does not reach a batch that has begun."""
    codes = [Code.named(name) for name in policies_in_use(options)]
    if not any(codes):
        return options
    pairs = zip(codes, options.sources, strict=True)
    return replace(options, policy=tuple(code.pinned() if code else each for code, each in pairs))


def push_policy_file(options: SolveOptions) -> Path | None:
    """The user's own, if it is in use."""
    if options.uses("push_policy") and options.push_policy != "default":
        return typed_path(options.push_policy)
    return None


def check_ready(options: SolveOptions) -> None:
    """Raise PushwiseError now for what would otherwise fail on every level."""
    if options.solver == "lama":
        from ...solver.lama.planner import planner_folder

        planner_folder()
    if options.push_policy != "default":
        from ...solver.engine.guidance.weights import load_weights

        load_weights(options.push_policy)
    for name in options.policies:
        if code := Code.named(name):
            if policies_in_use(options):
                code.factory()
            else:
                code.content()
        elif name != "uniform" and (name not in SHIPPED_POLICIES or policies_in_use(options)):
            from ...solver.policies.model import load_model

            load_model(name)
