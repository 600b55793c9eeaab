"""The SOLUTION that `verify` and `shorten` take: moves, a file of them, or standard input."""

import os
import re
from pathlib import Path
from typing import Annotated

from typer import Argument

from ...errors import MoveError
from ...levels.collection import Collection
from ...levels.formats.reader import read_plain_text
from ...levels.formats.solutions import Claim, claims_in, is_nearly_moves
from ...levels.lurd import parse_moves

SolutionArgument = Annotated[
    str | None, Argument(metavar="SOLUTION", help="LURD moves, a file of solutions, or -.")
]
_FILE_NAME = re.compile(r"\.(lurd|(?![udlr]+$)[a-z]{2,5})$|[/\\].*[^\W\dudlr]", re.IGNORECASE)


def read_claims(collection: Collection, solution: str, chosen: int | None) -> list[Claim]:
    text, place = solution, ""
    if solution == "-" or _names_a_file(solution):
        path = None if solution == "-" else Path(solution)
        text, place = read_plain_text(path), f"{path or 'standard input'}: "
    try:
        claims = claims_in(text, collection, chosen)
        if len(claims) == 1:  # Then there is nothing else to check.
            collection.entry(claims[0].number).playable()
            parse_moves(claims[0].moves)
    except MoveError as error:
        raise MoveError(f"{place}{error}") from None
    return claims


def _names_a_file(argument: str) -> bool:
    """As against moves, perhaps with a slip in them."""
    if os.path.lexists(argument):
        return True
    if "\n" in argument or argument.startswith(("[", "{")):
        return False
    is_text = is_nearly_moves(argument) or ":" in argument or "," in argument
    return bool(_FILE_NAME.search(argument)) or not is_text
