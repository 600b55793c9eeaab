"""Keep the escape codes in titles, file names and messages away from the terminal."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO

_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u2028\u2029]")
_CONTROL_IN_LINES = re.compile(rf"(?![\t\n]|\r\n){_CONTROL.pattern}")


def printable(text: str) -> str:
    """With a space for each control code, line ends included."""
    return _CONTROL.sub(" ", text)


class _Guarded:
    """A text stream that lets no control code through but tabs and line ends."""

    def __init__(self, stream: TextIO) -> None:
        # Rich looks for this name, and draws on the stream itself. Give it `printable` text.
        self.rich_proxied_file = stream

    def write(self, text: str) -> int:
        return self.rich_proxied_file.write(_CONTROL_IN_LINES.sub(" ", text))

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.rich_proxied_file, name)


@contextmanager
def guarded_output() -> Iterator[None]:
    """Around a command, so that it covers every `print`, warning and usage error."""
    streams = sys.stdout, sys.stderr
    sys.stdout, sys.stderr = (stream and _Guarded(stream) for stream in streams)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = streams


def unguarded(stream: TextIO) -> TextIO:
    """For our own control codes, such as the carriage return of a line that is redrawn."""
    return stream.rich_proxied_file if isinstance(stream, _Guarded) else stream
