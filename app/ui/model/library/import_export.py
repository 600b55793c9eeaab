"""What comes into a session and goes out of it: pastes, drops and exported files."""

import re
from functools import partial
from itertools import product
from pathlib import Path
from threading import Event
from urllib.parse import urlsplit
from urllib.request import url2pathname

from ....errors import MoveError
from ....levels.first_push import is_won
from ....levels.formats.writers import to_sok
from ....levels.lurd import count_pushes, parse_moves, replay
from ....paths import replacing
from ....solver.options import SolveOptions
from ..play import solver_queries
from ..search.setup import is_policy_file, is_push_policy
from ..session import Session
from ..wording import counted

_LONGEST_MOVES = 200_000
"""Characters of text, and moves: more than any real solution."""


def receive_text(session: Session, text: str, name: str) -> None:
    """Levels, or moves for the level in play."""
    if not text.strip():
        session.services.tell("There is no text to paste.")
    elif re.fullmatch(r"file:///\S+\s*", text):
        receive_file(session, url2pathname(urlsplit(text.strip()).path))
    elif len(text) <= _LONGEST_MOVES and "#" not in text and re.search("[udlrUDLR]", text):
        _receive_moves(session, text)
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


def _receive_moves(session: Session, text: str) -> None:
    """From the start if they win from there; else from the player's position if they can."""
    game, services = session.play.game, session.services
    try:
        steps = parse_moves(text)
    except MoveError as error:
        services.complain(f"That is neither a level nor moves: {error}")
        return
    if len(steps) > _LONGEST_MOVES:
        services.complain(f"That is more than {_LONGEST_MOVES:,} moves.")
        return
    # They may also have been noted down from the view, which can be rotated or mirrored.
    unturn = session.play.camera.symmetry.inverse.direction
    lines, problems = [], []
    for way, origin in product((steps, list(map(unturn, steps))), (game.position, game.start)):
        try:
            lurd, end = replay(game.level.starting_at(origin.state), way)
            won = is_won(game.level, end, origin.pushes + count_pushes(lurd))
            lines.append((won, origin, lurd))
        except MoveError as error:
            problems.append(str(error))
    if lines:
        _, origin, lurd = max(lines, key=lambda line: (line[0], line[0] and not line[1].moves))
        session.replay("Pasted moves", origin, lurd)
    else:
        services.complain(f"Those moves don't fit this level: {problems[1]}.")


def export_solutions(session: Session, path: Path) -> None:
    """Raises PushwiseError if the file can't be written."""
    entries = session.services.store.solved_entries()
    write_text(path, to_sok(entries))
    session.services.tell(
        f"Saved the solutions of {counted(len(entries), 'level')} to {path.name}."
    )


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace")
