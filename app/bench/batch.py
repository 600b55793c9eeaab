"""A batch run: levels times solvers times seeds, less what the results files already hold."""

from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import asdict, replace
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from .. import __version__
from ..errors import PushwiseError
from ..levels.library.catalog import shortfall
from ..solver.options import SolveOptions
from .reports.summary import Summary
from .results import Header, IfPresent, ResultsWriter, as_run
from .running.task import (
    Executor,
    OnNote,
    Record,
    Run,
    Task,
    check_ready,
    level_hash,
    policies_in_use,
    push_policy_file,
    with_pinned_code,
)
from .selection import Span


class Series(NamedTuple):
    """One solver with `seeds` consecutive seeds from its own, and where its results go."""

    options: SolveOptions
    seeds: int = 1
    out: Path | None = None


def run_batch(
    spans: Sequence[Span],
    series: Sequence[Series],
    executor: Executor,
    *,
    if_present: IfPresent = "refuse",
    on_progress: Callable[[int, int], None] = lambda done, total: None,
    on_note: OnNote = lambda note: None,
) -> list[Summary]:
    """Run what is still to do and give each series' summary, earlier results included."""
    for one in series:
        check_ready(one.options)
    options: list[SolveOptions] = []
    owners: list[int] = []
    summaries = [Summary(span.collection.name for span in spans) for _ in series]
    writers: dict[int, ResultsWriter] = {}
    ledger = _Ledger(spans)
    with ExitStack() as stack:
        for index, one in enumerate(series):
            runs = {one.options.seed + step: len(options) + step for step in range(one.seeds)}
            owners += [index] * one.seeds
            if one.out:
                writer = ResultsWriter(one.out, _header(spans, one), if_present)
                writers[index] = stack.enter_context(closing(writer))
                for record in writer.earlier_records():
                    ledger.mark(one.out, record, runs.get(record["seed"]))
                    summaries[index].add(record)
                if writer.begun_by != __version__:
                    on_note(f"{one.out} was begun by Pushwise {writer.begun_by}")
            own = as_run(one.options, summaries[index].solvers)
            if own != one.options and one.options.uses("policy"):
                on_note(f"{one.out} was begun when auto ignored --policy, and is finished that way")
            own = with_pinned_code(own)
            options += [replace(own, seed=seed) for seed in runs]
        ledger.require_same_levels()
        for writer in writers.values():
            writer.start()

        done = sum(summary.count for summary in summaries)
        total = len(options) * sum(len(span.numbers) for span in spans)
        on_progress(done, total)
        outcomes = executor(ledger.tasks(len(options)), options, on_note)
        for run, record in stack.enter_context(closing(outcomes)):
            if owners[run] in writers:
                writers[owners[run]].write(record)
            summaries[owners[run]].add(record)
            done += 1
            on_progress(done, total)
    return summaries


def _header(spans: Sequence[Span], series: Series) -> Header:
    from ..solver.policies.model import policy_hash

    own = push_policy_file(series.options)
    partial = {span.collection.name: shortfall(span.collection) for span in spans}
    partial = {name: part for name, part in partial.items() if part}
    return {
        "version": __version__,
        "options": asdict(series.options),
        "policy_hashes": [policy_hash(name) for name in policies_in_use(series.options)],
        **({"push_policy_hash": sha256(own.read_bytes()).hexdigest()} if own else {}),
        "seeds": series.seeds,
        "levels": {span.collection.name: [span.numbers[0], span.numbers[-1]] for span in spans},
        **({"partial": partial} if partial else {}),
    }


class _Ledger:
    """Which runs of which levels are on disk, and the hash each level had then."""

    _UNSEEN = -1

    def __init__(self, spans: Sequence[Span]) -> None:
        self._spans = {span.collection.name: span for span in spans}
        self._done: dict[tuple[str, Run], bytearray] = {}
        self._hashes: dict[str, array[int]] = {}

    def mark(self, path: Path, record: Record, run: Run | None) -> None:
        name, number = record["collection"], record["number"]
        place = f"{path}: can't resume: level {number} of {name}"
        if run is None or name not in self._spans or number not in self._spans[name].numbers:
            raise PushwiseError(f"{place}, seed {record['seed']}, is no part of this run")
        numbers = self._spans[name].numbers
        if (name, run) not in self._done:
            self._done[name, run] = bytearray(len(numbers))
        if name not in self._hashes:
            self._hashes[name] = array("q", [self._UNSEEN]) * len(numbers)
        index = numbers.index(number)
        if self._done[name, run][index]:
            raise PushwiseError(f"{place} is in it twice")
        try:
            seen = int(record["level_hash"], 16) & 0xFFFFFFFF
        except (KeyError, TypeError, ValueError) as error:
            raise PushwiseError(f"{place} has no level_hash") from error
        if self._hashes[name][index] not in (self._UNSEEN, seen):
            raise PushwiseError(f"{place} has changed since the run began")
        self._done[name, run][index], self._hashes[name][index] = True, seen

    def require_same_levels(self) -> None:
        for name, hashes in self._hashes.items():
            collection, numbers = self._spans[name]
            for number, seen in zip(numbers, hashes, strict=True):
                if seen != self._UNSEEN and seen != level_hash(collection.entry(number).rows):
                    raise PushwiseError(
                        f"can't resume: level {number} of {name} has changed since the run began"
                    )

    def tasks(self, run_count: int) -> Iterator[Task]:
        for name, (collection, numbers) in self._spans.items():
            marks = [self._done.get((name, run)) for run in range(run_count)]
            for index, number in enumerate(numbers):
                if runs := tuple(
                    run for run, done in enumerate(marks) if not (done and done[index])
                ):
                    yield Task.of(name, collection.entry(number), runs)
