"""Every warm-up of the engine, and the process that runs them for a Preparation."""

import os
import threading
import time

from ..search.monitor import Monitor, Progress
from . import dead_position, uniform
from .classic import search as classic
from .optimal import search as optimal
from .pushes import search as pushes
from .runtime.jit import prepare, share_ready

WARM_UPS = (
    optimal.warm_up_moves,
    classic.warm_up,
    dead_position.warm_up,
    optimal.warm_up,
    pushes.warm_up,
    uniform.warm_up,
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
    for warm_up in WARM_UPS:
        prepare(warm_up, Monitor(on_progress=on_note))
    os._exit(0)  # Python aborts if it shuts down while a thread is printing.
