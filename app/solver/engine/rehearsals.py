"""Every rehearsal of the engine, and the process that runs them for a Preparation."""

import os
import threading
import time

from ..search.monitor import Monitor, Progress
from . import optimal, shorten, uniform
from .classic import search as classic
from .pushes import search as pushes
from .runtime.jit import prepare, share_ready

REHEARSALS = (
    optimal.rehearse,
    classic.rehearse,
    shorten.rehearse,
    pushes.rehearse,
    uniform.rehearse,
)
"""In the order in which a new player needs them."""

_REPORT_SECONDS = 0.2


def serve() -> None:
    """Keep printing the share that is ready, or an empty line while nothing has been missing."""
    compiling = threading.Event()

    def report() -> None:
        try:
            while True:
                print(share_ready() if compiling.is_set() else "", flush=True)
                time.sleep(_REPORT_SECONDS)
        finally:
            os._exit(1)  # The pipe is broken: the parent has ended, in whatever way.

    def on_note(progress: Progress) -> None:
        compiling.set()

    threading.Thread(target=report, daemon=True).start()
    for rehearsal in REHEARSALS:
        prepare(rehearsal, Monitor(on_progress=on_note))
    os._exit(0)  # Python aborts if it shuts down while a thread is printing.
