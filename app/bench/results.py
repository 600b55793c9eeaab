"""Results files: a header line, then a line of JSON for each level and seed."""

import io
import json
import os
import sys
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, Literal, get_args

from ..errors import PushwiseError
from ..levels.formats.text import wide_encoding
from ..solver.options import POLICY_OPTIONS, SolveOptions
from ..solver.result import Status
from .running.task import Record

FORMAT, FORMAT_VERSION = "pushwise-results", 1
Header = dict[str, Any]
IfPresent = Literal["refuse", "resume", "overwrite"]

_LONGEST_LINE = 1 << 26
_HEADER_START = json.dumps({"format": FORMAT})[:-1].encode()
_FIELD_TYPES = {"collection": str, "number": int, "solver": str, "seed": int, "status": str}
_HASHES = {"policy_hashes": "policy", "push_policy_hash": "push policy"}
_STATUSES = get_args(Status)


class ResultsReader:
    """Iterates over a file's records, leaving out a half-written last line."""

    def __init__(self, path: Path, *, whole_lines_only: bool = False) -> None:
        self.path = path
        self.header: Header | None = None
        self.line = 0
        self.intact_bytes = 0
        self.cut_short = False
        self._whole_lines_only = whole_lines_only

    def __iter__(self) -> Iterator[Record]:
        try:
            with self.path.open("rb") as file:
                for line in _lines(file):
                    self.line += 1
                    unfinished = not line.endswith(b"\n") and len(line) < _LONGEST_LINE
                    item = _parse(line)
                    if unfinished and (item is None or self._whole_lines_only):
                        self.cut_short = True
                        return
                    self.intact_bytes += len(line)
                    if item is None:
                        raise self.error("not a line of results")
                    if "status" in item:
                        yield self._checked(item)
                    elif item.get("format") == FORMAT:
                        self._take_header(item)
        except OSError as error:
            raise PushwiseError(f"{self.path}: can't read: {error.strerror}") from error

    def error(self, cause: str) -> PushwiseError:
        return PushwiseError(f"{self.path}, line {self.line}: {cause}")

    def _take_header(self, header: Header) -> None:
        _refuse_newer(self.path, header)
        if self.header is not None:
            raise self.error("a second run starts here; keep each run in its own file")
        self.header = header

    def _checked(self, record: Record) -> Record:
        for name, kind in _FIELD_TYPES.items():
            if not isinstance(record.get(name), kind):
                raise self.error(f"{name} is missing or of the wrong type")
        if record["status"] not in _STATUSES:
            raise self.error(f"unknown status {record['status']!r}")
        lengths = ("moves",) if record["status"] == "solved" else ()
        for name in ("expansions", "evaluations", "seconds", *lengths):
            value = record.get(name)
            if not isinstance(value, int | float) or not 0 <= value < 2**63:
                raise self.error(f"{name} is missing or not a count")
        return record


class ResultsWriter:
    """Appends records, each on disk before the next. Nothing changes until `start`."""

    def __init__(self, path: Path, header: Header, if_present: IfPresent) -> None:
        self.path = path
        self._header = {"format": FORMAT, "format_version": FORMAT_VERSION, **header}
        self._if_present = if_present
        self._keep_bytes = 0
        self.begun_by = header["version"]
        """The version of Pushwise that wrote the records to keep."""
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("ab", buffering=0)
        except OSError as error:
            raise self._write_error(error) from error

    def earlier_records(self) -> Iterator[Record]:
        """Claim the file and give the records to keep, or refuse to touch it."""
        if not self.path.is_file():
            return
        self._lock()
        if not self.path.stat().st_size:
            return
        if self._if_present == "refuse":
            raise PushwiseError(
                f"{self.path} exists; add --resume to finish its run or --overwrite to replace it"
            )
        with self.path.open("rb") as file:
            first = file.readline(_LONGEST_LINE)
        theirs = _parse(first) or {}
        if theirs.get("format") == FORMAT:
            _refuse_newer(self.path, theirs)
        half_header = not first.endswith(b"\n") and _HEADER_START.startswith(
            first[: len(_HEADER_START)]
        )
        if self._if_present == "overwrite" or half_header:
            return
        self._require_same_run(theirs)
        self.begun_by = theirs.get("version")
        reader = ResultsReader(self.path, whole_lines_only=True)
        yield from reader
        self._keep_bytes = reader.intact_bytes

    def start(self) -> None:
        if self.path.is_file():
            self._file.truncate(self._keep_bytes)
        if not self._keep_bytes:
            self.write(self._header)

    def write(self, record: Record) -> None:
        data = json.dumps(record).encode() + b"\n"
        try:
            while data:
                data = data[self._file.write(data) :]
        except BrokenPipeError:
            raise
        except OSError as error:
            raise self._write_error(error) from error

    def close(self) -> None:
        self._file.close()

    def _write_error(self, error: OSError) -> PushwiseError:
        return PushwiseError(f"{self.path}: can't write: {error.strerror}")

    def _require_same_run(self, theirs: Header) -> None:
        if theirs.get("format") != FORMAT:
            raise PushwiseError(f"{self.path}: can't resume: it is not the output of a bench run")
        was_partial = theirs.get("partial")
        ours, theirs = _settings(self._header), _settings(theirs)
        changes = [
            f"{name.replace('_', '-')} was {json.dumps(theirs.get(name))}, now {json.dumps(value)}"
            for name in ours
            if theirs.get(name) != (value := ours.get(name)) and name not in _HASHES
        ]
        changes += [
            f"the {noun} is another, or its file has changed"
            for name, noun in _HASHES.items()
            if theirs.get(name) != ours.get(name)
        ]
        if was_partial and len(changes) == 1 and ours["levels"] != theirs.get("levels"):
            changes.append(f"it began with only {json.dumps(was_partial)}: give --level to match")
        if changes:
            raise PushwiseError(
                f"{self.path}: can't resume a different run ({'; '.join(changes)}); "
                "choose another --out, or replace it with --overwrite"
            )

    def _lock(self) -> None:
        """Two runs on one file would count levels twice. The lock ends with the process."""
        descriptor = self._file.fileno()
        try:
            if sys.platform == "win32":
                import msvcrt

                # A locked byte can't be read there, so lock one far past the end.
                os.lseek(descriptor, 1 << 40, os.SEEK_SET)
                msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError) as error:
            raise PushwiseError(f"{self.path}: another run is writing to it") from error
        except OSError:
            pass  # Some network file systems have no locks.


def stored_options(header: Header) -> SolveOptions:
    known = {field.name for field in fields(SolveOptions)}
    return SolveOptions(**{name: each for name, each in header["options"].items() if name in known})


def as_run(options: SolveOptions, solvers: Collection[str]) -> SolveOptions:
    """For results by these solvers: in earlier releases `auto` used no policy, named or not."""
    if options.solver == "auto" and solvers and "levin" not in solvers:
        return options.without(*POLICY_OPTIONS)
    return options


def _lines(file: io.BufferedReader) -> Iterator[bytes]:
    """As UTF-8, also from the UTF-16 that PowerShell's `>` writes."""
    if not (wide := wide_encoding(file.peek())):
        yield from iter(lambda: file.readline(_LONGEST_LINE), b"")
        return
    with io.TextIOWrapper(file, wide, errors="replace") as text:
        while line := text.readline(_LONGEST_LINE):
            yield line.lstrip("\ufeff").encode()


def _parse(line: bytes) -> dict[str, Any] | None:
    try:
        item = json.loads(line) if line.strip() else {}
    except (ValueError, RecursionError):
        return None
    return item if isinstance(item, dict) else None


def _settings(header: Header) -> dict[str, Any]:
    """What must match for two runs to be one. A policy is known by its hash, not its path."""
    settings = dict(header)
    if isinstance(options := settings.pop("options", None), dict):
        # An option that an earlier release lacked had its default.
        settings |= asdict(SolveOptions()) | options
        with suppress(PushwiseError, TypeError):  # A damaged header differs in any case.
            ignored = set(stored_options(header).ignored()) - {"seed"}
            settings |= {name: getattr(SolveOptions, name) for name in ignored}
    if (settings.get("solver"), settings.get("policy")) == ("auto", "default"):
        settings["policy_hashes"] = []  # Older files list a policy that it never asks.
    for name in ("policy", "push_policy", "version", "partial"):
        settings.pop(name, None)
    return dict(json.loads(json.dumps(settings)))


def _refuse_newer(path: Path, header: Header) -> None:
    if (version := header.get("format_version")) != FORMAT_VERSION:
        raise PushwiseError(f"{path}: results format {version!r} needs a newer Pushwise")
