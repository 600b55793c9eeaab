"""The planner's process: translates the task in FOLDER if that is still to do, then searches.

Run as `process.py PROGRAMS FOLDER SEARCH`. It stands in for Fast Downward's own driver so that
nothing outlives the caller: standard input closes when the caller dies, however it dies.
"""

import os
import runpy
import shutil
import subprocess
import sys
import threading
from pathlib import Path


def main(programs: str, folder: str, search: str) -> None:
    searches: list[subprocess.Popen[bytes]] = []
    starting = threading.Lock()

    def exit_with_caller() -> None:
        os.read(0, 1)
        with starting:
            for process in searches:
                process.kill()
            shutil.rmtree(folder, ignore_errors=True)
            os._exit(1)

    threading.Thread(target=exit_with_caller, daemon=True).start()
    task = Path(folder, "output.sas")
    if not task.exists():
        sys.path.insert(0, programs)
        sys.argv[1:] = ["domain.pddl", "problem.pddl"]
        runpy.run_module("fast_downward.translate", run_name="__main__")
        sys.stdout.flush()
    with starting, task.open("rb") as source:
        command = [str(Path(programs, "downward")), "--search", search]
        searches.append(subprocess.Popen(command, stdin=source))
    searches[0].wait()
    # If the search was killed because the caller died, let the clearing up finish.
    with starting:
        os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
