"""Keeps the system's sound and display libraries from printing to the terminal."""

import os
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def quiet_libraries() -> Iterator[None]:
    """ALSA and Wayland report a missing device straight to standard error, below Python."""
    try:
        saved = os.dup(2)
    except OSError:  # There is no terminal.
        yield
        return
    null = os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(null, 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
        os.close(null)
