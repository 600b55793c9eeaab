"""What comes into a session and goes out of it: pastes, drops and exported files."""

import re
from functools import partial
from pathlib import Path
from threading import Event
from urllib.parse import urlsplit
from urllib.request import url2pathname

from ....levels.formats.writers import Written, check_writable
from ....progress.transfer import export_from
from ....solver.options import SolveOptions
from ....wording import counted
from ..play import pasted_moves, solver_queries
from ..search.setup import is_policy_file, is_push_policy
from ..session import Session


def receive_text(session: Session, text: str, name: str) -> None:
    """Levels, or moves for the level in play."""
    if not text.strip():
        session.services.tell("There is no text to paste.")
    elif re.fullmatch(r"file:///\S+\s*", text):
        receive_file(session, url2pathname(urlsplit(text.strip()).path))
    elif (
        len(text) <= pasted_moves.LONGEST_MOVES
        and "#" not in text
        and re.search("[udlrUDLR]", text)
    ):
        pasted_moves.play_back(session, text)
    else:
        session.library.paste(text, name, partial(session.opened, False))


def receive_file(session: Session, path: str) -> None:
    if not is_policy_file(path):
        # As a path, so that a file named like a bundled collection, or `-`, is still that file.
        session.open(str(Path(path).absolute()))
        return

    def check(_: Event) -> None:
        if is_push_policy(path):
            solver_queries.check_push_policy(path)
        else:
            solver_queries.probabilities(level, level.start, SolveOptions(policy=path))

    def use(_: None) -> None:
        session.race.use_policy(path)
        kind = "push policy" if is_push_policy(path) else "policy"
        session.services.tell(f"The solver now uses the {kind} {Path(path).name}.")
        session.go("solver")

    level = session.play.level
    session.services.jobs.start("policy", check, use)


def export_solutions(session: Session, path: Path) -> None:
    def exported(written: Written) -> None:
        levels = counted(written.levels, "level")
        news = f"Saved the solutions of {levels} to {path.name}."
        session.services.tell(" ".join([news, *written.notes]))

    check_writable(path, default=".sok")
    session.services.jobs.start(
        "export", lambda _: export_from(session.services.store, path), exported
    )
