"""SLC files: levels in XML."""

import re
from html.entities import name2codepoint
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from ...errors import LevelError
from ..collection import MAX_LEVELS, About, Draft
from ..level import MAX_SIDE, TOO_LARGE
from .programs.drafts import with_board
from .sok.boards import MAX_LINE
from .text import CHUNK, MAX_COMMENT_LINE, tidy

_START = re.compile(rb"\s{0,4096}(<(?:\?xml|!DOCTYPE\s+Sokoban|SokobanLevels|LevelCollection))")
_AMPERSAND = re.compile(rb"&(?!#\w{1,8};)(?:(\w{1,10});)?")
_HEADER = ("title", "description", "email", "url")
_MAX_DEPTH = 50
_MAX_TAG = 1_000_000


def is_xml(text: bytearray) -> bool:
    commented = text[:4096].lstrip().startswith(b"<!--") and b"<SokobanLevels" in text[:CHUNK]
    return commented or _START.match(text) is not None


class SlcFile:
    """Keeps each level's text. The methods `start`, `data` and `end` receive the parser's events.

    No DOCTYPE is fetched and no declared entity is expanded.
    """

    def __init__(self, text: bytearray, name: str) -> None:
        self._name = name
        self._levels: list[tuple[int, str, str, str, str | None]] = []
        self._depth, self._collection_author = 0, ""
        self._opened: tuple[int, str, str] | None = None
        self._rows: list[str] = []
        self._row: str | None = None
        self._header: dict[str, list[str]] = {}
        self._in_header = ""
        self._parser = DefusedXMLParser(target=self, encoding="utf-8")
        self._expat = self._parser.parser
        begin = text.index(b"<")
        self._skipped_lines = text.count(b"\n", 0, begin)
        try:
            self._parse(text, begin)
        except DefusedXmlException:
            raise self._refusal("XML entity declarations are not accepted") from None
        except ParseError as error:
            line = error.position[0] + self._skipped_lines
            problem = f"damaged XML ({ErrorString(error.code)}); nothing after it can be read"
            if not self._levels:
                raise LevelError(f"{name}, line {line}: {problem}") from None
            self._levels.append((line, self._opened[1] if self._opened else "", "", "", problem))

    @property
    def about(self) -> About:
        title, text, email, url = ("".join(self._header.get(tag, ())) for tag in _HEADER)
        contacts = [f"{key}: {to}" for key, to in (("Email", email), ("Url", url)) if to.strip()]
        lines = (tidy(line, MAX_COMMENT_LINE) for line in [*text.split("\n"), *contacts])
        return About(tidy(title), "\n".join(filter(None, lines)))

    def __len__(self) -> int:
        return len(self._levels)

    def __getitem__(self, index: int) -> Draft:
        line, title, author, board, problem = self._levels[index]
        draft = with_board(Draft(self._name, line, board.split("\n"), title, author))
        return draft._replace(problem=problem or draft.problem)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise self._refusal(f"XML nested deeper than the limit of {_MAX_DEPTH}")
        tag = _local(tag)
        if tag == "l":
            self._row = ""
            return
        self._in_header = tag if self._depth == 2 and tag in _HEADER else ""
        values = {_local(key): tidy(value) for key, value in attributes.items()}
        author = values.get("copyright") or self._collection_author
        if tag == "levelcollection":
            self._collection_author = values.get("copyright", "")
        elif tag == "level":
            self._opened, self._rows = (self._line(), values.get("id", ""), author), []

    def data(self, text: str) -> None:
        if self._in_header:
            self._header.setdefault(self._in_header, []).append(text)
        if self._row is not None and len(self._row) < MAX_LINE:
            self._row += text.replace("\n", "").replace("\xa0", " ")

    def end(self, tag: str) -> None:
        self._depth, self._in_header = self._depth - 1, ""
        tag = _local(tag)
        if tag == "l" and self._row is not None:
            if len(self._rows) <= 2 * MAX_SIDE:
                self._rows.append(self._row)
            self._row = None
        elif tag == "level" and self._opened:
            problem = TOO_LARGE if len(self._rows) > 2 * MAX_SIDE else None
            self._levels.append((*self._opened, "\n".join(self._rows), problem))
            self._opened = None
            if len(self._levels) > MAX_LEVELS:
                raise self._refusal(f"more than the limit of {MAX_LEVELS:,} levels")

    def _parse(self, text: bytearray, position: int) -> None:
        fed = 0
        while position < len(text):
            stop = text.find(b">", position + CHUNK, position + 2 * CHUNK) + 1 or position + CHUNK
            chunk, position = _AMPERSAND.sub(_escaped, bytes(text[position:stop])), stop
            self._parser.feed(chunk)
            fed += len(chunk)
            if fed - self._expat.CurrentByteIndex > 2 * _MAX_TAG:
                raise self._refusal("an XML tag is longer than the limit of 1 MB")
        self._parser.close()

    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped_lines

    def _refusal(self, cause: str) -> LevelError:
        return LevelError(f"{self._name}, line {self._line()}: {cause}")


def _escaped(ampersand: re.Match[bytes]) -> bytes:
    """Web exports write `Cat & Mouse` and `&eacute;`, which XML doesn't allow."""
    name = (ampersand[1] or b"").decode()
    code = ord("'") if name == "apos" else name2codepoint.get(name)
    return b"&#%d;" % code if code else b"&amp;" + ampersand[0][1:]


def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()
