"""Open text, streams, files, zip archives and folders as collections."""

import gzip
import io
import os
import re
import sys
import threading
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from ...errors import LevelError
from ..collection import Collection, Draft, Drafts
from .programs.json_levels import read_json
from .programs.own_symbols import read_own_symbols
from .programs.puzzlescript import read_puzzlescript
from .programs.refused import refuse_unread
from .programs.xsok import read_xsok
from .slc import SlcFile, is_xml
from .sok.dialects import read_any_dialect
from .sok.file import MAX_NOTES
from .symbols import SYMBOLS_HINT, Legend
from .text import MAX_BYTES, NotLevels, chunks, clean_text, one_line, too_large

SUFFIXES = (
    *(".xsb", ".sok", ".slc", ".txt", ".xml", ".lvl", ".rle", ".hsb", ".md", ".zip"),
    *(".json", ".js", ".def", ".pddl", ".ssx"),
)
"""Read inside folders and archives, also with `.gz`, as are files with no or a numeric suffix."""
MAX_FOLDER_DEPTH = 100

_DOCUMENT = re.compile(r"(read_?me|licen[cs]e|copying|changelog|changes|authors|notice)\b", re.I)
_ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP_MAGIC = b"\x1f\x8b"
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError, RuntimeError)
_CACHED_FILES = 4
_CACHED_BYTES = 32_000_000


class _Source(NamedTuple):
    """A file that can be read again."""

    name: str
    open: Callable[[], IO[bytes]]


def read_text(text: str, name: str, legend: Legend | None = None) -> Collection:
    """Levels from a string, such as the clipboard's."""
    if len(text) > MAX_BYTES:
        raise too_large(name)
    return read_stream(io.BytesIO(text.encode(errors="replace")), name, legend=legend)


def read_stream(
    stream: IO[bytes], name: str, source: str | None = None, legend: Legend | None = None
) -> Collection:
    """Levels from text or a zip archive. Messages speak of `source`, by default `name`."""
    source = one_line(source or name)
    with _explained(source):
        data = chunks(stream, source)
        head = next(data, b"")
        if head.startswith(_ZIP_MAGIC):
            return _gather(_members(chain([head], data), source), name, source, legend)
        return Collection(name, [_parse(chain([head], data), source, legend)[0]])


def read_path(path: Path, name: str | None = None, legend: Legend | None = None) -> Collection:
    """Levels from a file, or from a folder and all below it."""
    source = one_line(str(path))
    with _explained(source):
        if path.is_dir():
            return _gather(_files(path), name or source, source, legend)
        if path.stat().st_size > MAX_BYTES:
            raise too_large(source)
        with path.open("rb") as stream:
            return read_stream(stream, name or source, source, legend)


def read_plain_text(path: Path | None) -> str:
    """A small file, or standard input, in any encoding that a level file may have."""
    name = one_line(str(path or "standard input"))
    with _explained(name), path.open("rb") if path else nullcontext(sys.stdin.buffer) as stream:
        text = clean_text(chunks(stream, name), name)
    if len(text) > MAX_NOTES:
        raise LevelError(f"{name}: larger than the limit of {MAX_NOTES // 10**6} MB for moves")
    return text.decode()


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise LevelError(f"{name}: no such file or folder") from None
    except OSError as error:
        raise LevelError(f"{name}: can't read: {error.strerror or error}") from None
    except MemoryError:
        raise LevelError(f"{name}: too large for the available memory") from None


def _parse(data: Iterator[bytes], name: str, legend: Legend | None) -> tuple[Drafts, int]:
    """The levels of one text, and its size."""
    text = clean_text(_unpacked(data, name), name)
    if text.isspace():
        raise NotLevels(f"{name}: no levels: it is empty")
    refuse_unread(text, name)
    drafts = SlcFile(text, name) if is_xml(text) else _read_plain(text, name, legend)
    if not len(drafts):
        raise NotLevels(f"{name}: no levels found; expected XSB, SOK or SLC boards. {SYMBOLS_HINT}")
    return drafts, len(text)


def _read_plain(text: bytearray, name: str, legend: Legend | None) -> Drafts:
    if drafts := read_xsok(text, name) or read_puzzlescript(text, name):
        return drafts
    # A folder may also have files in the standard symbols, so the legend need not fit.
    own = read_own_symbols(text, name, legend) if legend else None
    return own or read_json(text, name, None) or read_any_dialect(text, name)


def _unpacked(data: Iterator[bytes], name: str) -> Iterator[bytes]:
    head = next(data, b"")
    if not head.startswith(_GZIP_MAGIC):
        yield from chain([head], data)
        return
    try:
        with gzip.open(io.BytesIO(b"".join([head, *data]))) as stream:
            yield from chunks(stream, f"{name}, unpacked")
    except (gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise LevelError(f"{name}: damaged gzip file: {one_line(str(error))}") from None


def _open_binary(path: Path) -> IO[bytes]:
    return path.open("rb")


def is_level_file(*parts: str) -> bool:
    """Whether folders and archives are searched for a file of this name, or with this path."""
    suffix = PurePosixPath(parts[-1].lower().removesuffix(".gz")).suffix
    if any(map(_is_hidden, parts)) or _DOCUMENT.match(parts[-1]):
        return False
    return suffix in SUFFIXES or not suffix or suffix[1:].isdigit()


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "__MACOSX")) and name not in (".", "..")


def _natural(parts: Iterable[str]) -> list[tuple[list[str], str]]:
    """A sort key under which `2` comes before `10`, whatever the case."""
    return [
        (re.split(r"[/.]", re.sub(r"[0-9]+", lambda n: n[0].zfill(20), part.casefold())), part)
        for part in parts
    ]


def _files(folder: Path, depth: int = 0) -> Iterator[_Source | LevelError]:
    if depth > MAX_FOLDER_DEPTH:
        top = one_line(str(folder.parents[depth - 2]))
        yield LevelError(f"{top}: folders nested deeper than the limit of {MAX_FOLDER_DEPTH}")
        return
    try:
        with _explained(one_line(str(folder))), os.scandir(folder) as listing:
            children = sorted(listing, key=lambda child: _natural([child.name]))
    except LevelError as error:
        yield error
        return
    for child in children:
        path, name = Path(child.path), one_line(child.path)
        if child.is_dir(follow_symlinks=False):
            yield from () if _is_hidden(child.name) else _files(path, depth + 1)
        elif not is_level_file(child.name) or not path.is_file():
            continue
        elif path.suffix.lower() != ".zip":
            yield _Source(name, partial(_open_binary, path))
        else:
            try:
                with _explained(name), path.open("rb") as stream:
                    yield from _members(chunks(stream, name), name)
            except LevelError as error:
                yield error


@contextmanager
def _unzipping(name: str) -> Iterator[None]:
    try:
        yield
    except _ZIP_ERRORS as error:
        raise LevelError(f"{name}: damaged zip archive: {one_line(str(error))}") from None


def _members(data: Iterator[bytes], name: str) -> list[_Source | LevelError]:
    """The archive stays packed in memory, so its file is not held open."""
    packed = io.BytesIO()
    packed.writelines(data)
    with _unzipping(name):
        archive = zipfile.ZipFile(packed)
    paths = {info: tuple(re.split(r"[/\\]", info.filename)) for info in archive.infolist()}
    infos = [info for info, path in paths.items() if path[-1] and is_level_file(*path)]
    if sum(info.file_size for info in infos) > MAX_BYTES:
        raise too_large(f"{name}, unpacked")
    infos.sort(key=lambda info: _natural(paths[info]))
    return [_member(archive, info, one_line(f"{name}/{info.filename}")) for info in infos]


def _member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> _Source | LevelError:
    if info.flag_bits & 1:
        return LevelError(f"{name}: protected by a password; unpack the archive first")
    if info.filename.lower().endswith(".zip"):
        return LevelError(f"{name}: an archive inside an archive; unpack the outer one first")
    # zipfile can bound its output for these two methods only.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return LevelError(f"{name}: unusual compression; unpack the archive first")

    def unpack() -> IO[bytes]:
        unpacked = io.BytesIO()
        with _unzipping(name), archive.open(info) as stream:
            unpacked.writelines(chunks(stream, name))
        unpacked.seek(0)
        return unpacked

    return _Source(name, unpack)


class _Cache:
    """The few files of a collection that were read last."""

    def __init__(self, legend: Legend | None) -> None:
        self._legend = legend
        self._lock = threading.Lock()
        self._files: dict[_Source, tuple[Drafts, int]] = {}

    def load(self, source: _Source) -> Drafts:
        with self._lock:
            loaded = self._files.pop(source, None)
            while self._files and not loaded and self._is_full():
                del self._files[next(iter(self._files))]
            if not loaded:
                with _explained(source.name), source.open() as stream:
                    loaded = _parse(chunks(stream, source.name), source.name, self._legend)
            self._files[source] = loaded
            return loaded[0]

    def _is_full(self) -> bool:
        sizes = [size for _, size in self._files.values()]
        return len(sizes) >= _CACHED_FILES or sum(sizes) > _CACHED_BYTES


class _CountedFile:
    """A file of which only the number of levels is kept."""

    def __init__(self, source: _Source, cache: _Cache) -> None:
        self._source, self._cache, self._count = source, cache, len(cache.load(source))

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: int) -> Draft:
        try:
            drafts = self._cache.load(self._source)
        except LevelError as error:
            return _unreadable(error)
        if len(drafts) != self._count:
            return _unreadable(LevelError(f"{self._source.name}: changed since it was opened"))
        return drafts[index]


def _unreadable(error: LevelError) -> Draft:
    return Draft("", 0, [], "Unreadable file", problem=str(error))


def _gather(
    sources: Iterable[_Source | LevelError], name: str, place: str, legend: Legend | None
) -> Collection:
    """A file that can't be read takes one number, and doesn't stop the others."""
    cache = _Cache(legend)
    files: list[Drafts] = []
    errors, skipped = [], []
    for source in sources:
        try:
            if isinstance(source, LevelError):
                raise source
            files.append(_CountedFile(source, cache))
        except NotLevels as cause:
            skipped.append(str(cause))
        except LevelError as error:
            errors.append(str(error))
            files.append([_unreadable(error)])
    if len(errors) == len(files):
        raise LevelError(
            errors[0] if errors else "; ".join([f"{place}: no level files in it", *skipped[:1]])
        )
    return Collection(name, files, skipped)
