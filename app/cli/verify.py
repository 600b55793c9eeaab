"""`pushwise verify`"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from ..errors import MoveError, PushwiseError
from ..levels.collection import Collection, Entry
from ..levels.level import Direction, Level
from ..levels.library.catalog import open_collection
from ..levels.lurd import NoPush, count_pushes, parse_moves, replay, to_directions, winning_lurd
from ..solver.options import SolveOptions
from .options.moves import SolutionArgument, read_claims
from .options.symbols import SymbolsOption

Verdict = tuple[bool, str]

_PROOF = SolveOptions(solver="classic", time_limit=30)


def verify(
    levels: Annotated[str, Argument(metavar="LEVELS", help="A file, a folder, a name or -.")],
    solution: SolutionArgument = None,
    level: Annotated[
        int | None,
        Option(metavar="N", help="The level, from 1. [default: all that SOLUTION covers]"),
    ] = None,
    results: Annotated[
        Path | None, Option(metavar="FILE", help="Check the solutions in a results file.")
    ] = None,
    symbols: SymbolsOption = None,
) -> None:
    """Replay a solution, a results file, or else the solutions saved with the levels."""
    if solution is not None and results:
        raise PushwiseError("give a SOLUTION or --results, not both")
    if levels == solution == "-":
        raise PushwiseError("the levels and the solution can't both come from standard input")
    collection = open_collection(levels, symbols)
    chosen = None if level is None else collection.entry(level)
    if solution is not None:
        verdicts = _check_given(collection, solution, level)
    elif results:
        verdicts = _check_results(collection, results, level)
    else:
        verdicts = _check_embedded([chosen] if chosen else collection, levels)

    accepted = rejected = 0
    for is_accepted, message in verdicts:
        accepted, rejected = accepted + is_accepted, rejected + (not is_accepted)
        if not (is_accepted and results):
            print(message)
    if results or accepted + rejected > 1:
        print(f"{accepted:,} accepted, {rejected:,} rejected")
    if rejected:
        raise Exit(1)


def _accepted(number: int, lurd: str) -> Verdict:
    return True, f"Level {number}: solved; moves {len(lurd)}, pushes {count_pushes(lurd)}"


def _winning(level: Level, directions: list[Direction]) -> str:
    """Moves without a push win a level that starts solved only if `solve` finds the same."""
    try:
        return winning_lurd(level, directions)
    except NoPush:
        from ..solver.solve import solve

        if solve(level, _PROOF).solution != "":
            raise
        return replay(level, directions)[0]


def _check_given(collection: Collection, solution: str, chosen: int | None) -> Iterator[Verdict]:
    for number, moves in read_claims(collection, solution, chosen):
        try:
            level = collection.entry(number).playable()
            yield _accepted(number, _winning(level, parse_moves(moves)))
        except PushwiseError as cause:
            yield False, f"Level {number}: rejected: {cause}"


def _check_embedded(entries: Iterable[Entry], name: str) -> Iterator[Verdict]:
    found, playable, first_error = False, False, None
    for entry in entries:
        playable |= entry.error is None
        first_error = first_error or entry.error
        found |= bool(entry.solutions or entry.rejected)
        yield from (_accepted(entry.number, lurd) for lurd in entry.solutions)
        yield from ((False, f"Rejected: {cause}") for cause in entry.rejected)
    if not playable:
        raise PushwiseError(first_error)
    if not found:
        raise PushwiseError(f"{name}: no saved solution to check; give one after LEVELS")


def _check_results(collection: Collection, path: Path, level: int | None) -> Iterator[Verdict]:
    from ..bench.results import ResultsReader

    names = {record["collection"] for record in ResultsReader(path)}
    # A run over one collection may have called it by another path.
    if len(names) > 1 and collection.name not in names:
        raise PushwiseError(f"{path}: has several collections; give one of {sorted(names)}")
    reader, found = ResultsReader(path), False
    for record in reader:
        is_wanted = len(names) == 1 or record["collection"] == collection.name
        if is_wanted and record["status"] == "solved" and level in (None, record["number"]):
            found = True
            try:
                yield _accepted(record["number"], _replayed(collection, record))
            except PushwiseError as cause:
                place = f"{path}, line {reader.line}: level {record['number']}"
                yield False, f"Rejected: {place}: {cause}"
    if not found:
        raise PushwiseError(f"{path}: no solved level to check")


def _replayed(collection: Collection, record: dict[str, Any]) -> str:
    """A result is held to the letter: its case and its counts must be right too."""
    level, claimed = collection.entry(record["number"]).playable(), record.get("solution")
    if not isinstance(claimed, str):
        raise MoveError("it has no solution")
    lurd = _winning(level, to_directions(claimed))
    if lurd != claimed:
        raise MoveError("its upper-case letters are not the pushes")
    if (record["moves"], record.get("pushes")) != (len(lurd), count_pushes(lurd)):
        raise MoveError(f"miscounted; moves {len(lurd)}, pushes {count_pushes(lurd)}")
    return lurd
