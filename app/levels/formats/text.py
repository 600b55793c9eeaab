"""From the bytes of any editor or web page to one clean form: UTF-8 with LF line ends.

Text stays in bytes, since one emoji would make a 100 MB `str` four times as large.
"""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import IO

from app.errors import LevelError

MAX_BYTES = 200_000_000
CHUNK = 1 << 18
"""The most that one call into C works on, so that other threads keep running."""

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]{1,40})")
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(28, 32)])
_REPLACEMENTS = {
    **dict.fromkeys(["\r\r\n", "\r\n", "\r", "\f", "\v", "\x85", "\u2028", "\u2029"], "\n"),
    **dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a\0", ""),
}
_ESCAPED_CP1252 = {
    0xDC00 + code: bytes([code]).decode("cp1252", "replace") for code in range(128, 256)
}
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u2028\u2029]")


class NotLevels(LevelError):
    """The file holds something else, so a folder skips it."""


def too_large(name: str) -> LevelError:
    return LevelError(f"{name}: larger than the limit of {MAX_BYTES // 10**6} MB")


def chunks(stream: IO[bytes], name: str) -> Iterator[bytes]:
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
    return _UNPRINTABLE.sub(" ", text).strip()


def _decoded(source: Iterator[bytes], name: str) -> Iterator[str]:
    head = next(source, b"")
    source = chain([head], source)
    if wide := _wide_encoding(head):
        yield from codecs.iterdecode(source, wide, "replace")
        return
    sample = head[:4096].rstrip(b"\0")
    if len(sample) - len(sample.translate(None, _CONTROL_BYTES)) > 2 + len(sample) // 20:
        raise NotLevels(f"{name}: not a text file")
    legacy, rest = _legacy_encoding(head, name), b""
    for chunk in source:
        # Cut after an ASCII delimiter, which is never part of a longer character.
        chunk = rest + chunk
        cut = max(map(chunk.rfind, (b"\n", b"\r", b" "))) + 1 or len(chunk)
        rest = chunk[cut:]
        yield _decode(chunk[:cut], legacy)
    yield _decode(rest, legacy)


def _decode(data: bytes, legacy: str) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        if legacy != "cp1252":
            return data.decode(legacy, "replace")
        # Byte by byte, as files pasted together mix their encodings.
        return data.decode(errors="surrogateescape").translate(_ESCAPED_CP1252)


def _wide_encoding(head: bytes) -> str | None:
    for bom, encoding in _BOMS:
        if head.startswith(bom):
            return encoding
    even, odd = head[:4096:2].count(0), head[1:4096:2].count(0)
    if max(even, odd) > min(len(head), 4096) // 4 and max(even, odd) > 8 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy_encoding(head: bytes, name: str) -> str:
    """What to read as when the text is not UTF-8. Editors re-save XML under its old label."""
    if not (declared := _DECLARED.match(head)):
        return "cp1252"
    label = declared[1].decode()
    try:
        encoding = codecs.lookup(label).name
        if encoding == "iso8859-1" or encoding.startswith(("utf", "ascii")):
            return "cp1252"
        b"<\xff".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise LevelError(f"{name}, line 1: unknown encoding {label!r}") from None
    return encoding
