"""Find where each board starts and ends in a level file's text."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ....errors import LevelError
from ...level import MAX_SIDE
from ..rows import OUR_KEYS, Kind, bare, board_rows, is_playable, kind_of, sketch
from ..symbols import DIALECTS, STANDARD
from ..text import CHUNK

MAX_LINE = 1 << 16
"""Bytes of a line that are looked at; the largest board fits in one."""
_MAX_GAP = 3
"""Lines of damage that may lie between two halves of a board."""
_MAX_FRAGMENTS = 500
"""In a row. Telling each from a board is slow, and no level file has so many."""
_MAX_LINES = 2 * MAX_SIDE + 2

_MAYBE_ROW = (
    rb"(?![ \t>]*(?:;|//|::|%s))(?:" % OUR_KEYS.encode() + rb""
    rb"[^\n#]*+#[^\n]*+"  # anything with a wall
    rb"|[ \t>]*+[-_@+$*.pPbB|(0-9][-_@+$*.pPbB|()0-9 \t]*+"  # only symbols
    rb"| *+\*[@+$*. ]*+[^\n][@+$*. ]*+(?<=\*)"  # a slip between boxes that stand for walls
    rb")\n"
)
_COMMENT_MARK = rb"[ \t>;]*+(?i:comments?[-_ ]?(?P<end>end:?)?:?)(?:(?<=:)[^\n]*+|[ \t]*+)\n"
_WALLS = "|".join(sorted({re.escape(wall) for each in DIALECTS for wall in each.wall}))
_FRAME = (
    rb"""[ "']*+(?P<wall>%s)(?: ?(?P=wall)){2,150}+[ "',]*+\n""" % _WALLS.encode()
    + rb"""(?P<inside>(?:[ "']*+(?P=wall)[^\n]*+\n){2,150}+)"""
)
"""Lines that a wall of any dialect frames: a banner, or a board that the standard can't read."""
_NEXT = re.compile(
    rb"^(?:(?P<run>(?![ \"']*+#)%s|(?:%s)+)|%s)" % (_FRAME, _MAYBE_ROW, _COMMENT_MARK), re.MULTILINE
)
_FRAMED = re.compile(_FRAME)
_BANNER_WORD = re.compile(r" [^\W\d_]{3}|[^\W\d_A-Z]{3}|\([cC]\)|©|\w\.\d")
_BLANK = "_\"', \t"
_NEXT_COMMENT_MARK = re.compile(rb"^%s" % _COMMENT_MARK, re.MULTILINE)
_RUN = re.compile(rb"(?:%s)*" % _MAYBE_ROW)
_PLAIN_ROWS = re.compile(rb"(?: *+#[ #$.*@+]*+\n){3,}")
PLAIN_BOARD = re.compile(rb"(?: *+#[ #$.*@+]*+\n){3,%d}" % MAX_SIDE)
_DECORATION = re.compile(r"[-_ \t*$.]+|[-_ \tB]{2,}|(?:[0-9]*[-_ *])+\|?")
_WALL = re.compile(rb"###|[0-9]#|\*\*\*\n\*")
_BREAK = re.compile(rb"^[ \t>]*[\n;]", re.MULTILINE)
_LEVEL_NOTE = re.compile(
    rb"^[ \t>;]*+(?:title:|author:|(?:level *)?[0-9]+ *$)", re.MULTILINE | re.IGNORECASE
)
_BOX = re.compile(rb"[$*bB]")
_PIECE = re.compile(r"[@+$*.]")


class Block(NamedTuple):
    start: int
    end: int
    players: int


def lines_of(text: bytearray, start: int, end: int) -> list[str]:
    """The first lines of a span, enough for any board within the limits."""
    lines: list[str] = []
    while start < end and len(lines) < _MAX_LINES:
        stop = text.index(b"\n", start)
        lines.append(bare(text[start : min(stop, start + MAX_LINE)].decode(errors="replace")))
        start = stop + 1
    return lines


def find_boards(text: bytearray, name: str) -> Iterator[Block]:
    """Every board, playable or not. Halves that damage has parted come as one."""
    held: Block | None = None
    fragments = 0
    for block in _blocks(text):
        fragments = (
            0 if block.players or _BOX.search(text, block.start, block.end) else fragments + 1
        )
        if fragments > _MAX_FRAGMENTS:
            line = text.count(b"\n", 0, block.start) + 1
            raise LevelError(
                f"{name}, line {line}: over the limit of {_MAX_FRAGMENTS} pieces of wall in a row "
                "that make no level"
            )
        if held and held.players + block.players <= 1 and _continues(text, held, block):
            held = Block(held.start, block.end, held.players + block.players)
            continue
        if held and _is_board(text, held):
            yield held
        held = block
    if held and _is_board(text, held):
        yield held


def _blocks(text: bytearray) -> Iterator[Block]:
    for start, end in _runs(text):
        if _PLAIN_ROWS.fullmatch(text, start, end):
            yield Block(start, end, text.count(b"@", start, end) + text.count(b"+", start, end))
        elif _is_foreign_board(text, start, end):
            yield Block(start, end, 1)
        else:
            yield from _blocks_of_run(text, start, end)


def _is_foreign_board(text: bytearray, start: int, end: int) -> bool:
    """Among standard boards it can't be played, but it keeps its number."""
    if not (frame := _FRAMED.fullmatch(text, start, end)):
        return False
    *rows, last = frame["inside"].decode().replace(frame["wall"].decode(), "_").splitlines()
    inside = "".join(rows)
    symbols = set(inside) - set(_BLANK + "-0123456789")
    is_standard = frame[0].lstrip().startswith(b"#") and symbols <= set("".join(STANDARD))
    is_banner = len(symbols) < 3 or _BANNER_WORD.search(inside)
    return not (is_standard or is_banner or last.strip(_BLANK))


def _runs(text: bytearray) -> Iterator[tuple[int, int]]:
    """Spans of lines that may be rows, outside `Comment:` blocks."""
    position = 0
    while position < len(text):
        stop = text.find(b"\n", position + CHUNK) + 1 or len(text)
        last = None
        for last in _NEXT.finditer(text, position, stop):
            if last.end() == stop or not last["run"]:
                break
            yield last.span()
        else:
            position = stop
            continue
        position = last.end()
        if last["run"]:
            # The run may go on beyond this window.
            more = _RUN.match(text, position, position + CHUNK)
            position = more.end() if more else position
            yield last.start(), position
        elif not last["end"] and b":" in last[0]:
            mark = _NEXT_COMMENT_MARK.search(text, position, position + CHUNK)
            if mark and mark["end"] and not _spans_levels(last[0], text[position : mark.start()]):
                position = mark.end()


def _spans_levels(opening: bytes, inside: bytearray) -> bool:
    """Whether a `Comment-End` is a stray one, so that the boards before it are no diagrams."""
    board = _WALL.search(inside)
    is_one_line = bool(opening.partition(b":")[2].strip())
    if board and is_one_line and _BREAK.search(inside, 0, board.start()):
        return True
    return bool(board and _LEVEL_NOTE.search(inside))


class _Line(NamedTuple):
    start: int
    end: int
    text: str
    kind: Kind


def _blocks_of_run(text: bytearray, start: int, end: int) -> Iterator[Block]:
    lines: list[_Line] = []
    while start < end:
        stop = text.index(b"\n", start) + 1
        (line,) = lines_of(text, start, stop)
        lines.append(_Line(start, stop, line, kind_of(line)))
        start = stop
    for index, lone in enumerate(lines):
        # A lone `#` next to `# prose` is an empty line of the same comment.
        beside = lines[max(index - 1, 0) : index + 2] if lone.text == "#" else []
        if any(other.kind is Kind.TEXT and other.text.startswith("#") for other in beside):
            lines[index] = lone._replace(kind=Kind.TEXT)
    for is_text, group in groupby(lines, lambda line: line.kind is Kind.TEXT):
        if not is_text:
            for part in _parted(list(group)):
                if part := _trimmed(part):
                    yield Block(part[0].start, part[-1].end, _players(part))


def _players(lines: list[_Line]) -> int:
    rows = "".join(line.text for line in lines if line.kind is not Kind.WALL_LESS)
    return sum(map(rows.count, "@+pP"))


def _parted(lines: list[_Line]) -> list[list[_Line]]:
    """Tell apart boards with no blank line between: one to a line, or ruled off, or numbered."""
    if _players(lines) < 2:
        return [lines]
    if all(line.text.count("|") > 1 or line.kind is Kind.WALL_LESS for line in lines):
        parts = [[line] for line in lines if line.kind is not Kind.WALL_LESS]
    else:
        groups = groupby(lines, _is_rule)
        parts = [list(group) for is_rule, group in groups if not is_rule]
    # A board with two players and an empty row has no part that is whole by itself.
    any_whole = any(is_playable(board_rows([line.text for line in part])[0]) for part in parts)
    return parts if any_whole else [lines]


def _trimmed(lines: list[_Line]) -> list[_Line]:
    """Without the rules and numeric titles above and below."""
    if all(line.kind is Kind.WALL_LESS for line in lines):
        return []
    kept = [index for index, line in enumerate(lines) if not _is_rule(line)]
    return lines[kept[0] : kept[-1] + 1]


def _is_rule(line: _Line) -> bool:
    if line.kind is not Kind.WALL_LESS:
        return False
    return not (_DECORATION.fullmatch(line.text[:MAX_SIDE]) and re.search(r"[*$.B]", line.text))


def _is_board(text: bytearray, block: Block) -> bool:
    """As against a rule, a banner or a piece of ASCII art."""
    if block.players == 1 and PLAIN_BOARD.fullmatch(text, block.start, block.end):
        return True
    if block.end - block.start > MAX_LINE or _is_foreign_board(text, block.start, block.end):
        return True
    lines = [line for line in lines_of(text, block.start, block.end) if line]
    sound = [line for line in lines if kind_of(line) is Kind.ROW]
    if not any("#" in line for line in lines):
        return len(sketch(lines)) > 2 and bool(sound or block.players)
    if not sound:
        return any("|" in line and re.search("[@+pP]", line) for line in lines)
    rows = sketch(sound)
    cells = "".join(rows)
    if len(rows) == 1 and len(lines) == 1:
        return bool(block.players and re.search(r"[$*]", cells)) or _is_oversized(lines)
    if _PIECE.search(cells) or _is_oversized(sound):
        return True
    if any(kind_of(line) is Kind.DAMAGED and re.search("[@$]", line) for line in lines):
        return True
    return len(rows) > 2 and " " in cells and all(" " not in rows[edge].strip() for edge in (0, -1))


def _is_oversized(lines: list[str]) -> bool:
    """Whether a few characters claim more than any board may hold."""
    encoded = [line for line in lines if re.search("[0-9]", line)]
    return bool(encoded) and board_rows(encoded)[1] is not None


def _continues(text: bytearray, upper: Block, lower: Block) -> bool:
    """Whether two blocks are one board, open towards each other across a short gap."""
    if text.count(b"\n", upper.start, min(upper.end, upper.start + CHUNK)) > _MAX_LINES:
        return upper.end == lower.start
    if upper.end == lower.start and upper.end - upper.start > MAX_LINE:
        return True  # A board far over the limits, cut by the scanner's window.
    if lower.start - upper.end > MAX_LINE or text.count(b"\n", upper.end, lower.start) > _MAX_GAP:
        return False
    above, below = (
        sketch([line for line in lines_of(text, start, end) if line])
        for start, end, _ in (upper, lower)
    )
    if is_playable(above) or is_playable(below):
        return False
    return _spills(above[::-1]) and _spills(below)


def _spills(rows: list[str]) -> bool:
    """Whether the room is open at its first row. True of bare walls, which have no inside."""
    width = max(map(len, rows), default=0) + 1
    cells = "".join(row.ljust(width, "#") for row in rows)
    found = [piece.start() for piece in re.finditer(r"[@+$.]", cells)]
    if not found:
        return True
    doorway = range(rows[0].find("#") + 1, len(rows[0]))
    unseen = {square for square, cell in enumerate(cells) if cell != "#"}.difference(found)
    for square in found:
        if square in doorway:
            return True
        neighbours = unseen.intersection((square - width, square + width, square - 1, square + 1))
        unseen -= neighbours
        found += neighbours
    return False
