import io
import random
import unicodedata
import zipfile
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pushwise.errors import LevelError, MoveError
from pushwise.levels.collection import Entry
from pushwise.levels.formats.reader import read_stream, read_text
from pushwise.levels.formats.writers import to_slc, to_sok
from pushwise.levels.generator import generate_level
from pushwise.levels.level import Level
from pushwise.levels.lurd import parse_moves
from tests.levels.samples import CELLAR, HALL, YARD, YARD_SOLUTION, text_of

TRICKY = ["#####", "12", "3#", "RRdd", "; x", "Comment:", "Title: x", "<L>&amp;", "> `a`", "a // b"]
words = st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=12)
words = words.map(lambda word: unicodedata.normalize("NFC", word))
labels = st.sampled_from(TRICKY) | st.lists(words, min_size=1, max_size=3).map(" ".join)
decorations = st.lists(st.sampled_from(["", "#", " * *", "$  .", "# #"]), max_size=3)


@st.composite
def entries(draw):
    size = st.integers(6, 12)
    rows = generate_level(draw(st.integers(0, 999)), draw(size), draw(size), 3).rows()
    solutions = []
    if draw(st.booleans()):
        rows, solutions = YARD, [YARD_SOLUTION, "ud" * 60 + YARD_SOLUTION]
    rows = "\n".join([*draw(decorations), *rows, *draw(decorations)]).strip("\n").split("\n")
    entry = Entry.of(Level.from_rows(rows, draw(labels)), solutions=solutions)
    comment = "\n".join(draw(st.lists(labels, max_size=2)))
    return replace(entry, author=draw(st.just("") | labels), comment=comment)


@given(st.lists(entries(), min_size=1, max_size=4))
def test_writers_round_trip(written):
    written = [replace(entry, number=number) for number, entry in enumerate(written, 1)]
    assert list(read_text(to_sok(written), "sok")) == written
    assert list(read_text(to_slc(written), "slc")) == [
        replace(e, solutions=(), comment="") for e in written
    ]


def check_only_our_error_escapes(data):
    try:
        collection = read_stream(io.BytesIO(data), "fuzz")
    except LevelError as error:
        assert str(error).startswith("fuzz")
        return
    for entry in collection:
        assert (entry.level is None) == bool(entry.error)
        assert entry.error or Level.from_rows(entry.rows) == entry.level


def originals():
    text = text_of("; 1", CELLAR, "Comment:", "é", "Comment-End:", "", HALL, "Solution", "2(6R)")
    text += "\nTitle: x\n6#|#p2(-)b.#|6#\n"
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("é.sok"), text, zipfile.ZIP_DEFLATED)
    xml = to_slc(read_text(text, "text"))
    return [text.encode(), text.encode("utf-16"), xml.encode(), packed.getvalue()]


SPLICES = [bytes([code]) for code in b"\n\n\n\t\r\0\xff #@$.*-|()[]<>&;:`019RpB"]
SPLICES += [
    b"",
    b"\n\n",
    b"Title:",
    b"Solution:",
    b"Comment:",
    b"<L>",
    b"</Level>",
    b"\xe2\x80\xa8",
]


@pytest.mark.parametrize("original", originals(), ids=["sok", "utf-16", "slc", "zip"])
def test_mutated_files(original):
    generator = random.Random(1)
    for _ in range(600):
        data = bytearray(original)
        for _ in range(generator.randint(1, 8)):
            at, splice = generator.randrange(len(data)), generator.choice(SPLICES)
            data[at : at + generator.choice([len(splice), len(splice), 0, 6])] = splice
        check_only_our_error_escapes(bytes(data))


@settings(max_examples=300)
@given(st.binary() | st.lists(st.sampled_from([*SPLICES, b"#####", b"#@$.#"])).map(b"".join))
def test_arbitrary_bytes(data):
    check_only_our_error_escapes(data)


@given(st.text("udlrUDLR0123456789()*[ \n²"))
def test_arbitrary_moves(text):
    try:
        directions = parse_moves(text)
    except MoveError:
        return
    assert set(directions) <= {0, 1, 2, 3}
