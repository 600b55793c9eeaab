"""Compiles the whole engine in another process, so that this one neither waits nor stutters."""

import subprocess
import sys
import threading
from contextlib import suppress

import psutil

from .runtime.cache_files import share_with_children
from .runtime.warm_up import preparations

# Not multiprocessing, whose children run the caller's main script again.
_PROGRAM = f"""
import sys
sys.path[:] = sys.argv[1:]
from {__package__}.warm_ups import serve
serve()
"""
if sys.platform == "win32":
    _LOW_PRIORITY, _NO_CONSOLE = psutil.BELOW_NORMAL_PRIORITY_CLASS, subprocess.CREATE_NO_WINDOW
else:
    _LOW_PRIORITY, _NO_CONSOLE = 5, 0


class Preparation:
    """Starts at once. While it runs, this process's searches wait for it in place of compiling.

    If it can't start, or fails, they compile what they need themselves.
    """

    def __init__(self) -> None:
        self.progress: float | None = None
        """From 0 to 1 while it compiles; None before and after, and all along if nothing is due."""
        self._process = _start()
        if self._process:
            preparations.add(self)
            self._follower = threading.Thread(
                target=self._follow, args=[self._process], daemon=True
            )
            self._follower.start()

    @property
    def running(self) -> bool:
        return self in preparations

    def close(self) -> None:
        """What is compiled so far stays cached."""
        if self._process:
            self._process.kill()
            self._follower.join()

    def _follow(self, process: "subprocess.Popen[bytes]") -> None:
        with process:
            for line in process.stdout or ():
                with suppress(ValueError):
                    self.progress = float(line)
        self.progress = None
        preparations.discard(self)


def _start() -> "subprocess.Popen[bytes] | None":
    if not sys.executable or not share_with_children():
        return None
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=_NO_CONSOLE,
        )
    except OSError:
        return None
    with suppress(psutil.Error):
        psutil.Process(process.pid).nice(_LOW_PRIORITY)
    return process
