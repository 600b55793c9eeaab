import codecs
import csv
import importlib.util
import io
import re
import tracemalloc
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from pushwise.errors import LevelError
from pushwise.levels.formats import reader, text
from pushwise.levels.formats.reader import read_path, read_stream
from pushwise.levels.library.catalog import open_collection
from tests.levels.samples import CELLAR, CORRIDOR, YARD, boards, text_of

TITLE = "Café – 5€"
SOK = text_of(f"; {TITLE}", [row.replace(" ", "\xa0") for row in CELLAR], "", YARD)


def slc(*levels, prologue='<?xml version="1.0"?>', title="A"):
    rows = ["".join(f"<L>{row}</L>\n" for row in level) for level in levels]
    body = "".join(f'<Level Id="{title}">\n{level}</Level>\n' for level in rows)
    collection = f'<LevelCollection Copyright="Ada">\n{body}</LevelCollection>'
    return f"{prologue}\n<SokobanLevels>{collection}</SokobanLevels>"


def read_bytes(data):
    return list(read_stream(io.BytesIO(data), "sample"))


def archive(files, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as file:
        for name, content in files.items():
            file.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    path = tmp_path / "mes niveaux à moi.SOK"
    path.write_bytes(SOK.replace("\n", line_end).rstrip().encode(encoding))
    entries = list(open_collection(str(path)))
    assert boards(entries) == [CELLAR, YARD]
    assert entries[0].title == TITLE


@pytest.mark.parametrize(
    ("encoding", "titles"),
    [
        ("gbk", ["迷宫", "第1关", "回家的路", "十字路口"]),
        ("cp932", ["迷路", "ステージ１", "やさしい面", "山田太郎", "はこ", "初級"]),
        ("cp1251", ["Мост", "УРОВЕНЬ 2", "два ящика", "Ёлка №3"]),
        ("koi8_r", ["Крутой поворот", "Два ящика"]),
        ("big5", ["簡單的房間", "第一關"]),
        ("cp1252", ["Größe", "it’s “OK”", "åäö", "»»» Île «««", "Þórður ••", "à é è", "äö üß"]),
    ],
)
def test_undeclared_code_pages(encoding, titles):
    for some in [titles, titles * 30, *([title] for title in titles)]:
        data = "".join(text_of(YARD, f"Title: {title}", "") for title in some).encode(encoding)
        assert [entry.title for entry in read_bytes(data)] == some


def test_files_pasted_together_may_mix_encodings():
    entries = read_bytes(SOK.encode("cp1252") + b"\n" + SOK.encode("utf-8-sig") + b"\x1a")
    assert [entry.title for entry in entries[::2]] == [TITLE, TITLE]
    assert boards(entries) == [CELLAR, YARD] * 2


@pytest.mark.parametrize(
    ("declared", "actual", "title"),
    [
        ("ISO-8859-1", "latin-1", "Été"),
        ("ISO-8859-1", "utf-8", "Été"),
        ("UTF-8", "utf-16", "Été"),
        ("UTF-16", "utf-8-sig", "Été"),
        ("windows-1251", "cp1251", "Склад"),
        ("Shift_JIS", "shift_jis", "倉庫"),
    ],
)
def test_slc_encodings(declared, actual, title):
    prologue = f'<?xml version="1.0" encoding="{declared}"?>'
    (entry,) = read_bytes(slc(CELLAR, prologue=prologue, title=title).encode(actual))
    assert (entry.title, entry.author, entry.rows) == (title, "Ada", CELLAR)


def test_slc_empty_rows_ampersands_and_broken_levels():
    rows = [" #", "", *CORRIDOR]
    document = slc(["", *rows, ""], ["##x##", "#@$.#", "#####"], [], YARD, title="R&D &eacute;")
    first, damaged, empty, last = read_bytes(b"\n" + document.encode())
    assert (first.title, first.rows, last.rows) == ("R&D é", rows, YARD)
    assert (
        damaged.error
        == "sample, line 13: level 2: row 1: damaged row: 'x' is not a board character"
    )
    assert "no player" in empty.error


def test_a_cut_slc_file_keeps_its_whole_levels():
    first, second = read_bytes(slc(CELLAR, YARD).encode()[:-60])
    assert first.rows == CELLAR
    assert "damaged XML" in second.error


def test_an_external_doctype_is_never_fetched(server):
    prologue = f'<!DOCTYPE SokobanLevels SYSTEM "{server.url}/levels.dtd">'
    assert boards(read_bytes(slc(YARD, prologue=prologue).encode())) == [YARD]
    assert server.requests == []


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (slc(YARD, prologue='<!DOCTYPE SokobanLevels [<!ENTITY a "b">]>', title="&a;"), "entity"),
        (slc(YARD, prologue='<?xml version="1.0" encoding="hex"?>'), "unknown encoding"),
        ("<SokobanLevels>" + "<a>" * 1000, "nested"),
        (slc(YARD, title="x" * 3_000_000), "limit"),
        ("<SokobanLevels><Level", "line 1: damaged XML"),
        ("\x89PNG\r\n\x1a\n" + "".join(map(chr, range(32))), "not a text file"),
        ("PK\x03\x04 and no more", "damaged zip"),
    ],
    ids=range(7),
)
def test_refusals(document, cause):
    with pytest.raises(LevelError, match=cause):
        read_bytes(document.encode())


TREE = {
    "set 10.TXT": text_of(YARD, "Title: d"),
    "Set 2.xsb": text_of(YARD, "Title: b"),
    "set 1/screen.1": text_of(YARD, "Title: a"),
    "set 9.slc": slc(YARD, title="c"),
    "README.md": text_of(YARD),
    "LICENSE": text_of(YARD),
    "notes.txt": "Nothing to play here.",
    "empty.sok": "",
    "solver.py": text_of(YARD),
    ".hidden/a.sok": text_of(YARD),
    "__MACOSX/a.sok": text_of(YARD),
}


def write_tree(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def test_folders_and_archives_give_level_files_in_natural_order(tmp_path):
    folder = write_tree(tmp_path / "plain", TREE)
    zipped = write_tree(tmp_path / "zipped", {"all.ZIP": archive(TREE)})
    for path in (folder, zipped, zipped / "all.ZIP"):
        assert [(e.number, e.title) for e in read_path(path)] == list(enumerate("abcd", 1))


def test_an_unreadable_file_takes_one_number(tmp_path):
    files = {"1.slc": "<SokobanLevels><", "2.zip": b"PK\x03\x04", "3.sok": text_of(YARD)}
    bad_xml, bad_zip, good = read_path(write_tree(tmp_path, files))
    assert "1.slc, line 1: damaged XML" in bad_xml.error
    assert "2.zip: damaged zip" in bad_zip.error
    assert good.rows == YARD


def test_size_limits(tmp_path, monkeypatch):
    for module in (reader, text):
        monkeypatch.setattr(module, "MAX_BYTES", 10_000)
    large = text_of(YARD, "") * 1000
    write_tree(tmp_path, {"a.sok": large, "a.zip": archive({"a.sok": large})})
    for attempt in (
        lambda: read_path(tmp_path / "a.sok"),
        lambda: read_path(tmp_path / "a.zip"),
        lambda: read_bytes(large.encode()),
        lambda: read_bytes(codecs.BOM_UTF16_LE + "倉".encode("utf-16-le") * 4000),
    ):
        with pytest.raises(LevelError, match="larger than the limit"):
            attempt()


def test_archives_that_could_unpack_without_bound_are_refused():
    with pytest.raises(LevelError, match="unusual compression"):
        read_bytes(archive({"a.sok": text_of(YARD)}, zipfile.ZIP_BZIP2))
    with pytest.raises(LevelError, match="inside an archive"):
        read_bytes(archive({"a.zip": archive({"a.sok": text_of(YARD)})}))


def numbered_folder(folder, files, each):
    for file in range(files):
        numbers = range(file * each + 1, (file + 1) * each + 1)
        write_tree(folder, {f"{file}.txt": "".join(text_of(f"; {n}", YARD, "") for n in numbers)})
    return folder


def test_a_folder_keeps_little_in_memory(tmp_path):
    folder = numbered_folder(tmp_path, 60, 400)
    tracemalloc.start()
    collection = read_path(folder)
    peak = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert len(collection) == 24_000
    assert peak < sum(path.stat().st_size for path in folder.iterdir()) / 3


def test_threads_can_share_a_collection(tmp_path):
    collection = read_path(numbered_folder(tmp_path, 12, 20))
    numbers = [n * 37 % 240 + 1 for n in range(480)]
    with ThreadPoolExecutor(4) as pool:
        assert [int(entry.title) for entry in pool.map(collection.entry, numbers)] == numbers
    with pytest.raises(LevelError, match="no level 0; it has levels 1 to 240"):
        collection.entry(0)


def test_files_that_change_after_opening_give_errors_not_other_levels(tmp_path):
    collection = read_path(numbered_folder(tmp_path, 12, 2))
    (tmp_path / "0.txt").unlink()
    (tmp_path / "1.txt").write_text(text_of(CELLAR))
    assert "no such file" in collection.entry(1).error
    assert "changed since" in collection.entry(3).error


def test_boxoban_sets_come_from_the_variable_or_the_downloads(tmp_path, home, monkeypatch):
    with pytest.raises(LevelError, match="pushwise download boxoban/hard"):
        open_collection("boxoban/hard")
    write_tree(home, {"boxoban/hard/000.txt": text_of(YARD)})
    assert boards(open_collection("boxoban/hard")) == [YARD]
    monkeypatch.setenv(
        "PUSHWISE_BOXOBAN", str(write_tree(tmp_path, {"hard/0.txt": text_of(CELLAR)}))
    )
    assert boards(open_collection("boxoban/hard")) == [CELLAR]


def test_real_files_give_their_expected_counts(shared):
    table = (shared / "level-files" / "expected.tsv").read_text(encoding="utf-8").splitlines()
    for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE):
        entries = list(read_path(shared / "level-files" / row["file"]))
        unplayable = ",".join(str(entry.number) for entry in entries if entry.error)
        assert (len(entries), unplayable) == (int(row["levels"]), row["unplayable"]), row["file"]


def test_real_dialects_are_playable(shared):
    table = (shared / "misread" / "expected.tsv").read_text(encoding="utf-8")
    counts = re.findall(r"^(\S+)\t([0-9]+) (?:playable )?levels?", table, re.MULTILINE)
    assert len(counts) > 10
    for name, count in counts:
        errors = [entry.error for entry in read_path(shared / "misread" / name)]
        assert errors == [None] * int(count), name


def test_real_collections_give_the_referees_boards(shared):
    spec = importlib.util.spec_from_file_location("referee", shared / "referee.py")
    referee = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(referee)
    for path in [*(shared / "collections").glob("*.txt"), shared / "boxoban/hard/003.txt"]:
        for entry, rows in zip(
            read_path(path), referee.boards(path.read_text("latin-1")), strict=True
        ):
            margin = min(len(row) - len(row.lstrip()) for row in rows)
            assert entry.rows == entry.level.rows() == [row[margin:].rstrip() for row in rows]
            # The referee wants every box on a goal, reachable or not.
            assert entry.level.scenery_boxes == entry.level.scenery_goals
