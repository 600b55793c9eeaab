"""From the bytes of any editor or web page to one clean form: UTF-8 with LF line ends.

Text stays in bytes, since one emoji would make a 100 MB `str` four times as large.
"""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from functools import partial
from io import BufferedIOBase
from itertools import chain
from typing import IO

from ...errors import LevelError
from ...terminal import printable
from .code_pages import WESTERN, guess_code_page

MAX_BYTES = 200_000_000
MAX_TITLE, MAX_COMMENT_LINE = 300, 5000
CHUNK = 1 << 18
"""The most that one call into C works on, so that other threads keep running."""

_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]{1,40})")
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(28, 32)])
_REPLACEMENTS = {
    **dict.fromkeys(["\r\r\n", "\r\n", "\r", "\f", "\v", "\x85", "\u2028", "\u2029"], "\n"),
    **dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a\0", ""),
}
_ESCAPED_WESTERN = {
    0xDC00 + code: bytes([code]).decode(WESTERN, "replace") for code in range(128, 256)
}


class NotLevels(LevelError):
    """The file holds something else, so a folder skips it."""


def too_large(name: str) -> LevelError:
    return LevelError(f"{name}: larger than the limit of {MAX_BYTES // 10**6} MB")


def chunks(stream: IO[bytes] | BufferedIOBase, name: str) -> Iterator[bytes]:
    size = 0
    for chunk in iter(partial(stream.read, CHUNK), b""):
        size += len(chunk)
        if size > MAX_BYTES:
            raise too_large(name)
        yield chunk


def clean_text(source: Iterator[bytes], name: str) -> bytearray:
    """The whole text, with a final line end."""
    text, held = bytearray(), ""
    for piece in _decoded(source, name):
        # A line end may straddle two chunks.
        piece = held + piece
        held = piece[-2:] if piece.endswith("\r\r") else "\r" if piece.endswith("\r") else ""
        piece = piece.removesuffix(held)
        for old, new in _REPLACEMENTS.items():
            piece = piece.replace(old, new)
        text += piece.encode(errors="replace")
        if len(text) > MAX_BYTES:
            raise too_large(name)
    text += b"\n"
    return text


def one_line(text: str) -> str:
    """Text from a file, made safe for a terminal, a widget or another file."""
    return printable(text).strip()


def tidy(text: str, limit: int = MAX_TITLE) -> str:
    """A title or an author, as it is shown."""
    return one_line(unicodedata.normalize("NFC", text[:limit]))


def encoding_of(data: bytes, name: str) -> str:
    """The codec that a file is read with. A byte-order mark decodes to U+FEFF."""
    if wide := wide_encoding(data):
        return wide
    declared = _declared_encoding(data, name)
    try:
        data.decode()
    except UnicodeDecodeError:
        return declared or guess_code_page(data)
    return declared if declared and data.isascii() else "utf-8"


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 with its byte order, if the text starts like one."""
    for encoding in _WIDE:
        if head.startswith("\ufeff".encode(encoding)):
            return encoding
    even, odd = head[:4096:2].count(0), head[1:4096:2].count(0)
    if max(even, odd) > min(len(head), 4096) // 4 and max(even, odd) > 8 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decoded(source: Iterator[bytes], name: str) -> Iterator[str]:
    head = next(source, b"")
    source = chain([head], source)
    if wide := wide_encoding(head):
        yield from codecs.iterdecode(source, wide, "replace")
        return
    sample = head[:4096].rstrip(b"\0")
    if len(sample) - len(sample.translate(None, _CONTROL_BYTES)) > 2 + len(sample) // 20:
        raise NotLevels(f"{name}: not a text file")
    code_page = _declared_encoding(head, name)
    for data in _whole_characters(source):
        try:
            yield data.decode()
        except UnicodeDecodeError:
            code_page = code_page or guess_code_page(data)
            if code_page == WESTERN:
                # Byte by byte, as files pasted together mix their encodings.
                yield data.decode(errors="surrogateescape").translate(_ESCAPED_WESTERN)
            else:
                yield data.decode(code_page, "replace")


def _whole_characters(source: Iterator[bytes]) -> Iterator[bytes]:
    """Chunks cut after an ASCII delimiter, which is never part of a longer character."""
    chunk = next(source, b"")
    for following in source:
        cut = max(map(chunk.rfind, (b"\n", b"\r", b" "))) + 1 or len(chunk)
        yield chunk[:cut]
        chunk = chunk[cut:] + following
    yield chunk


def _declared_encoding(head: bytes, name: str) -> str | None:
    """What XML says, unless that is a default: editors re-save a file under its old label."""
    if not (declared := _DECLARED.match(head)):
        return None
    label = declared[1].decode()
    try:
        encoding = codecs.lookup(label).name
        b"<\xff".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise LevelError(f"{name}, line 1: unknown encoding {label!r}") from None
    return None if encoding == "iso8859-1" or encoding.startswith(("utf", "ascii")) else encoding
