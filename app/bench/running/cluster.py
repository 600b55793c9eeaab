"""Workers on a Dask cluster. They share no disk with us: levels and policies travel as data."""

import logging
import queue
import threading
import time
import uuid
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from ... import __version__
from ...errors import PushwiseError, import_extra
from ...paths import replacing
from ...solver.options import POLICY_OPTIONS, SolveOptions
from ...solver.policies.model import policy_hash, policy_path
from ...solver.policies.onnx_files import read, read_weights
from ...solver.policies.users import Code
from ...solver.search.monitor import Progress
from .backlog import Backlog
from .task import OnNote, Outcome, Task, perform, policies_in_use, push_policy_file

distributed: Any = import_extra("distributed", "cluster")

_CONNECT_SECONDS = 10
_CHUNK_SECONDS = 0.3
_CENSUS_SECONDS = 1.0
_USABLE_SHARE = 0.8
"""Of a worker's memory limit. Dask pauses the worker there, and kills it at 95%."""
_RESERVED_MB = 400
"""What a worker takes before it searches: Dask, the compiler and the engine's code."""
_LEAST_MB = 16


class _Reply(NamedTuple):
    outcomes: list[Outcome]
    unstarted: list[Task]
    seconds: float


class _PolicyFiles(distributed.WorkerPlugin):
    """Puts the policies in each worker's scratch folder, also on workers that join later."""

    def __init__(self, files: dict[str, bytes]) -> None:
        self.files = files

    def setup(self, worker: Any) -> None:
        for name, content in self.files.items():
            if not (path := Path(worker.local_directory, name)).exists():
                with replacing(path) as scratch:
                    scratch.write_bytes(content)


def connect(address: str) -> Any:
    # Dask logs tracebacks for the same faults that we report in a line.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        if not address.strip():
            raise ValueError("the address is empty")
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError, OverflowError) as error:
        raise PushwiseError(f"{address}: can't reach a Dask scheduler: {error}") from error


def run_on_cluster(
    tasks: Iterator[Task], options: Sequence[SolveOptions], on_note: OnNote, *, client: Any
) -> Generator[Outcome, None, None]:
    """An Executor. Closes the client, which cancels whatever still runs."""
    shipped, files = _pack(options)
    plugin = f"pushwise-{uuid.uuid4().hex}"
    try:
        client.register_plugin(_PolicyFiles(files), name=plugin)
        yield from _dispatch(tasks, shipped, on_note, client)
    except Exception as error:  # Anything a remote process raised comes back as itself.
        lost = isinstance(error, CancelledError) or client.status != "running"
        cause = "lost the connection to the scheduler" if lost else error
        raise PushwiseError(f"the cluster failed: {cause}") from error
    finally:
        with suppress(Exception):
            if client.status == "running":
                client.unregister_worker_plugin(plugin)
        with suppress(Exception):
            client.close(timeout=2)


def _pack(options: Sequence[SolveOptions]) -> tuple[list[SolveOptions], dict[str, bytes]]:
    """The options with each policy in a folder named for its content, and those folders' files."""
    names, files = {}, {}
    for name in {name for each in options for name in policies_in_use(each)}:
        # Code travels inside the options.
        if not Code.named(name) and (path := policy_path(name)):
            content, folder = read(path), policy_hash(name)
            names[name] = f"{folder}/{folder}.onnx"
            files[names[name]] = content
            for file, weights in read_weights(path, content).items():
                files[f"{folder}/{file}"] = weights
    for each in options:
        if path := push_policy_file(each):
            content = read(path)
            folder = sha256(content).hexdigest()
            names[each.push_policy] = f"{folder}/{folder}.npz"
            files[names[each.push_policy]] = content
    return [_renamed(each, names) for each in options], files


def _renamed(options: SolveOptions, names: dict[str, str]) -> SolveOptions:
    options = replace(options, push_policy=names.get(options.push_policy, options.push_policy))
    if not options.uses("policy"):
        return options.without(*POLICY_OPTIONS)
    sources = (names.get(each, each) if isinstance(each, str) else each for each in options.sources)
    return replace(options, policy=tuple(sources))


def _dispatch(
    tasks: Iterator[Task], options: list[SolveOptions], on_note: OnNote, client: Any
) -> Iterator[Outcome]:
    """Keep two chunks in flight for each worker thread.

    Dask itself reruns the work of a lost worker. When it gives a chunk up for killing several, the
    chunk's runs become suspects and go one at a time, so that only the culprit gets an error.
    """
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    in_flight: dict[Any, list[Task]] = {}
    backlog = Backlog(tasks, _CHUNK_SECONDS)
    suspects: deque[Task] = deque()
    on_trial = None
    window, next_census = 1, 0.0

    def submit(chunk: list[Task]) -> Any:
        future = client.submit(_work, _Parcel(chunk, options, __version__), pure=False)
        future.add_done_callback(finished.put)
        in_flight[future] = chunk
        return future

    while True:
        if time.monotonic() >= next_census:
            next_census = time.monotonic() + _CENSUS_SECONDS
            window = 2 * sum(client.nthreads().values()) or 1
            if window == 1:
                on_note("The cluster has no workers; waiting for one.")
        while len(in_flight) < window and (chunk := backlog.take()):
            submit(chunk)
        if not in_flight:
            if not suspects:
                return
            on_trial = submit([suspects.popleft()])
        try:
            future = finished.get(timeout=_CENSUS_SECONDS)
        except queue.Empty:
            continue
        chunk = in_flight.pop(future)
        try:
            reply = future.result()
        except distributed.KilledWorker:
            if future is on_trial:
                (run,) = chunk[0].runs
                yield run, chunk[0].failure(options[run], "the worker died")
            else:
                suspects += [task._replace(runs=(run,)) for task in chunk for run in task.runs]
            continue
        backlog.put_back(reply.unstarted)
        backlog.learn(len(chunk) - len(reply.unstarted), reply.seconds)
        yield from reply.outcomes


class _Parcel:
    """Not a tuple or a list, which Dask would search item by item for references."""

    def __init__(self, tasks: list[Task], options: list[SolveOptions], version: str) -> None:
        self.tasks, self.options, self.version = tasks, options, version


def _work(parcel: _Parcel) -> _Reply:
    """On a worker: solve until the chunk's time is up, and hand the rest back."""
    if parcel.version != __version__:
        raise PushwiseError(f"a worker has Pushwise {__version__}, not {parcel.version}")
    worker = distributed.get_worker()
    paths = {
        f"{path.parent.name}/{path.name}": str(path)
        for suffix in ("onnx", "npz")
        for path in Path(worker.local_directory).glob(f"*/*.{suffix}")
    }
    limit, threads = worker.memory_manager.memory_limit, worker.state.nthreads
    options = [_fitted(_renamed(each, paths), limit, threads) for each in parcel.options]
    state, abandoned = worker.state.tasks[worker.get_current_task()], threading.Event()

    def watch(progress: Progress) -> None:
        """Dask can't interrupt a thread; it only marks the task when its client has gone."""
        if state.state == "cancelled":
            abandoned.set()

    started, outcomes, unstarted = time.perf_counter(), [], deque(parcel.tasks)
    while unstarted and time.perf_counter() - started < 2 * _CHUNK_SECONDS:
        done = list(perform(unstarted[0], options, watch, abandoned))
        if abandoned.is_set():
            break
        for run, record in done:
            megabytes = options[run].max_memory
            if megabytes < parcel.options[run].max_memory and "on memory" in (
                record["detail"] or ""
            ):
                record["detail"] += f": this worker has {megabytes} MB for a search"
        outcomes += done
        unstarted.popleft()
    return _Reply(outcomes, list(unstarted), time.perf_counter() - started)


def _fitted(options: SolveOptions, limit_bytes: int | None, threads: int) -> SolveOptions:
    """With no more memory than a search can take before Dask kills its worker."""
    if not limit_bytes or options.solver == "lama":  # Dask does not count the planner's processes.
        return options
    share = int((_USABLE_SHARE * limit_bytes / 2**20 - _RESERVED_MB) / threads)
    return replace(options, max_memory=min(options.max_memory, max(share, _LEAST_MB)))
