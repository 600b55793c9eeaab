"""What every worker process does first."""

import multiprocessing
import os
import threading


def exit_with_parent() -> None:
    """End this process as soon as its parent does, however the parent ends."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
