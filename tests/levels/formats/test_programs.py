"""The files of other programs, and what the writers keep."""

import gzip
import io
import json
import os
import random
import tracemalloc
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pushwise import Entry, Level, LevelError, PushwiseError, open_collection, paths, write_levels
from pushwise.levels.collection import About, SavedMoves
from pushwise.levels.formats import text as text_module
from pushwise.levels.formats.reader import read_stream, read_text
from pushwise.levels.formats.symbols import Legend
from pushwise.levels.formats.writers import SUFFIXES
from tests.bench.driver import run
from tests.levels.formats.test_properties import (
    SPLICES,
    check_only_our_error_escapes,
    entries,
    labels,
)

ROWS = ["######", "#@$ .#", "#    #", "######"]
BOARD = "\n".join(ROWS) + "\n"
NUMBERS = [[" #.$@".index(cell) for cell in row] for row in ROWS]
LEGEND = "0=_ 1=# 2=. 3=$ 4=@"
KINDS = {
    "slc as json": json.dumps(
        {
            "Title": "All",
            "LevelCollection": {"@Copyright": "Ann", "Level": [{"@Id": "One", "L": ROWS}]},
        }
    ),
    "other key": json.dumps(
        [{"name": "One", "by": "Ann", "map": BOARD, "path": ["right", "right"]}]
    ),
    "json lines": json.dumps({"title": "One", "author": "Ann", "rows": ROWS}) + "\n{}\n",
    "puzzlescript": "title All\nauthor Ann\n\n======\nLEGEND\n======\n\nw = Wall\nc = Crate\n"
    "(a remark)\n======\nLEVELS\n======\n\n"
    "message Hello\nmessage One\n\nPc.O\n....\n\nmessage Bye\n",
    "xsok": f";MAXLEVEL 1\n;LEVEL 1\n;COMMENT Hello\n;AUTHOR Ann\n{BOARD}",
    "title moves": f"Author: Ann\n\nOne | RR\n\n{BOARD}\nTwo - durrdlllurRR\n\n{BOARD}",
    "legend": f'signs = {{wall: "#", goal: "."}};\nlevels = [{json.dumps(ROWS, indent=1)}];',
    "question marks": BOARD.replace(".", "?"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_its_level_and_what_is_said_of_it(kind):
    entry = read_text(KINDS[kind], kind)[0]
    is_bare = kind in ("legend", "question marks")
    assert (entry.rows, entry.author) == (ROWS, "" if is_bare else "Ann")
    assert entry.title == ("Level 1" if is_bare or kind == "xsok" else "One")
    assert entry.solutions == (("RR",) if kind in ("other key", "title moves") else ())


@pytest.mark.parametrize("kind", KINDS)
def test_mutations_of_each_kind_raise_only_our_error(kind):
    generator = random.Random(2)
    for _ in range(150):
        data = bytearray(KINDS[kind].encode())
        for _ in range(generator.randint(1, 3)):
            at = generator.randrange(len(data))
            data[at : at + generator.choice([0, 1, 6])] = generator.choice(SPLICES)
        check_only_our_error_escapes(bytes(data))


@given(
    st.recursive(
        st.none() | st.integers() | labels | st.just(ROWS) | st.just(BOARD),
        lambda inner: (
            st.lists(inner, max_size=4)
            | st.dictionaries(
                st.sampled_from(
                    ["title", "solution", "$", "rows", "level", "lurd", "properties", "optimal"]
                ),
                inner,
            )
        ),
    )
)
def test_any_json_raises_only_our_error(data):
    check_only_our_error_escapes(json.dumps(data).encode())


@pytest.mark.parametrize(
    "text",
    [
        f"// 0 floor, 1 wall, 2 goal\nvar rooms = [{NUMBERS}];",
        json.dumps({"levels": [{"grid": NUMBERS}]}, indent=1),
        "\n".join("".join(map(str, row)) for row in NUMBERS),
        "\n".join(" ".join(map(str, row)) for row in NUMBERS),
        "\n".join(",".join(map(str, row)) for row in NUMBERS),
        "int map[4][6] = {"
        + ",\n".join("{" + ", ".join(map(str, row)) + "}" for row in NUMBERS)
        + "};",
        "rows = " + str(["".join(map(str, row)) for row in NUMBERS]),
    ],
)
def test_a_grid_of_numbers_needs_its_symbols(text):
    (entry,) = read_text(text, "grid", Legend.parse(LEGEND))
    assert (entry.rows, entry.title) == (ROWS, "Level 1")
    with pytest.raises(LevelError, match="--symbols"):
        read_text(text, "grid")


def test_symbols_may_be_words_and_leave_standard_files_alone():
    legend = Legend.parse("wall=# air=_ -1=. 10=$ me=@")
    words = ["air", "wall", "-1", "10", "me"]
    text = "\n".join(" ".join(words[cell] for cell in row) for row in NUMBERS)
    assert (
        read_text(text, "words", legend)[0].rows == read_text(BOARD, "xsb", legend)[0].rows == ROWS
    )
    for bad in ("", "0", "0=x", "0=# 0=.", "=#", "0=#$"):
        with pytest.raises(LevelError, match="--symbols"):
            Legend.parse(bad)


@pytest.mark.parametrize(
    ("first", "mended"), [("####", "  ####"), ("##", "   ##"), ("#", None), ("###", None)]
)
def test_a_first_row_is_moved_only_where_one_shift_closes_the_wall(first, mended):
    (entry,) = read_text("\n".join([first, "  #  #", "### .#", "# $  #", "#@   #", "######"]), "a")
    assert (entry.rows[0], bool(entry.error), "moved" in entry.note) == (
        mended or first,
        not mended,
        bool(mended),
    )


def test_gzip_is_read_and_limited_as_it_unpacks(monkeypatch):
    assert read_stream(io.BytesIO(gzip.compress(BOARD.encode())), "a.gz")[0].rows == ROWS
    with pytest.raises(LevelError, match=r"a\.gz: damaged gzip"):
        read_stream(io.BytesIO(gzip.compress(BOARD.encode())[:-9]), "a.gz")
    bomb = gzip.compress(b" " * 50_000_000, 1)
    monkeypatch.setattr(text_module, "MAX_BYTES", 1_000_000)
    tracemalloc.start()
    try:
        with pytest.raises(LevelError, match="unpacked: larger than the limit"):
            read_stream(io.BytesIO(bomb), "a.gz")
        assert tracemalloc.get_traced_memory()[1] < 10_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("(define (problem a)\n (:domain sokoban))", "PDDL"),
        ("<?xml version='1.0'?><SokobanLibrary/>", "SokoSolve"),
    ],
)
def test_what_is_not_read_is_refused_by_name(text, word):
    with pytest.raises(LevelError, match=word):
        read_text(text, "a")


def test_a_folder_that_is_too_deep_is_refused(tmp_path):
    folder = tmp_path.joinpath(*"d" * 110)
    folder.mkdir(parents=True)
    (folder / "a.xsb").write_text(BOARD)
    with pytest.raises(LevelError, match="nested deeper than the limit of 100"):
        open_collection(str(tmp_path / "d"))


def test_every_expected_row_of_the_shared_files(shared):
    def read(name, *symbols):
        return list(open_collection(str(shared / "other-programs" / name), *symbols))

    for name in ("slc-as-json.json", "packed.xsb.gz"):
        assert [each.title for each in read(name)] == ["Porch", "Pantry", "Twin Beds"]
    for name in ("solution-other-key.json", "solution-in-title.txt"):
        assert [each.solutions for each in read(name)] == [("RR",), ("llU",), ("lDurrD",)]
    assert [each.title for each in read("puzzlescript-messages.txt")] == [
        f"room {n} of 3" for n in (1, 2, 3)
    ]
    assert [each.title for each in read("legend-before-levels.js")] == [
        f"Level {n}" for n in (1, 2, 3)
    ]
    assert [each.author for each in read("xsok-author.def")] == [
        "Ada Example",
        "",
        "Cy Placeholder",
    ]
    assert all(
        each.level for each in read("question-goals.txt") + read("number-grid.js", f"{LEGEND} 5=*")
    )
    assert read("first-row-unindented.xsb")[0].note


@pytest.mark.parametrize("suffix", SUFFIXES)
@given(
    written=st.lists(entries(), min_size=1, max_size=3),
    title=labels,
    description=labels,
    name=labels,
)
def test_what_is_written_reads_back(tmp_path_factory, suffix, written, title, description, name):
    path = tmp_path_factory.getbasetemp() / f"round-trip{suffix}"
    for number, entry in enumerate(written, 1):
        saved = [SavedMoves(lurd, True, name, True, ("pushes",)) for lurd in entry.solutions]
        written[number - 1] = replace(
            entry.with_saved(saved), number=number, properties=(("Date", "May"),)
        )
    notes = write_levels(path, written, about=About(title, description)).notes
    read = open_collection(str(path))
    if suffix == ".slc":
        written = [replace(each.with_saved(()), comment="", properties=()) for each in written]
    assert (list(read), read.about, bool(notes)) == (
        written,
        (title, description),
        suffix == ".slc",
    )
    assert [(each.saved, each.properties) for each in read] == [
        (each.saved, each.properties) for each in written
    ]


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_is_open_elsewhere_is_replaced_whole_or_left_whole(
    tmp_path, monkeypatch, refusals
):
    (path := tmp_path / "a.sok").write_text("precious")
    replace_file, tries = Path.replace, []

    def refusing(scratch, target):
        tries.append(1)
        if len(tries) <= refusals:
            raise PermissionError(13, "Access is denied")
        return replace_file(scratch, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(paths, "_PAUSES", (0,) * 5)
    entry = Entry.of(Level.from_rows(ROWS))
    if refusals == 2:
        write_levels(path, [entry])
    else:
        with pytest.raises(PushwiseError, match=r"a\.sok: can't write.*another program"):
            write_levels(path, [entry])
    assert (path.read_text(), [each.name for each in tmp_path.iterdir()]) == (
        BOARD if refusals == 2 else "precious",
        ["a.sok"],
    )


def test_the_commands_convert_and_save_solutions(tmp_path, capsys):
    (tmp_path / "in").mkdir()
    for number, kind in enumerate(KINDS):
        (tmp_path / "in" / f"{number}.txt").write_text(KINDS[kind])
    code, _, err = run(capsys, "convert", tmp_path / "in", tmp_path / "all.slc")
    assert code == 0 and "no place for them: solutions" in err
    assert 'MaxWidth="6" MaxHeight="4"' in (tmp_path / "all.slc").read_text()
    assert run(capsys, "convert", tmp_path / "all.slc", own := tmp_path / "all.sok")[0] == 0
    assert run(capsys, "solve", own, "--level", "2-3", "--out", own)[0] == 0
    assert [len(each.solutions) for each in open_collection(str(own))] == [0, 1, 1, *[0] * 6]
    assert run(capsys, "verify", own)[0] == 0
    assert run(capsys, "convert", own, tmp_path / "all.doc")[0] == 2


@pytest.mark.parametrize("command", ["levels", "solve", "rate", "verify", "shorten", "import"])
def test_escape_codes_do_not_reach_the_terminal(tmp_path, capsys, command):
    path = tmp_path / ("a.sok" if os.name == "nt" else "a\x1b[2J.sok")
    path.write_text(
        f"{BOARD}Title: \x1b]0;x\x07 \x9b2J\nSolution\nRRR\n\n#####\n#@\x1b$#\n#####\n", "utf-8"
    )
    _, out, err = run(capsys, command, path)
    assert out + err and not set(out + err) & set("\x1b\x07\x9b")


PILLARS = ["#######", "#@    #", "# $ $ #", "# . . #", "#######"]


@pytest.mark.parametrize("write", ["\n".join, json.dumps])
@pytest.mark.parametrize("goal", ".G")
def test_with_symbols_a_row_that_looks_spaced_keeps_its_floor(write, goal):
    rows = [row.replace(".", goal) for row in PILLARS]
    assert read_text(write(rows), "a", Legend.parse("G=."))[0].rows == PILLARS


def test_a_board_without_the_dialects_symbol_does_not_hide_the_dialect():
    texts = ["#####\n#+$ #\n#   #\n#####\n", *[BOARD.replace(".", "?")] * 2]
    assert [each.error for each in read_text("\n".join(texts), "a")] == [None] * 3


def test_a_first_row_is_moved_also_where_placed_boxes_would_close_the_room():
    rows = ["  ###", "  #.#", "###$###", "#     #", "#*****#", "# @$. #", "#######"]
    (entry,) = read_text("\n".join(rows).lstrip(), "a")
    assert (entry.rows, "moved" in entry.note) == (rows, True)


@pytest.mark.parametrize("command", ["levels", "rate", "solve", "shorten"])
def test_the_files_of_a_folder_that_are_skipped_are_named(tmp_path, capsys, command):
    files = {"a.xsb": BOARD, "b.js": f"rooms = [{NUMBERS}]", "c.pddl": "(define (problem a))"}
    (folder := tmp_path / "in").mkdir()
    for name, text in files.items():
        (folder / name).write_text(text)
    code, _, err = run(capsys, command, folder)
    numbers, planning = (line for line in err.splitlines() if line.startswith("Skipped"))
    assert code == 0 and "b.js" in numbers and "--symbols" in numbers and "PDDL" in planning


def test_the_contacts_in_slc_join_its_description():
    rows = "".join(f"<L>{row}</L>" for row in ROWS)
    text = f"<SokobanLevels><Url>a.example</Url><Level>{rows}</Level></SokobanLevels>"
    assert read_text(text, "a").about.description == "Url: a.example"


def test_converting_a_file_onto_itself_loses_no_level(tmp_path, capsys):
    (path := tmp_path / "a.sok").write_text(text := f"{BOARD}\n{BOARD}")
    code, _, err = run(capsys, "convert", path, path, "--level", 1)
    assert (code, path.read_text()) == (2, text) and "would be lost" in err
    assert "a.sok is a file" in run(capsys, "solve", path, "--out", path / "b.sok")[2]
