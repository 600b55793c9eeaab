"""What a run has found out about its levels, kept on disk a line at a time."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import LevelError, PushwiseError
from ...levels.level import Level
from ...solver.engine.board.cells import Board
from .examples import Stray
from .reordering import Referee

FORMAT = 1


class Finding(NamedTuple):
    round: int
    """The last in which the level was tried."""
    moves: list[list[int]]
    """The shortest solution so far; empty if there is none."""
    strays: list[Stray]
    easier: Sequence[Sequence[str]] = ()
    """The rows of easier versions, from the searches that failed or struggled."""


_NOTHING = Finding(-1, [], [])


class Findings:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._known: dict[str, Finding] = {}
        try:
            lines = path.read_bytes().split(b"\n") if path.exists() else [b""]
            # An interrupted run may have left half a line.
            for number, line in enumerate(lines[:-1], 1):
                self._read(line, f"{path}, line {number}")
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("ab") as file:
                file.truncate(sum(len(line) + 1 for line in lines[:-1]))
        except OSError as error:
            raise PushwiseError(f"{path}: {error.strerror}") from error

    def __getitem__(self, level: Level) -> Finding:
        return self._known.get(_name(level), _NOTHING)

    def checked(self, level: Level, board: Board) -> Finding:
        """Compiled code trusts its cells, so those from a file must fit the board."""
        with suppress(TypeError, ValueError):
            if _fits(finding := self[level], board):
                return finding
        raise PushwiseError(f"{self._path}: damaged; delete the lines with {_name(level)} to go on")

    def discard(self) -> None:
        """For a run that found nothing, so that other options may be tried in its folder."""
        self._path.unlink(missing_ok=True)

    def add(self, level: Level, finding: Finding) -> None:
        line = json.dumps({"format": FORMAT, "level": _name(level), **finding._asdict()})
        try:
            with self._path.open("a", encoding="utf-8") as file:
                file.write(line + "\n")
        except OSError as error:
            raise PushwiseError(f"{self._path}: can't write: {error.strerror}") from error
        self._merge(_name(level), finding)

    def _read(self, line: bytes, place: str) -> None:
        try:
            item = json.loads(line)
            if item["format"] > FORMAT:
                raise PushwiseError(f"{place}: written by a newer Pushwise")
            strays = [Stray(*stray) for stray in item["strays"]]
            easier = [Level.from_rows(rows).rows() for rows in item.get("easier", ())]
            self._merge(item["level"], Finding(item["round"], item["moves"], strays, easier))
        except (ValueError, KeyError, TypeError, AttributeError, LevelError) as error:
            raise PushwiseError(f"{place}: damaged; delete that line to go on") from error

    def _merge(self, name: str, new: Finding) -> None:
        old = self._known.get(name, _NOTHING)
        moves = min(filter(None, (new.moves, old.moves)), key=len, default=[])
        # The newest strays are the mistakes that the policy still makes.
        strays = (new.strays + old.strays)[: 2 * len(moves)]
        # Further stretches of a solution would be near copies, and outweigh the other levels.
        easier = old.easier if old.moves else [*old.easier, *new.easier]
        self._known[name] = Finding(new.round, moves, strays, easier)


def _fits(finding: Finding, board: Board) -> bool:
    def are_cells(*cells: int) -> bool:
        return all(type(cell) is int and 0 < cell < len(board.step) for cell in cells)

    return (
        all(are_cells(box, target, player) for box, target, player in finding.moves)
        and Referee(board).allows(board.start, board.player, np.array(finding.moves))
        and all(
            are_cells(*boxes, player, *filter(None, last_move))
            and len({*boxes, player}) == board.box_count + 1
            for _, boxes, player, *last_move in finding.strays
        )
    )


def _name(level: Level) -> str:
    return hashlib.sha256("\n".join(level.rows()).encode()).hexdigest()[:16]
