"""LURD notation: a letter for each step, in upper case when the step pushes a box."""

import re
from collections.abc import Iterable, Iterator

from ..errors import MoveError
from .first_push import is_won
from .level import Direction, Level, State
from .runs import TooLong, expand_runs

LETTERS = "udlr"
"""Indexed by Direction."""
MAX_MOVES = 1_000_000

_DIRECTION_CODES = bytes.maketrans(b"udlrUDLR", bytes([0, 1, 2, 3] * 2))
_LIST = re.compile(r"\[(?=.*[,\"'])[^\[\]]*\]")
_WORD = re.compile(r"up|down|left|right", re.IGNORECASE)
_SPELLINGS = str.maketrans("↑↓←→", LETTERS, ",\"'")
_NOT_A_MOVE = re.compile(r"[^udlrUDLR]")


class Unfinished(MoveError):
    """Legal moves that stop short of a win, as a saved game does."""


class NoPush(Unfinished):
    """The level starts solved, and the moves leave it untouched."""


def to_directions(lurd: str) -> list[Direction]:
    """The steps of a plain LURD string, whatever its case."""
    if stray := _NOT_A_MOVE.search(lurd):
        raise MoveError(f"move {stray.end()}: {stray[0]!r} is not one of l, u, r, d")
    return list(lurd.encode().translate(_DIRECTION_CODES))


def parse_moves(text: str) -> list[Direction]:
    """The steps of moves as people save them: run-length encoded, wrapped anywhere, quoted,
    with commas or as a list, in letters, words or arrows.

    A saved game's `*`, which marks where the player had got to, is ignored.
    """
    moves = re.sub(r"[\s>`*\ufeff]+", "", text)
    if _LIST.fullmatch(moves):
        moves = moves[1:-1]
    moves = _WORD.sub(lambda word: word[0][0], moves).translate(_SPELLINGS)
    if moves.startswith("["):
        raise MoveError("these are reverse-mode moves (pulls), which can't be replayed")
    try:
        return to_directions(expand_runs(moves, MAX_MOVES))
    except TooLong:
        raise MoveError(f"more than the limit of {MAX_MOVES:,} moves") from None
    except ValueError as error:
        raise MoveError(str(error)) from None


def play(level: Level, directions: Iterable[Direction]) -> Iterator[tuple[str, State]]:
    """Each step's letter and the state after it. Raises MoveError at a blocked step."""
    state = level.start
    for position, direction in enumerate(directions, 1):
        letter, after = LETTERS[direction], level.step(state, direction)
        if after is None:
            raise _blocked(position, direction)
        yield (letter.upper() if after.player in state.boxes else letter), after
        state = after


def replay(level: Level, directions: Iterable[Direction]) -> tuple[str, State]:
    """The steps as LURD in the right case, and the state they end in."""
    floor, offsets = level.floor, level.offsets
    player, boxes = level.start.player, set(level.start.boxes)
    letters: list[str] = []
    # Level.step's rule, in place: a State for every step would cost several times as much.
    for direction in directions:
        player += offsets[direction]
        if player in floor and player not in boxes:
            letters.append(LETTERS[direction])
            continue
        beyond = player + offsets[direction]
        if player not in floor or beyond not in floor or beyond in boxes:
            raise _blocked(len(letters) + 1, direction)
        boxes ^= {player, beyond}
        letters.append("UDLR"[direction])
    return "".join(letters), State(player, frozenset(boxes))


def winning_lurd(level: Level, directions: Iterable[Direction]) -> str:
    """The steps as LURD in the right case, or MoveError with the reason why they don't win."""
    lurd, state = replay(level, directions)
    if left := len(state.boxes - level.goals):
        raise Unfinished(f"the moves end with {left} of {len(state.boxes)} boxes off the goals")
    if not is_won(level, state, count_pushes(lurd)):
        raise NoPush("the level starts solved, so a solution needs at least one push")
    return lurd


def length(lurd: str, metric: str) -> tuple[int, int]:
    """What is minimised: by `moves` or `pushes`, and then by the other."""
    moves, pushes = len(lurd), count_pushes(lurd)
    return (moves, pushes) if metric == "moves" else (pushes, moves)


def count_pushes(lurd: str) -> int:
    return sum(map(lurd.count, "UDLR"))


def _blocked(position: int, direction: Direction) -> MoveError:
    return MoveError(f"move {position} ({LETTERS[direction]}) is blocked")
